export { overrideSettings, type Override } from './testing/override-settings';
export { withEnvironment } from './testing/with-environment';
