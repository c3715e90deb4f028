import { ProductionEnvironment } from './ProductionEnvironment';

export class Staging extends ProductionEnvironment {}
