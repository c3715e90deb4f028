import { ObjenvError } from '../base/errors';
import { sharedSlot } from '../base/platform/shared-slot';
import { usageError } from '../base/thrown';
import { hasPart } from '../classes/parts/including';
import { markBound } from '../resources/builds';
import { instanceStates } from './instances';

/** The type that the app gave the global `objenv`. */
export type BoundEnvironment = typeof globalThis extends { objenv: infer Instance } ? Instance : object;

export const globals = globalThis as { objenv?: unknown };

/** Listeners that are called with each newly bound instance. `followProcessEnv()` adds one. */
export const bindListeners = sharedSlot<Set<(instance: object) => void>>('bindListeners');

export function bind<Instance>(instance: Instance): Instance {
  globals.objenv = instance;
  const resources = instanceStates.get(instance as object)?.resources;
  if (resources) markBound(resources);
  bindListeners.get()?.forEach((listen) => listen(instance as object));
  return instance;
}

/** The instance that the app has bound last. `withEnvironment` does not change it. */
interface Binding {
  readonly instance: object;
  /** These run when the app binds another instance. */
  readonly onReplaced: Set<() => void>;
}

const binding = sharedSlot<Binding>('binding');

/** Binds an instance in place of the last one, which from then on leaves `process.env` alone. */
export function bindAndReplace(instance: object): object {
  const replaced = binding.get();
  bind(instance);
  binding.set({ instance, onReplaced: new Set() });
  const state = replaced && instanceStates.get(replaced.instance);
  if (state) instanceStates.set(replaced.instance, { ...state, exports: false });
  replaced?.onReplaced.forEach((listen) => listen());
  return instance;
}

/**
 * Returns the listeners that run when this instance is replaced by another bind, or `undefined` if it is not the bound
 * one.
 */
export function rebindListeners(instance: object): Set<() => void> | undefined {
  const current = binding.get();
  return current?.instance === instance ? current.onReplaced : undefined;
}

export function boundInstance(): object {
  if (globals.objenv) return globals.objenv;
  throw new ObjenvError(
    'OBJENV_NOT_BOUND',
    'No environment is bound. Import the file that calls bindEnvironment(registry) first.',
  );
}

/** The instance that each part was last found in, so that a read does not search again. */
const lastIncludedBy = new WeakMap<object, object>();

/**
 * Returns the bound instance, typed as a part. A shared package uses it to read its own settings.
 * @throws ObjenvError if nothing is bound, or if the bound class does not include the part.
 */
export function currentEnvironment<Instance extends object>(
  Part: abstract new (...parameters: never[]) => Instance,
): Instance;
/**
 * Returns the bound instance, whichever copy of the package has bound it.
 * @throws ObjenvError with the code `OBJENV_NOT_BOUND` if nothing is bound yet.
 */
export function currentEnvironment<Instance = BoundEnvironment>(): Instance;
export function currentEnvironment(Part?: unknown): object {
  const instance = boundInstance();
  // Code that passes this function as a callback gives it other arguments.
  if (typeof Part !== 'function' || lastIncludedBy.get(Part) === instance) return instance;
  if (!hasPart(instance.constructor, Part))
    throw usageError(
      `The bound environment does not include ${Part.name || 'this part'}. Have AppEnvironment extend Environment.including(${Part.name || '…'}).`,
    );
  lastIncludedBy.set(Part, instance);
  return instance;
}
