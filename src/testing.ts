export type { Override } from './features/testing/override';
export { overrideSettings } from './features/testing/override-settings';
export { followProcessEnv, overrideVariables } from './features/testing/override-variables';
export { withEnvironment } from './features/testing/with-environment';
