export { discoverEnvironments } from './extras/discover';
export { sealProcessEnv, type SealOptions } from './extras/seal';
