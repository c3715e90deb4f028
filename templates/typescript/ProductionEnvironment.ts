import { v } from 'objectified-environments';
import { AppEnvironment } from './AppEnvironment.js';

// Shared by Production and Staging. Variables declared here apply only to them.
export abstract class ProductionEnvironment extends AppEnvironment.withVariables({
  UPLOAD_BUCKET: v.string().optional().describe('Replaces the bucket that is named after the environment.'),
}) {
  // A warning, such as a secret that is still a placeholder, refuses the start.
  static strict = true;
  // Takes nothing from .env or .env.local, which hold a laptop's values.
  static isolated = true;

  override uploadBucket(): string {
    return this.vars.UPLOAD_BUCKET ?? `uploads-${this.context.name}`;
  }
}
