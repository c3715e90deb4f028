import { hasStatic, rulesOfClass, specsOfClass, type Rules } from '../classes/class-info';
import { specsOfRegistry, type RegistryIndex } from '../classes/registry';
import { disk } from '../platform';
import { Lookup } from '../sources/lookup';
import type { Source } from '../sources/source';
import { readSteering } from '../sources/steering';
import { didYouMean } from '../util/names';
import { usageError } from '../util/thrown';
import type { VariableSet } from '../variables/evaluate';
import type { Specs } from '../variables/spec';
import { discoverSources, type FoundSources } from './discover-sources';
import { detectIdentity, type Identity } from './identity';
import type { ResolvedOptions } from './options';
import { hasIsolatedTest, selectClass, type SelectedClass } from './select-class';
import { inPrecedence, sharedFiles, stackSources, type SourceStack } from './source-stack';

/** Whose variables are wanted: a selected class's, those of a class that `new` makes, or those of `readVariables`. */
export interface Subject {
  readonly selectedClass?: SelectedClass | undefined;
  /** The name that errors give the class. */
  readonly className?: string | undefined;
  readonly specs: Specs;
  readonly rules?: Rules | undefined;
  readonly strict: boolean;
  readonly isolated: boolean;
}

/** Everything that decides a start, except the stores' answers. No variable has been read yet. */
export interface Plan extends Subject, VariableSet {
  readonly options: ResolvedOptions;
  readonly identity: Identity;
  readonly sources: SourceStack;
  /** With `_TEST`, `NAME_TEST` beats `NAME`. */
  readonly aliasSuffix: string | undefined;
  /** The project's sample file, which only the command reads. */
  readonly sample?: { readonly file: string; readonly values: ReadonlyMap<string, string> } | undefined;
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
  };
}

/** Removes `.env` and `.env.local` from the sources, and what `objenv run` has found without this isolation. */
function isolate(stack: SourceStack, environment: string): SourceStack {
  const { inherited } = stack;
  const excludedFiles = sharedFiles(stack, environment);
  const files = stack.files.filter((file) => !excludedFiles.includes(file));
  if (!inherited || (inherited.isIsolated && inherited.isFor(environment))) return { ...stack, files, excludedFiles };
  return { ...stack, files, excludedFiles, inherited: undefined, supersededNames: [...inherited.names()] };
}

/** The sources that a subject may read. Everything later sees only these, so nothing else has to isolate. */
export function sourcesFor({ isolated }: Subject, { name, searchName }: Identity, found: FoundSources): SourceStack {
  const stack = stackSources(found, name.value, searchName);
  return isolated ? isolate(stack, name.value) : stack;
}

function activeGroups(
  { groups: option }: ResolvedOptions,
  subject: Subject,
  sources: readonly Source[],
): readonly string[] {
  const listed = option ? [] : (readSteering(sources, 'OBJENV_GROUPS')?.value.split(',') ?? []);
  const groups = option ?? listed.map((group) => group.trim()).filter(Boolean);
  if (!groups.length) return groups;

  // Any registered class may declare a group: one that only production has is no mistake in development.
  const { selectedClass } = subject;
  const declared = selectedClass ? specsOfRegistry(selectedClass.registry) : [subject.specs];
  const known = [...new Set(declared.flatMap((specs) => [...specs.values()].flatMap((spec) => spec.groups ?? [])))];
  const unknown = groups.find((group) => !known.includes(group));
  // OBJENV_GROUPS is for the whole process, so it says nothing to a `readVariables` that has no groups.
  if (unknown === undefined || !(option || selectedClass || known.length)) return groups;
  const place = option ? 'the groups option' : 'OBJENV_GROUPS';
  throw usageError(
    `Unknown group "${unknown}" in ${place}. Declared: ${known.join(', ') || 'none'}.${didYouMean(unknown, known)}`,
  );
}

export function createPlan<Given extends Subject>(
  options: ResolvedOptions,
  identity: Identity,
  subject: Given,
  found: FoundSources,
): Plan & Given {
  const environment = identity.name.value;
  const sources = sourcesFor(subject, identity, found);
  const alias = options.keyAlias === true ? environment : options.keyAlias;
  return {
    ...subject,
    options,
    identity,
    sources,
    groups: activeGroups(options, subject, inPrecedence(sources, environment)),
    aliasSuffix: alias ? `_${alias}`.toUpperCase().replace(/[\W_]+/g, '_') : undefined,
    disk,
  };
}

/** The plan of a start that chooses its class from a registry. */
export function planClass(index: RegistryIndex, options: ResolvedOptions): ClassPlan {
  const found = discoverSources(options);
  const identity = detectIdentity(options, found, hasIsolatedTest(index));
  return createPlan(options, identity, subjectOf(selectClass(index, identity)), found);
}

/** The plan of `readVariables` or `new`. No class is chosen, so the user and the host do not matter. */
export function planSubject(subject: Subject, options: ResolvedOptions): Plan {
  const found = discoverSources(options);
  const identity = detectIdentity({ ...options, user: null, host: null }, found, subject.isolated);
  return createPlan(options, identity, subject, found);
}

/** A lookup that knows the plan's aliases, former names and secret files. */
export function lookupFor(plan: Plan, sources: readonly Source[]): Lookup {
  return new Lookup(sources, {
    disk: plan.disk,
    cwd: plan.options.cwd,
    aliasSuffix: plan.aliasSuffix,
    decrypts: true,
    allowsFile: (name) => !!plan.specs.get(name)?.isSecret,
    formerNames: (name) => plan.specs.get(name)?.formerNames,
  });
}

/** Whether the class has secret stores that the user has not turned off. `objenv run` may have asked them already. */
export function hasStores({ selectedClass, options, sources, identity }: Plan): boolean {
  const Class = selectedClass?.Class;
  if (!Class || !('secretStores' in Class) || !Class.secretStores || options.stores === false) return false;
  const own = inPrecedence({ ...sources, inherited: undefined }, identity.name.value);
  const setting = readSteering(own, 'OBJENV_STORES')?.value.toLowerCase() ?? 'on';
  if (setting !== 'on' && setting !== 'off') throw usageError('OBJENV_STORES must be on or off.');
  return setting === 'on';
}

/** Whether the class has secret stores that `objenv run` has not asked for this environment. */
export function hasUnaskedStores(plan: Plan): boolean {
  const { inherited } = plan.sources;
  return !(inherited?.hasAskedStores && inherited.isFor(plan.identity.name.value)) && hasStores(plan);
}
