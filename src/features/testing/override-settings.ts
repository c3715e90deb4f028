import { didYouMean } from '../../core/base/names';
import { isObject } from '../../core/base/objects';
import { usageError } from '../../core/base/thrown';
import { RESERVED_NAMES } from '../../core/classes/class-info';
import { currentEnvironment, type BoundEnvironment } from '../../core/instance/bound';
import { overrideHandle, type Override } from './override';

/** Keeps TypeScript from inferring the environment's type from the overrides themselves. */
type Given<Type> = [Type][Type extends unknown ? 0 : never];

interface Stack {
  readonly original: PropertyDescriptor | undefined;
  readonly layers: PropertyDescriptor[];
}

const stacks = new WeakMap<object, Map<string, Stack>>();

function settingsOf(instance: object): Map<string, PropertyDescriptor> {
  const settings = new Map<string, PropertyDescriptor>();
  for (let holder = instance; Object.getPrototypeOf(holder); holder = Object.getPrototypeOf(holder) as object) {
    for (const [name, descriptor] of Object.entries(Object.getOwnPropertyDescriptors(holder))) {
      if (!settings.has(name) && !RESERVED_NAMES.includes(name)) settings.set(name, descriptor);
    }
  }
  return settings;
}

function push(instance: object, name: string, value: unknown): () => void {
  const byName = stacks.get(instance) ?? new Map<string, Stack>();
  const stack = byName.get(name) ?? { original: Object.getOwnPropertyDescriptor(instance, name), layers: [] };
  const layer = { value, configurable: true, writable: true, enumerable: stack.original?.enumerable ?? false };
  Object.defineProperty(instance, name, layer);
  stack.layers.push(layer);
  stacks.set(instance, byName.set(name, stack));
  return () => {
    stack.layers.splice(stack.layers.indexOf(layer), 1);
    if (!stack.layers.length) byName.delete(name);
    const next = stack.layers.at(-1) ?? stack.original;
    if (next) Object.defineProperty(instance, name, next);
    else Reflect.deleteProperty(instance, name);
  };
}

/**
 * Replaces settings on the bound instance until `restore` is called. Give a function for a method, and a value for a
 * getter or a field.
 * @throws ObjenvError if nothing is bound, or if a name is not a setting.
 * @example
 * const { restore } = overrideSettings<{ timeoutSeconds(): number }>({ timeoutSeconds: () => 1 });
 * restore();
 */
export function overrideSettings<Instance = BoundEnvironment>(
  overrides: Partial<Given<Instance>> & ThisType<Given<Instance>>,
): Override {
  if (!isObject(overrides))
    throw usageError('overrideSettings() takes an object, as in { remoteTimeoutSeconds: () => 1 }.');
  const instance = currentEnvironment<object>();
  const settings = settingsOf(instance);
  const entries = Object.entries(overrides);
  for (const [name, value] of entries) {
    const setting = settings.get(name);
    if (!setting)
      throw usageError(`${name} is not a setting of the bound environment.${didYouMean(name, [...settings.keys()])}`);
    if (typeof setting.value === 'function' && typeof value !== 'function')
      throw usageError(`${name} is a method. Override it with a function: ${name}: () => value.`);
  }
  return overrideHandle(entries.map(([name, value]) => push(instance, name, value)));
}
