export { objenv, type ViteOptions } from './vite/plugin';
