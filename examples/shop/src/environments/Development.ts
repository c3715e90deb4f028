import { LocalEnvironment } from './LocalEnvironment';

export class Development extends LocalEnvironment {}
