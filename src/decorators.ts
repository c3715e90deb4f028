export { once } from './features/decorators/once';
export { setting } from './features/decorators/setting';
export { variable } from './features/decorators/variable';
