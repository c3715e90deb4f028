import { isObject, isPlainObject, isPromise, isString } from '../base/objects';
import { usageError } from '../base/thrown';
import { boundInstance, globals, type BoundEnvironment } from '../instance/bound';
import { instanceStates } from '../instance/instances';
import { boundResources, type Resources } from '../resources/builds';
import { closeAll, type CloseOptions } from '../resources/closing';
import { addDefinitions } from '../resources/definitions';
import { checkAll, type CheckOptions } from '../resources/health-checks';
import { Environment } from './environment';

/** The names of an instance's methods that take no arguments. */
type ResourceName<Instance, Name extends keyof Instance> = Name extends keyof Environment
  ? never
  : Instance[Name] extends () => unknown
    ? Name
    : never;

type ResourceNames<Instance> = keyof { [Name in keyof Instance as ResourceName<Instance, Name>]: true } & string;

type Definition<Client> =
  | true
  | ((client: Client) => unknown)
  | {
      readonly close?: true | ((client: Client) => unknown);
      /** Throws, rejects or gives `false` if the client does not work. */
      readonly check?: (client: Client) => unknown;
    };

/** Neither function is called with null or undefined. */
type Definitions<Instance> = {
  readonly [Name in keyof Instance as ResourceName<Instance, Name>]?: Definition<
    Instance[Name] extends () => infer Result
      ? NonNullable<Result extends Promise<infer Client> ? Client : Result>
      : never
  >;
};

/**
 * Makes methods of a class resources: each instance builds one on its first call, and keeps it until `closeResources()`.
 * Overrides in subclasses are resources too. Call it in a static block.
 * @param definitions For each method's name, a function that closes its result, or `{ close, check }`. `true` is for a
 * result with nothing to close, or with its own `Symbol.asyncDispose` or `Symbol.dispose`. The last is closed first.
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
  definitions: Definitions<Instance>,
): void {
  addDefinitions(Class, definitions);
}

function looksLikeOptions(value: unknown): boolean {
  const keys = isObject(value) && isPlainObject(value) ? Object.keys(value) : [];
  return keys.length > 0 && keys.every((key) => key === 'only' || key === 'timeout');
}

/**
 * The instance and the options among a call's arguments. A hook passes arguments of its own, and those are neither. A
 * declared parameter would have test runners pass a callback or a fixture.
 */
function parseArguments(
  functionName: string,
  [first, second]: unknown[],
): Record<'instance' | 'options', object | undefined> {
  const instance = instanceStates.has(first as object) ? (first as object) : undefined;
  const mayHaveOptions = !!instance || first === undefined || first === null;
  // Options that were taken for a hook's argument would have everything closed.
  if (looksLikeOptions(first) || (!mayHaveOptions && looksLikeOptions(second)))
    throw usageError(
      `Pass the environment first and the options second, as in ${functionName}(objenv, { timeout: 1000 }).`,
    );
  if (isPromise(first)) throw usageError(`${functionName}() was given a promise. Await the environment first.`);
  // A hook passes a function in second place, and forEach() a number.
  const isOptions = mayHaveOptions && (typeof second === 'object' || isString(second));
  return { instance, options: isOptions ? ((second ?? undefined) as object) : undefined };
}

/**
 * Closes the resources that have been built, one at a time, the last listed first. The next call of each builds it afresh.
 * @throws ObjenvError with the code `OBJENV_CLOSE_FAILED` if a closer fails, or if it or a build does not end in time.
 * The other resources are still closed.
 * @example
 * class Development extends Environment {
 *   static {
 *     defineResources(this, { cache: (map) => map.clear() });
 *   }
 *   cache() { return new Map<string, string>(); }
 * }
 * await closeResources(bindEnvironment({ environments: { Development } }), { only: ['cache'] });
 */
export function closeResources<Instance extends Environment>(
  environment: Instance,
  options: CloseOptions<ResourceNames<Instance>>,
): Promise<void>;
/** Closes the resources of every instance that this process has bound. */
export function closeResources(
  environment: undefined,
  options: CloseOptions<object extends BoundEnvironment ? string : ResourceNames<BoundEnvironment>>,
): Promise<void>;
/**
 * Closes all the resources of an instance. With anything else, it closes those of every instance that this process has
 * bound, so it may be passed as a callback, as in `afterEach(closeResources)`.
 */
export function closeResources(environment?: unknown): Promise<void>;
export async function closeResources(...given: unknown[]): Promise<void> {
  const { instance, options } = parseArguments('closeResources', given);
  const state = instanceStates.get(instance ?? (globals.objenv as object));
  const own = state?.resources ? [state.resources] : [];
  const scope = (): Resources[] => (instance ? own : [...new Set([...boundResources(), ...own])]);
  const names = state && scope().flatMap(({ list }) => list.map(({ name }) => name));
  await closeAll(scope, options, names);
}

/**
 * Builds each resource that has a `check`, and runs the checks side by side. Call it at start-up, and in a readiness
 * probe. A resource that reads a variable of an inactive group is skipped.
 * @param environment Default: the bound one.
 * @throws ObjenvError with the code `OBJENV_CHECK_FAILED`, which names each resource that failed or did not answer in time.
 * @example
 * class Development extends Environment {
 *   static {
 *     defineResources(this, { cache: { close: true, check: (map) => map.size < 1000 } });
 *   }
 *   cache() { return new Map<string, string>(); }
 * }
 * await checkResources(bindEnvironment({ environments: { Development } }), { timeout: 1000 });
 */
export function checkResources(environment?: Environment, options?: CheckOptions): Promise<void>;
export async function checkResources(...given: unknown[]): Promise<void> {
  const { instance = boundInstance(), options } = parseArguments('checkResources', given);
  await checkAll(instance, instanceStates.get(instance)?.resources, options);
}
