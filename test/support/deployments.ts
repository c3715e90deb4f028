import { app } from './project';

/** The app of cases/listed-deployments.json. `lists` has each class's static, and `production` more for that class. */
export function listing(lists, files = {}, { variables = '', members = '' } = {}) {
  const classFile = (name, own = '', more = '') => `import { v } from 'objectified-environments';
import { ProductionEnvironment } from './ProductionEnvironment.js';
export class ${name} extends ProductionEnvironment.withVariables({ ${own} }) {
  ${lists[name] ? `static deployments = ${JSON.stringify(lists[name])};` : ''}
  ${more}
}`;
  const classes = {
    'ProductionEnvironment.ts': `import { v } from 'objectified-environments';
import { AppEnvironment } from './AppEnvironment.js';
export abstract class ProductionEnvironment extends AppEnvironment.withVariables({
  API_URL: v.url(),
  API_KEY: v.string().secret(),
  POOL_SIZE: v.integer().min(1).default(5),
}) {
  static deployed = true;
  override uploadBucket() { return 'uploads'; }
  pool() { return this.vars.POOL_SIZE; }
}`,
    'Production.ts': classFile('Production', variables, members),
    'Staging.ts': classFile('Staging'),
  };
  return app(classes, files);
}

/** A pod with these items in `env`. A further field of its container may follow, indented by six spaces. */
export const workload = (...env) =>
  `apiVersion: v1\nkind: Pod\nmetadata: { name: web }\nspec:\n  containers:\n    - name: web\n      env: [${env.join(', ')}]`;
