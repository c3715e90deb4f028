import { AppEnvironment } from './AppEnvironment';

export abstract class LocalEnvironment extends AppEnvironment.withDefaults({
  DATABASE_URL: 'postgres://localhost/shop',
}) {
  static deployed = false;

  override uploadBucket(): string {
    return 'uploads-local';
  }
}
