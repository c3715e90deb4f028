import { deployedStatic, hasStatic, rulesOfClass, specsOfClass, type ClassRule } from '../classes/class-info';
import { specsOfRegistry, type RegistryIndex } from '../classes/registry';
import { FileSearch } from '../sources/file-search';
import { aliasSuffixOf, keysOf, type Key } from '../sources/keys';
import { namesLost, without, type Source } from '../sources/source';
import { readControlVariable } from '../sources/control-variables';
import { didYouMean } from '../util/names';
import { usageError } from '../util/thrown';
import type { Specs } from '../variables/spec';
import { discoverSources, type FoundSources } from './discover-sources';
import { candidatesIn, detectIdentity, type Identity } from './identity';
import type { ResolvedOptions } from './options';
import { profileWith, type Environments, type Profile } from './profile';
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
  readonly strict: boolean;
  readonly isolated: boolean;
  readonly deployed?: boolean | undefined;
  /** The active groups, where an earlier plan has decided them. */
  readonly groups?: readonly string[];
}

/** Everything that decides a start, except the stores' answers. No variable has been read yet. */
export interface Plan extends Subject {
  readonly options: ResolvedOptions;
  readonly identity: Identity;
  readonly profile: Profile;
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
    strict: hasStatic(Class, 'strict'),
    isolated: hasStatic(Class, 'isolated'),
    deployed: deployedStatic(Class),
  };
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
  const folders = stack.folders.filter((path) => !/\.env(?:\.local)?$/.test(path));
  return { ...stack, files, folders, excludedFiles, inherited, exported, supersededNames };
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
  const profile = profileWith(identity.named.names, subject.deployed);
  const environment = profile.name;
  const stack = stackSources(found, profile, identity.presumed);
  const sources = subject.isolated ? isolate(stack, profile) : stack;
  for (const { failure } of sources.files) if (failure) throw failure.error;
  const { keyAlias } = options;
  const aliasSuffixes = (keyAlias === true ? profile.names : keyAlias ? [keyAlias] : []).map(aliasSuffixOf);
  return {
    ...subject,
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
  const identity = detectIdentity(options, found, candidatesIn(index));
  return createPlan(options, identity, subjectOf(selectClass(index, identity)), found);
}

/** The plan of `readVariables` or `new`. No class is chosen, so the user and the host do not matter. */
export function planSubject(subject: Subject, options: ResolvedOptions, environments?: Environments): Plan {
  const found = discoverSources(options);
  const identity = detectIdentity({ ...options, user: null, host: null }, found, {
    environments,
    hasIsolatedTest: subject.isolated,
  });
  return createPlan(options, identity, subject, found);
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

/** Whether the app is a developer's copy: .git is in or above its package, or it has a .env.local. */
export function isCheckout({ options: { caller, cwd }, found: { disk }, sources: { envFiles } }: Plan): boolean {
  if (!disk || disk.isRemote || cwd === undefined) return false;
  const search = new FileSearch(disk, cwd);
  const app = (caller && search.appOf(caller)) ?? cwd;
  const hasLocalFile = (folder: string | undefined): boolean => !!folder && search.disk.has(`${folder}/.env.local`);
  return search.isInRepository(app) || hasLocalFile(app) || hasLocalFile(envFiles?.folder);
}
