import { AppEnvironment } from './AppEnvironment.js';

// Shared by Production and Staging. Variables declared here apply only to them.
export class ProductionEnvironment extends AppEnvironment {}
