export { publicJson, publicScript } from './features/public/public-json';
