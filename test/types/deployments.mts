import { Environment, type Deployments } from 'objectified-environments';
import { describeEnvironment } from 'objectified-environments/node';
import { exactly } from './exactly.mjs';

export class Production extends Environment {
  static deployments: Deployments = { web: { from: ['Dockerfile', { run: 'helm template .' }], container: 'web' } };
}

export class ProductionEu extends Production {
  static override deployments = { eu: { setElsewhere: ['APP_ENV'] } } satisfies Deployments;
}

// @ts-expect-error There is no such field.
export const misspelt: Deployments = { web: { form: [] } };

exactly<string[]>()(describeEnvironment(new Production()).files);
