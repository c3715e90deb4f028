import { v } from 'objectified-environments';
import { AppEnvironment } from './AppEnvironment';

export abstract class ProductionEnvironment extends AppEnvironment.withVariables({
  BUCKET: v.string().describe('The bucket for uploads.').example('shop-uploads'),
  SKIP_TLS: v.forbidden('TLS is mandatory here.'),
}) {
  static deployed = true;

  override uploadBucket(): string {
    return this.vars.BUCKET;
  }
}
