import { v } from 'objectified-environments';
import { AppEnvironment } from './AppEnvironment.js';

// Shared by Production and Staging. Variables declared here apply only to them.
export class ProductionEnvironment extends AppEnvironment.withVariables({
  UPLOAD_BUCKET: v.string().optional().describe('Replaces the bucket that is named after the environment.'),
}) {
  // Takes nothing from a laptop's .env or .env.local, and refuses mistakes such as a placeholder secret.
  static deployed = true;

  uploadBucket() {
    return this.vars.UPLOAD_BUCKET ?? `uploads-${this.context.name}`;
  }
}
