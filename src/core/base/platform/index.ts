export { disk, platform, unsealedVariables } from './node';
