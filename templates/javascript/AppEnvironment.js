import { Environment, v } from 'objectified-environments';

// What every environment shares. Variables are checked at start-up, and settings are methods.
export class AppEnvironment extends Environment.withVariables({
  PORT: v.port().default(3000).describe('The port to listen on.'),
}) {
  port() {
    return this.vars.PORT;
  }

  remoteTimeoutSeconds() {
    return 5;
  }

  // A guard: no default is safe, so "objenv check" fails for an environment that does not override it.
  uploadBucket() {
    return this.mustImplement();
  }
}
