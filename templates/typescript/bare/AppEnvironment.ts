import { Environment } from 'objectified-environments';

// What every environment shares. Variables are checked at start-up, and settings are methods.
export abstract class AppEnvironment extends Environment {__members__}
