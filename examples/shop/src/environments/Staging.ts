import type { Deployments } from 'objectified-environments';
import { ProductionEnvironment } from './ProductionEnvironment';

export class Staging extends ProductionEnvironment {
  static deployments = {
    web: {
      from: ['Dockerfile', 'chart/values.yaml#env', 'chart/staging.yaml#env'],
      setElsewhere: ['DATABASE_URL'],
    },
  } satisfies Deployments;
}
