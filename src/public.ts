export { publicJson, publicScript } from './public/public-json';
