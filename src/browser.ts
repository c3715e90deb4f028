export { readPublicJson, readPublicSettings } from './features/browser/read-public-settings';
