// What kind of environment a name and its class stand for.
import { fold, kebabCase } from '../base/names';
import { lineage, ownVariant, staticsOf } from '../classes/class-info';
import type { Entry } from '../classes/registry';
import type { CascadeNames } from '../sources/file-search';

/** The registered environments, by their folded names. */
export type Environments = ReadonlyMap<string, Pick<Entry, 'key' | 'Class'>>;

/** The kind decides which files an environment reads, and which findings stop it. */
export type Kind = 'local' | 'test' | 'deployed';

export interface Profile extends CascadeNames {
  /** The name in lower case. A variant has one spelling, such as `production-eu`. */
  readonly name: string;
  readonly kind: Kind;
  /** `context.isLocal`. Apps relax their security on it, so it is false for `dev`, which is often a server's name. */
  readonly isLocal: boolean;
}

/** What the usual names mean. A class with any other name is deployed, unless its static says otherwise. */
const USUAL_NAMES: Readonly<Record<string, 'local' | 'test' | 'staging' | 'production' | undefined>> = {
  DEVELOPMENT: 'local',
  DEV: 'local',
  LOCAL: 'local',
  TEST: 'test',
  TESTING: 'test',
  CI: 'test',
  E2E: 'test',
  STAGING: 'staging',
  STAGE: 'staging',
  STG: 'staging',
  PRODUCTION: 'production',
  PROD: 'production',
  PRD: 'production',
  LIVE: 'production',
};

/** The folded name of an environment, or of the one that it is a variant of. */
function baseOf(names: readonly string[]): string {
  return fold(names[names.length - 1] ?? '');
}

export function hasUsualName({ names }: Profile): boolean {
  return !!USUAL_NAMES[baseOf(names)];
}

export function hasProductionsName({ names }: Profile): boolean {
  return USUAL_NAMES[baseOf(names)] === 'production';
}

export function isProduction(profile: Profile): boolean {
  return profile.kind === 'deployed' && hasProductionsName(profile);
}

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
  const base = baseOf(names);
  const meaning = USUAL_NAMES[base];
  const isDeployed = deployed ?? (meaning !== 'local' && meaning !== 'test');
  return {
    name: names[0] ?? '',
    names,
    kind: isDeployed ? 'deployed' : meaning === 'test' ? 'test' : 'local',
    isLocal: deployed === undefined ? base === 'DEVELOPMENT' || base === 'TEST' : !deployed,
    skipsSharedLocal: base === 'TEST',
  };
}

/** The profile of a name. Without `environments`, as for the value of NODE_ENV, only the name counts. */
export function profileOf(name: string, environments?: Environments): Profile {
  const names = (environments && variantNames(name, environments)) ?? [name.toLowerCase()];
  return profileWith(names, staticsOf(environments?.get(fold(name))?.Class).deployed);
}

/** Whether an environment has this name, or is a variant of one that has. */
export function answersTo({ names }: Profile, name: string): boolean {
  return names.some((own) => fold(own) === fold(name));
}

/** The registered environments that are deployed. */
export function deployedIn(environments: Environments): Profile[] {
  const profiles = Array.from(environments.values(), ({ key }) => profileOf(key, environments));
  return profiles.filter(({ kind }) => kind === 'deployed');
}

/** The value that NODE_ENV should have in an environment. */
export function nodeEnvOf(profile: Profile): string {
  if (profile.kind === 'deployed') return 'production';
  return answersTo(profile, 'test') ? 'test' : 'development';
}
