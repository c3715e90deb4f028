export { describeEnvironment } from './features/node/describe-environment';
export { discoverEnvironments } from './features/node/discover';
export { redactSecrets } from './features/node/redact';
export { sealProcessEnv, type SealOptions } from './features/node/seal';
