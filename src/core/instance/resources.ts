import { didYouMean, nearest } from '../base/names';
import { ASYNC_DISPOSE, DISPOSE, isPromise } from '../base/objects';
import { usageError } from '../base/thrown';
import { isLibraryClass, lineage, ONCE, RESOURCES, resourcesOfClass, type Closer } from '../classes/class-info';

type Method = (this: object) => unknown;

/** The cached result of one resource in one instance. */
interface Slot {
  readonly name: string;
  readonly closer: Closer;
  isBuilt: boolean;
  /** What callers get. For an async method, it is the promise. */
  result: unknown;
}

export interface CloseFailure {
  readonly name: string;
  readonly error: unknown;
}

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

async function closeOne(closer: Closer, value: unknown): Promise<unknown> {
  if (closer !== true) return closer(value);
  const disposable = Object(value) as Record<symbol, (() => unknown) | undefined>;
  return (disposable[ASYNC_DISPOSE] ?? disposable[DISPOSE])?.call(value);
}

/** The resources of one instance: it builds each on first use, keeps it, and closes it. */
export class Resources {
  private readonly slots: readonly Slot[];
  /** The methods that `install` has put on the instance. */
  private readonly installed = new Set<unknown>();
  /** The names whose methods are on the call stack, the outermost first. */
  private readonly building: string[] = [];
  private readonly pendingBuilds = new Set<Promise<unknown>>();
  /** The finished builds, in the order that they finished. */
  private readonly built: { slot: Slot; value: unknown }[] = [];
  private closing: Promise<unknown> | undefined;

  constructor(Class: object) {
    this.slots = Array.from(resourcesOfClass(Class), ([name, closer]) => ({
      name,
      closer,
      isBuilt: false,
      result: undefined,
    }));
    checkResourceNames(
      Class,
      this.slots.map(({ name }) => name),
      false,
    );
  }

  /**
   * Puts a caching method on the instance, in front of the class's own, so an override needs no care and may call
   * `super`. A second call, after the constructor, also covers an override that is a field with an arrow function.
   */
  install(instance: object): void {
    for (const slot of this.slots) {
      const field: unknown = Object.getOwnPropertyDescriptor(instance, slot.name)?.value;
      if (this.installed.has(field)) continue;
      const build = (): unknown => {
        const method = (field ?? Reflect.get(Object.getPrototypeOf(instance) as object, slot.name)) as Method;
        // `@once` would keep a result after it is closed.
        return this.build(slot, () => ((Reflect.get(method, ONCE) as Method | undefined) ?? method).call(instance));
      };
      const cached = (): unknown => (slot.isBuilt ? slot.result : build());
      this.installed.add(cached);
      Object.defineProperty(instance, slot.name, {
        value: cached,
        configurable: true,
        writable: true,
        enumerable: false,
      });
    }
  }

  private build(slot: Slot, call: () => unknown): unknown {
    const { name } = slot;
    if (this.building.includes(name)) {
      const cycle = [...this.building.slice(this.building.indexOf(name)), name].map((step) => `${step}()`).join(' -> ');
      throw usageError(`The resource ${name}() needs itself: ${cycle}. In an override, call super.${name}().`);
    }
    this.building.push(name);
    try {
      const value = call();
      slot.result = isPromise(value) ? this.track(slot, value) : value;
      if (!isPromise(value)) this.built.push({ slot, value });
      slot.isBuilt = true;
      return slot.result;
    } finally {
      this.building.pop();
    }
  }

  private track(slot: Slot, promise: Promise<unknown>): Promise<unknown> {
    const settled: Promise<unknown> = promise
      .then(
        (value) => this.built.push({ slot, value }),
        () => (slot.isBuilt = false),
      )
      .then(() => this.pendingBuilds.delete(settled));
    this.pendingBuilds.add(settled);
    // A new promise, so that a rejection which no caller handles is still reported.
    return promise.then();
  }

  /** Waits for builds under way, forgets every result, and closes them, the last finished first. */
  async close(): Promise<CloseFailure[]> {
    while (this.pendingBuilds.size) await Promise.all(this.pendingBuilds);
    const all = this.built.splice(0);
    for (const { slot } of all) Object.assign(slot, { isBuilt: false, result: undefined });
    // If a resource returns another resource's client, only the one that built the client closes it.
    const owned = all.filter(
      ({ value }, index) => Object(value) !== value || all.findIndex((other) => other.value === value) === index,
    );

    const failures: CloseFailure[] = [];
    const closeAll = async (): Promise<void> => {
      for (const { slot, value } of owned.reverse())
        await closeOne(slot.closer, value).catch((error: unknown) => failures.push({ name: slot.name, error }));
    };
    // A call that overlaps an earlier one ends only when that one's resources are closed too.
    this.closing = Promise.all([this.closing, closeAll()]).then(() => undefined);
    await this.closing;
    return failures;
  }
}

/** The resources for a new instance of a class, or `undefined` if it has none. */
export function resourcesFor(Class: object): Resources | undefined {
  return RESOURCES in Class ? new Resources(Class) : undefined;
}
