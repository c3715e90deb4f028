export { objenv, type ViteOptions } from './features/vite/plugin';
