import { bindEnvironment, defineResources, Environment } from 'objectified-environments';

/** Binds a class with these methods, and these definitions of resources. */
export function bindResources(methods, definitions, Base = Environment, options = {}) {
  class Development extends Base {}
  Object.assign(Development.prototype, methods);
  defineResources(Development, definitions);
  return bindEnvironment({ environments: { Development } }, { source: {}, ...options });
}

export const never = () => new Promise(() => undefined);
