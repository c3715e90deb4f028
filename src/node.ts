export { discoverEnvironments } from './node/discover';
export { sealProcessEnv, type SealOptions } from './node/seal';
