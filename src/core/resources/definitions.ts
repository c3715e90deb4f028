import { didYouMean, nearest } from '../base/names';
import { defineHidden, isObject } from '../base/objects';
import { usageError } from '../base/thrown';
import { isLibraryClass, lineage, ownResources, RESOURCES, type ResourceDefinition } from '../classes/class-info';

/**
 * Throws unless each name is a method without parameters. An `abstract` method does not exist at run time, so with
 * `mayBeAbstract` an absent name passes, unless it looks like a slip for another.
 */
export function checkResourceNames(Class: object, names: readonly string[], mayBeAbstract: boolean): void {
  const prototypes = lineage(Class)
    .filter((ancestor) => !isLibraryClass(ancestor))
    .map((ancestor) => Reflect.get(ancestor, 'prototype') as object);
  const methods = prototypes
    .flatMap((prototype) => Object.getOwnPropertyNames(prototype))
    .filter((name) => name !== 'constructor');
  for (const name of names) {
    const holder = methods.includes(name)
      ? prototypes.findLast((prototype) => Object.hasOwn(prototype, name))
      : undefined;
    const method: unknown = holder && Object.getOwnPropertyDescriptor(holder, name)?.value;
    if (typeof method === 'function' && !method.length) continue;
    const others = methods.filter((other) => !names.includes(other));
    if (!holder && mayBeAbstract && !nearest(name, others)) continue;
    const problem = !holder
      ? `is no method of the class.${didYouMean(name, others)}`
      : method
        ? 'has parameters.'
        : 'is a getter.';
    throw usageError(`defineResources() names ${name}, which ${problem} A resource is a method without parameters.`);
  }
}

function definitionOf(name: string, given: unknown): ResourceDefinition {
  const definition = isObject(given) ? given : { close: given ?? false };
  const { close, check, ...others } = definition;
  const [unknown] = Object.keys(others);
  if (unknown) throw usageError(`defineResources() takes close and check for ${name}, and not ${unknown}.`);
  if (close !== undefined && close !== true && typeof close !== 'function')
    throw usageError(`defineResources() needs a function that closes ${name}, or true.`);
  if (check !== undefined && typeof check !== 'function')
    throw usageError(`defineResources() needs a function as the check of ${name}.`);
  return { ...(close && { close }), ...(check && { check }) } as ResourceDefinition;
}

/** Adds resources to a class, from the arguments of `defineResources()`. */
export function addDefinitions(Class: unknown, given: unknown): void {
  if (typeof Class !== 'function' || !('withVariables' in Class) || isLibraryClass(Class) || !isObject(given))
    throw usageError(
      'defineResources() takes a subclass of Environment and an object, as in static { defineResources(this, { db: (pool) => pool.end() }); }.',
    );
  const definitions = new Map(ownResources(Class));
  for (const [name, definition] of Object.entries(given))
    definitions.set(name, { ...definitions.get(name), ...definitionOf(name, definition) });
  checkResourceNames(Class, Object.keys(given), true);
  defineHidden(Class, RESOURCES, definitions);
}

/** The resources of a class, in the order in which they were first listed. A later `close` or `check` replaces an earlier one. */
export function resourcesOfClass(Class: object): Map<string, ResourceDefinition> {
  const definitions = new Map<string, ResourceDefinition>();
  for (const ancestor of lineage(Class))
    ownResources(ancestor)?.forEach((own, name) => definitions.set(name, { ...definitions.get(name), ...own }));
  return definitions;
}
