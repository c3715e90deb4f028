import { AppEnvironment } from './AppEnvironment.js';

export class Production extends AppEnvironment {
  static deployed = true;
}
