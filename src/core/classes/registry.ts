import { ObjenvError } from '../base/errors';
import { didYouMean, fold } from '../base/names';
import { isObject, isString } from '../base/objects';
import type { Specs } from '../variables/spec';
import { specsOfClass } from './class-info';
import type { Context } from './context';

export type EnvironmentClass<Instance = object> = new (context: Context) => Instance;
type Classes<Instance> = Readonly<Record<string, EnvironmentClass<Instance>>>;

/** The selectable classes. The keys are their names, so minifying does no harm. */
export interface Registry<Instance = object> {
  readonly environments: Classes<Instance>;
  readonly users?: Classes<Instance> | undefined;
  readonly hosts?: Classes<Instance> | undefined;
  readonly userHosts?: Classes<Instance> | undefined;
}

export type InstanceOf<Given extends Registry> = InstanceType<Given['environments'][keyof Given['environments']]>;

export type Level = keyof Registry;

/** The levels of a registry, most specific first. */
export const LEVELS: readonly Level[] = ['userHosts', 'hosts', 'users', 'environments'];

export function hasHost(level: Level): boolean {
  return level === 'hosts' || level === 'userHosts';
}

export interface Entry {
  readonly level: Level;
  readonly key: string;
  readonly Class: EnvironmentClass;
}

/** Entries by level and `indexKey`. */
export type RegistryIndex = Readonly<Record<Level, ReadonlyMap<string, Entry>>>;

function malformed(problem: string): never {
  throw new ObjenvError('OBJENV_INVALID_REGISTRY', `The registry is malformed: ${problem}`);
}

function indexLevel(level: Level, classes: Classes<object>): Map<string, Entry> {
  if (!isObject(classes)) malformed(`${level} must be an object of classes by name.`);
  const entries = new Map<string, Entry>();
  for (const key of Object.keys(classes)) {
    const Class = classes[key];
    if (typeof Class !== 'function' || !Class.prototype)
      malformed(`${level}.${key} is not a class. Check its export. If its file imports the index file, or code that does, "objenv check" names that cycle.`);
    const filedAs = indexKey(key, hasHost(level) ? pinnedHost(Class) : undefined);
    const twin = entries.get(filedAs);
    if (twin) malformed(`${level}.${twin.key} and ${level}.${key} match the same name. Remove or rename one.`);
    entries.set(filedAs, { level, key, Class });
  }
  return entries;
}

export function indexRegistry(registry: Registry): RegistryIndex {
  if (!isObject(registry) || !registry.environments)
    malformed('expected { environments: { Development, … } }. "objenv sync" writes one.');
  for (const key of Object.keys(registry)) {
    if (!LEVELS.includes(key as Level))
      malformed(`${key} is not one of ${LEVELS.join(', ')}.${didYouMean(key, LEVELS)}`);
  }
  const index = {} as Record<Level, Map<string, Entry>>;
  for (const level of LEVELS) index[level] = indexLevel(level, registry[level] ?? {});
  return index;
}

export function entriesOf(index: RegistryIndex): Entry[] {
  return LEVELS.flatMap((level) => [...index[level].values()]);
}


/** Host names ignore case and a final dot, and nothing else. */
function exactHost(host: string): string {
  return host.normalize('NFKC').toLowerCase().replace(/\.$/, '');
}

/**
 * Returns the class's `static onlyOnHost`. A class name has no punctuation, so only this static tells ip-10-0-1-11 from
 * ip-10-0-11-1.
 */
export function pinnedHost(Class: object): string | undefined {
  const host: unknown = Object.hasOwn(Class, 'onlyOnHost') && (Class as { onlyOnHost: unknown }).onlyOnHost;
  return isString(host) ? host : undefined;
}

/** Returns the key of a class within its level of the registry. */
export function indexKey(name: string, host: string | undefined): string {
  return host === undefined ? fold(name) : `${fold(name)}@${exactHost(host)}`;
}

const specsByRegistry = new WeakMap<RegistryIndex, Specs[]>();

/** The declarations of each registered class. */
export function specsOfRegistry(index: RegistryIndex): Specs[] {
  const all = specsByRegistry.get(index) ?? entriesOf(index).map(({ Class }) => specsOfClass(Class));
  specsByRegistry.set(index, all);
  return all;
}
