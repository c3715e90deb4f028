import { bindEnvironment } from 'objectified-environments';
import { registry } from './registry.js';

// Chooses the class, checks its variables and sets the global. Import this file before code that uses the global.
export const objenv = bindEnvironment(registry);
