import { v } from 'objectified-environments';
import { AppEnvironment } from './AppEnvironment';

export abstract class LocalEnvironment extends AppEnvironment.withVariables({
  DATABASE_URL: v
    .url({ protocols: ['postgres'] })
    .secret()
    .default('postgres://localhost/shop'),
}) {
  override uploadBucket(): string {
    return 'uploads-local';
  }
}
