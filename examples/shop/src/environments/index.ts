import { bindEnvironment } from 'objectified-environments';
import type { AppEnvironment } from './AppEnvironment';
import { registry } from './registry';

// Chooses the class, checks its variables and sets the global. Import this file before code that uses the global.
export const objenv: AppEnvironment = bindEnvironment(registry, { envFiles: 'app' });

declare global {
  var objenv: AppEnvironment;
}
