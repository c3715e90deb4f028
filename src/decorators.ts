export { once } from './decorators/once';
export { setting } from './decorators/setting';
export { variable } from './decorators/variable';
