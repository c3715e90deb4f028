export type { Override } from './testing/override';
export { overrideSettings } from './testing/override-settings';
export { followProcessEnv, overrideVariables } from './testing/override-variables';
export { withEnvironment } from './testing/with-environment';
