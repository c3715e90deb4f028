export { once } from './extras/once';
export { setting } from './extras/setting';
export { variable } from './extras/variable';
