import { didYouMean, fold } from '../base/names';
import { usageError } from '../base/thrown';
import { rulesOfClass, specsOfClass, staticsOf, type ClassRule, type Statics } from '../classes/class-info';
import { specsOfRegistry, type RegistryIndex } from '../classes/registry';
import { readControlVariable } from '../sources/control-variables';
import { aliasSuffixOf, keysOf, type Key } from '../sources/keys';
import { Lookup } from '../sources/lookup';
import { namesLost, without, type Source } from '../sources/source';
import type { Specs } from '../variables/spec';
import { discoverSources, type FoundSources } from './discover-sources';
import { detectIdentity, type Identity } from './identity';
import type { ResolvedOptions } from './options';
import { hasUsualName, profileWith, type Environments, type Profile } from './profile';
import { selectClass, type SelectedClass } from './select-class';
import { inPrecedence, isForeignExport, sharedFiles, stackSources, type SourceStack } from './source-stack';

/**
 * The declarations to resolve: those of a selected class, of a class that `new` constructs, or of a `readVariables`
 * call.
 */
export interface Subject {
  readonly selectedClass?: SelectedClass | undefined;
  /** The name that errors give the class. */
  readonly className?: string | undefined;
  readonly specs: Specs;
  readonly rules?: readonly ClassRule[] | undefined;
  /** `readVariables` has no class, and so no statics. */
  readonly statics?: Statics | undefined;
  /** The active groups, where an earlier plan has decided them. */
  readonly groups?: readonly string[];
}

/** Everything that decides a start, except the stores' answers. No variable has been read yet. */
export interface Plan extends Subject {
  readonly options: ResolvedOptions;
  readonly identity: Identity;
  readonly profile: Profile;
  /** A sure finding is refused, and not only warned of. */
  readonly strict: boolean;
  /** The shared files are skipped, and a value that is surely development's is refused. */
  readonly isolated: boolean;
  /** The sources before isolation, from which a test makes a new plan. */
  readonly found: FoundSources;
  readonly sources: SourceStack;
  readonly groups: readonly string[];
  /** With `_TEST`, `NAME_TEST` beats `NAME`. A variant has its own suffix, and then its parent's. */
  readonly aliasSuffixes: readonly string[];
  /** The keys of a name. An undeclared name has some too, since a .env file may refer to it. */
  readonly keysOf: (name: string) => readonly Key[];
}

/** A plan that has selected a class. */
export type ClassPlan = Plan & { readonly selectedClass: SelectedClass };

export function subjectOf(selectedClass: SelectedClass): Subject & Pick<ClassPlan, 'selectedClass'> {
  const { Class, key } = selectedClass;
  return {
    selectedClass,
    className: key,
    specs: specsOfClass(Class),
    rules: rulesOfClass(Class),
    statics: staticsOf(Class),
  };
}

/** A user's or a host's class has its environment's kind, whatever it extends. */
function profileOfSubject({ selectedClass, statics }: Subject, { named }: Identity): Profile {
  const own = profileWith(named.names, statics?.deployed);
  const hasEnvironment = selectedClass?.registry.environments.has(fold(named.name));
  return hasEnvironment ? { ...named, isLocal: named.isLocal && own.isLocal } : own;
}

/** The guards of a kind, unless a static opts out. Without a class, an unusual name is only guessed to be deployed. */
export function guardsOf(profile: Profile, statics: Statics | undefined): Pick<Plan, 'strict' | 'isolated'> {
  const kind = statics || hasUsualName(profile) ? profile.kind : 'local';
  return { strict: statics?.strict ?? kind === 'deployed', isolated: statics?.isolated ?? kind !== 'local' };
}

/** Removes `.env` and `.env.local` from the sources, and what a parent process has found without this isolation. */
function isolate(stack: SourceStack, profile: Profile): SourceStack {
  const environment = profile.name;
  const excludedFiles = sharedFiles(stack, profile);
  const files = stack.files.filter((file) => !excludedFiles.includes(file));
  const inherited = stack.inherited?.isIsolated && stack.inherited.isFor(environment) ? stack.inherited : undefined;
  const exported = stack.exported && without(stack.exported, (raw) => isForeignExport(raw, environment));
  const supersededNames = stack.supersededNames.concat(
    namesLost(stack.inherited, inherited),
    namesLost(stack.exported, exported),
  );
  return { ...stack, files, excludedFiles, inherited, exported, supersededNames };
}

