// What kind of environment a name and its class stand for. No other file of the library compares an environment's name
// with a well-known one.
import { deployedStatic, hasStatic, lineage, ownVariant } from '../classes/class-info';
import type { Entry } from '../classes/registry';
import type { CascadeNames } from '../sources/file-search';
import { fold, kebabCase } from '../util/names';

/** The registered environments, by their folded names. */
export type Environments = ReadonlyMap<string, Pick<Entry, 'key' | 'Class'>>;

export interface Profile extends CascadeNames {
  /** The name in lower case. A variant has one spelling, such as `production-eu`. */
  readonly name: string;
  /** It gets the guards for deployments. */
  readonly isDeployed: boolean;
  /** `context.isLocal`. */
  readonly isLocal: boolean;
  /** Tests are meant to run in it. */
  readonly isForTests: boolean;
  /** It is `development`, `test` or `production`, or a variant of that one. */
  readonly isDevelopment: boolean;
  readonly isTest: boolean;
  readonly isProduction: boolean;
  /** It is production, or has a usual short name for that. Such names start today, so they may only be warned of. */
  readonly mayBeProduction: boolean;
}

// Without `static deployed`, the name decides. The lists differ because each was released so. `context.isLocal` holds
// only in `development` and `test`, and apps branch on it. The guards spare all the names below, since a false refusal
// would stop an app. Only `test` skips .env.local, as in other loaders.
const TEST_NAMES = ['TEST', 'TESTING', 'CI', 'E2E'];
const PRODUCTION_NAMES = ['PRODUCTION', 'PROD', 'PRD', 'LIVE'];
const LAPTOP_NAMES = ['DEVELOPMENT', 'DEV', 'LOCAL'];

/** The nearest parent of a class that is a registered environment. A class may be registered under several keys. */
export function parentEnvironments(Class: object, environments: Environments): Pick<Entry, 'key' | 'Class'>[] {
  const parents = lineage(Class).slice(0, -1);
  const registered = [...environments.values()].filter((entry) => parents.includes(entry.Class));
  const Parent = parents.findLast((other) => registered.some((entry) => entry.Class === other));
  return registered.filter((entry) => entry.Class === Parent);
}

/** The names of a registered variant, its own first and its base's last. Any other environment has none. */
function variantNames(name: string, environments: Environments): string[] | undefined {
  const Class = environments.get(fold(name))?.Class;
  const variant = Class && ownVariant(Class);
  if (!variant) return undefined;
  const parent = parentEnvironments(Class, environments).find(({ key }) => fold(key + variant) === fold(name));
  if (!parent) return undefined;
  const inherited = variantNames(parent.key, environments) ?? [kebabCase(parent.key)];
  return [`${inherited[0]}-${kebabCase(variant)}`, ...inherited];
}

/** `deployed` is the class's static, if it has one. */
export function profileWith(names: readonly string[], deployed: boolean | undefined): Profile {
  const base = fold(names[names.length - 1] ?? '');
  const hasTestName = TEST_NAMES.includes(base);
  return {
    name: names[0] ?? '',
    names,
    isDeployed: deployed ?? !(hasTestName || LAPTOP_NAMES.includes(base)),
    isLocal: deployed === undefined ? base === 'DEVELOPMENT' || base === 'TEST' : !deployed,
    isForTests: hasTestName && !deployed,
    isDevelopment: base === 'DEVELOPMENT',
    isTest: base === 'TEST',
    isProduction: base === 'PRODUCTION' && deployed !== false,
    mayBeProduction: PRODUCTION_NAMES.includes(base) && deployed !== false,
  };
}

/** The profile of a name. Without `environments`, as for the value of NODE_ENV, only the name counts. */
export function profileOf(name: string, environments?: Environments): Profile {
  const names = (environments && variantNames(name, environments)) ?? [name.toLowerCase()];
  return profileWith(names, deployedStatic(environments?.get(fold(name))?.Class));
}

/** Whether an environment has this name, or is a variant of one that has. */
export function answersTo({ names }: Profile, name: string): boolean {
  return names.some((own) => fold(own) === fold(name));
}

/** Whether the class for tests is isolated, so that a test run which names no environment should get it. */
export function hasIsolatedTest(environments: Environments): boolean {
  return hasStatic(environments.get('TEST')?.Class, 'isolated');
}

/** The value that NODE_ENV should have in an environment. */
export function nodeEnvOf({ isDeployed, isTest }: Profile): string {
  if (isDeployed) return 'production';
  return isTest ? 'test' : 'development';
}
