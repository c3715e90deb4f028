import { isObject, isPromise } from '../../core/base/objects';
import { usageError } from '../../core/base/thrown';
import { bind, globals } from '../../core/instance/bound';

/**
 * Binds `instance` until `run` returns or its promise settles. It does not reach an `objenv` that a module imported,
 * and tests that run concurrently share the one global.
 */
export function withEnvironment<Instance extends object, Result>(
  instance: Instance,
  run: (instance: Instance) => Result,
): Result {
  if (!isObject(instance))
    throw usageError('withEnvironment() takes an instance. Make one with createEnvironment(registry, { name }).');
  const previous = globals.objenv;
  const restore = (): void => {
    if (previous) globals.objenv = previous;
    else delete globals.objenv;
  };

  bind(instance);
  let result: Result;
  try {
    result = run(instance);
  } catch (error) {
    restore();
    throw error;
  }
  if (isPromise(result)) return result.finally(restore) as Result;
  restore();
  return result;
}