const ALL_GROUPS = '*';

function activeGroups(
  { groups: option }: ResolvedOptions,
  subject: Subject,
  sources: readonly Source[],
): readonly string[] {
  const listed = option ? [] : (readControlVariable(sources, 'OBJENV_GROUPS')?.value.split(',') ?? []);
  const groups = option ?? listed.map((group) => group.trim()).filter(Boolean);
  if (!groups.length) return groups;

  // Any registered class may declare a group: one that only production has is no mistake in development.
  const { selectedClass } = subject;
  const declared = selectedClass ? specsOfRegistry(selectedClass.registry) : [subject.specs];
  const known = [...new Set(declared.flatMap((specs) => [...specs.values()].flatMap((spec) => spec.groups ?? [])))];
  const unknown = groups.find((group) => group !== ALL_GROUPS && !known.includes(group));
  // OBJENV_GROUPS is for the whole process, so it says nothing to a `readVariables` that has no groups.
  if (unknown === undefined || !(option || selectedClass || known.length))
    return groups.includes(ALL_GROUPS) ? known : groups;
  const place = option ? 'the groups option' : 'OBJENV_GROUPS';
  throw usageError(
    `Unknown group "${unknown}" in ${place}. Declared: ${known.join(', ') || 'none'}.${didYouMean(unknown, known)}`,
  );
}

/** Decides which sources are read, and under which keys. Later steps see only these sources, so none has to isolate. */
export function createPlan<Given extends Subject>(
  options: ResolvedOptions,
  identity: Identity,
  subject: Given,
  found: FoundSources,
): Plan & Given {
  const profile = profileOfSubject(subject, identity);
  const guards = guardsOf(profile, subject.statics);
  const environment = profile.name;
  const stack = stackSources(found, profile, identity.presumed);
  const sources = guards.isolated ? isolate(stack, profile) : stack;
  for (const { failure } of sources.files) if (failure) throw failure.error;
  const { keyAlias } = options;
  const aliasSuffixes = (keyAlias === true ? profile.names : keyAlias ? [keyAlias] : []).map(aliasSuffixOf);
  return {
    ...subject,
    ...guards,
    options,
    identity,
    profile,
    found,
    sources,
    groups: subject.groups ?? activeGroups(options, subject, inPrecedence(sources, environment)),
    aliasSuffixes,
    keysOf: (name: string) => keysOf(name, subject.specs.get(name), aliasSuffixes),
  };
}

/** The plan of a start that chooses its class from a registry. */
export function planClass(index: RegistryIndex, options: ResolvedOptions): ClassPlan {
  const found = discoverSources(options);
  const identity = detectIdentity(options, found, index.environments);
  return createPlan(options, identity, subjectOf(selectClass(index, identity)), found);
}

/** The plan of `readVariables` or `new`. No class is chosen, so the user and the host do not matter. */
export function planSubject(subject: Subject, options: ResolvedOptions, environments?: Environments): Plan {
  const found = discoverSources(options);
  const identity = detectIdentity({ ...options, user: null, host: null }, found, environments);
  return createPlan(options, identity, subject, found);
}

/** A lookup with the plan's keys. `earlier` are lookups whose secret files are not read again. */
export function lookupFor(plan: Plan, sources: readonly Source[], earlier: readonly Lookup[] = []): Lookup {
  return new Lookup(sources, {
    disk: plan.found.disk,
    cwd: plan.options.cwd,
    keysOf: plan.keysOf,
    earlier,
    decrypts: true,
  });
}

/** Whether the class has secret stores that the user has not turned off. `objenv run` may have asked them already. */
export function hasStores({ selectedClass, options, sources, identity }: Plan): boolean {
  const Class = selectedClass?.Class;
  if (!Class || !('secretStores' in Class) || !Class.secretStores || options.stores === false) return false;
  const own = inPrecedence({ ...sources, inherited: undefined }, identity.name.value);
  const setting = readControlVariable(own, 'OBJENV_STORES')?.value.toLowerCase() ?? 'on';
  if (setting !== 'on' && setting !== 'off') throw usageError('OBJENV_STORES must be on or off.');
  return setting === 'on';
}

/** Whether the class has secret stores that `objenv run` has not asked for this environment. */
export function hasUnaskedStores(plan: Plan): boolean {
  const { inherited } = plan.sources;
  return !(inherited?.hasAskedStores && inherited.isFor(plan.identity.name.value)) && hasStores(plan);
}
