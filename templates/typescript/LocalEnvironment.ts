import { AppEnvironment } from './AppEnvironment.js';

// Shared by Development and Test. A class whose name ends in "Environment" is never chosen itself.
export abstract class LocalEnvironment extends AppEnvironment {
  static deployed = false;

  override uploadBucket(): string {
    return 'uploads-local';
  }
}
