import { bindEnvironment, type Registry } from 'objectified-environments';
import type { AppEnvironment } from './AppEnvironment.js';
import { registry } from './registry.js';

// Chooses the class, checks its variables and sets the global. Import this file before code that uses the global.
const environment: AppEnvironment = bindEnvironment<Registry<AppEnvironment>>(registry);

export { environment as objenv };

// One tsconfig can type only one such global. Where two apps share one, delete this in both and import objenv.
declare global {
  var objenv: AppEnvironment;
}
