import { isPromise } from '../base/objects';
import { usageError } from '../base/thrown';
import { ONCE } from '../classes/class-info';
import { finishBuild, setState, startBuild, type Build, type Resource, type Resources } from './builds';
import { checkResourceNames, resourcesOfClass } from './definitions';
import { enclosingClosers } from './enclosing-closers';

type Method = (this: object) => unknown;

/** The resources for a new instance of a class. */
export function createResources(Class: object, className: string): Resources {
  const definitions = resourcesOfClass(Class);
  checkResourceNames(Class, [...definitions.keys()], false);
  const owner: Resources = {
    className,
    list: [],
    builds: new Set(),
    callStack: [],
    installed: new Set(),
    count: 0,
    closed: new WeakMap(),
    secrets: () => [],
    wasBound: false,
  };
  for (const [name, { close, check }] of definitions) {
    if (!close)
      throw usageError(
        `defineResources() has no close for ${name}. Give a function, or true if there is nothing to close.`,
      );
    owner.list.push({ name, close, check, owner, position: owner.list.length, current: undefined });
  }
  return owner;
}

/** `length` does not count a parameter with a default or a rest parameter, so the source tells. */
function readsArguments(method: Method): boolean {
  return method.length > 0 || /^[^(]*\(\s*[^\s)/]|\barguments\s*[.[]/.test(String(method));
}

function refuseCycle(resource: Resource): void {
  const { name, owner } = resource;
  const start = owner.callStack.findIndex((build) => build.resource === resource);
  if (start < 0) return;
  const cycle = [...owner.callStack.slice(start).map((build) => build.resource.name), name];
  throw usageError(
    `The resource ${name}() needs itself: ${cycle.join('() -> ')}(). In an override, call super.${name}().`,
  );
}

function build(resource: Resource, call: () => unknown): unknown {
  refuseCycle(resource);
  const started = startBuild(resource);
  resource.owner.callStack.push(started);
  try {
    started.result = call();
  } catch (error) {
    setState(started, 'ended');
    throw error;
  } finally {
    resource.owner.callStack.pop();
  }
  const { result } = started;
  resource.current = started;
  if (!isPromise(result)) finishBuild(started, result);
  else {
    void result.then(
      (client) => finishBuild(started, client),
      () => setState(started, 'ended'),
    );
    // A new promise, so that a rejection which no caller handles is still reported.
    started.result = result.then();
  }
  return started.result;
}

/** A closer that calls its own resource means the client that it is closing, and not a new one. */
function buildInOwnCloser(resource: Resource): Build | undefined {
  if (!enclosingClosers().includes(resource)) return undefined;
  return [...resource.owner.builds].find((other) => other.resource === resource && other.state === 'closing');
}

function cachingMethod(resource: Resource, instance: object, field: unknown): (...given: unknown[]) => unknown {
  const { name } = resource;
  const { callStack } = resource.owner;
  function checkedCall(given: unknown[]): unknown {
    const found = (field ?? Reflect.get(Object.getPrototypeOf(instance) as object, name)) as Method;
    // `@once` would keep a result after it is closed.
    const method = (Reflect.get(found, ONCE) as Method | undefined) ?? found;
    if (given.some((argument) => argument !== undefined) && readsArguments(method))
      throw usageError(
        `${name}() is a resource, so it has one result and takes no argument. Write one resource for each client.`,
      );
    callStack.at(-1)?.uses.add(resource);
    const known = buildInOwnCloser(resource) ?? resource.current;
    return known ? known.result : build(resource, () => method.call(instance));
  }
  return (...given) => {
    const { current } = resource;
    return current && given.length === 0 && callStack.length === 0 ? current.result : checkedCall(given);
  };
}

/**
 * Puts a caching method on the instance, in front of the class's own, so an override needs no care and may call
 * `super`. A second call, after the constructor, also covers an override that is a field with an arrow function.
 */
export function installResources({ list, installed }: Resources, instance: object): void {
  for (const resource of list) {
    const field: unknown = Object.getOwnPropertyDescriptor(instance, resource.name)?.value;
    if (installed.has(field)) continue;
    const method = cachingMethod(resource, instance, field);
    installed.add(method);
    const descriptor = { value: method, configurable: true, writable: true, enumerable: false };
    Object.defineProperty(instance, resource.name, descriptor);
  }
}
