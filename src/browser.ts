export { readPublicSettings } from './browser/read-public-settings';
