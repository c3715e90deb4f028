import { AppEnvironment } from './AppEnvironment.js';

// Shared by Development and Test. A class whose name ends in "Environment" is never chosen itself.
export class LocalEnvironment extends AppEnvironment {
  static deployed = false;

  uploadBucket() {
    return 'uploads-local';
  }
}
