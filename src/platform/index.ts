export { disk, platform } from './node';
