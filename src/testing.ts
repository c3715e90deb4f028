export { overrideSettings, type Override } from './extras/override-settings';
export { withEnvironment } from './extras/with-environment';
