import { Environment, v } from 'objectified-environments';

// What every environment shares. Variables are checked at start-up, and settings are methods.
export abstract class AppEnvironment extends Environment.withVariables({
  PORT: v.port().default(3000).describe('The port to listen on.'),
}) {
  port(): number {
    return this.vars.PORT;
  }

  remoteTimeoutSeconds(): number {
    return 5;
  }

  // A guard: no default is safe, so "objenv check" fails for an environment that does not override it.
  uploadBucket(): string {
    return this.mustImplement();
  }
}
