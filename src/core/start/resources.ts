import { ObjenvError } from '../base/errors';
import { defineHidden, isObject } from '../base/objects';
import { messageOf, usageError } from '../base/thrown';
import { isLibraryClass, ownResources, RESOURCES } from '../classes/class-info';
import { globals } from '../instance/bound';
import { instanceStates } from '../instance/instances';
import { checkResourceNames } from '../instance/resources';
import { valuesOfInstance } from '../instance/secret-registry';
import { maskThrown } from '../reporting/redact';
import { secretTexts } from '../reporting/secret-values';
import { Environment } from './environment';

/** The names of an instance's methods that take no arguments. */
type ResourceName<Instance, Name extends keyof Instance> = Name extends keyof Environment
  ? never
  : Instance[Name] extends () => unknown
    ? Name
    : never;

type Closers<Instance> = {
  readonly [Name in keyof Instance as ResourceName<Instance, Name>]?:
    true | ((resource: Instance[Name] extends () => infer Result ? Awaited<Result> : never) => unknown);
};

/**
 * Makes methods of a class resources: each instance builds one on its first call, and keeps it until `closeResources()`.
 * Overrides in subclasses are resources too. Call it in a static block.
 * @param closers For each method's name, a function that closes its result. With `true`, the result's own
 * `Symbol.asyncDispose` or `Symbol.dispose` does that, if it has one.
 * @throws ObjenvError if a key is not a method without parameters.
 * @example
 * class Development extends Environment {
 *   static {
 *     defineResources(this, { cache: (map) => map.clear() });
 *   }
 *   cache() { return new Map<string, string>(); }
 * }
 */
export function defineResources<Instance extends Environment>(
  Class: { readonly prototype: Instance },
  closers: Closers<Instance>,
): void {
  if (typeof Class !== 'function' || !('withVariables' in Class) || isLibraryClass(Class) || !isObject(closers))
    throw usageError(
      'defineResources() takes a subclass of Environment and an object, as in static { defineResources(this, { db: (pool) => pool.end() }); }.',
    );
  const entries = Object.entries(closers as Record<string, unknown>);
  for (const [name, closer] of entries)
    if (closer !== true && typeof closer !== 'function')
      throw usageError(`defineResources() needs a function that closes ${name}, or true.`);
  checkResourceNames(Class, Object.keys(closers), true);
  defineHidden(Class, RESOURCES, new Map([...(ownResources(Class) ?? []), ...entries]));
}

/**
 * Closes the resources that an instance has built, the last finished first, and forgets them, so the next call of each
 * builds it afresh. It waits for builds that are under way. It may be passed as a callback, as in
 * `afterEach(closeResources)`.
 * @param environment Anything but an instance of `Environment` stands for the bound one, if there is one.
 * @throws ObjenvError with the code `OBJENV_CLOSE_FAILED` if a closer fails. The other resources are still closed.
 * @example
 * process.once('SIGTERM', () => void closeResources());
 */
export function closeResources(environment?: unknown): Promise<void>;
export async function closeResources(): Promise<void> {
  // eslint-disable-next-line prefer-rest-params -- Test runners take a declared parameter for a callback or a fixture.
  const state = instanceStates.get(arguments[0] as object) ?? instanceStates.get(globals.objenv as object);
  const failures = (await state?.resources?.close()) ?? [];
  if (!state || !failures.length) return;
  const secrets = secretTexts(valuesOfInstance(state));
  const errors = failures.map(({ error }) => maskThrown(error, secrets));
  const lines = failures.map(({ name }, index) => `\n  ${name}(): ${messageOf(errors[index])}`);
  throw new ObjenvError('OBJENV_CLOSE_FAILED', `These resources of ${state.key} failed to close:${lines.join('')}`, {
    cause: errors,
  });
}
