// Finds the .env files that are not read and perhaps should be, by asking what each variable would be with them.
import { isSameData } from '../base/objects';
import { attempt, messageOf } from '../base/thrown';
import { isUnclaimed, otherDeploymentIn, unclaimedFiles } from '../plan/file-owners';
import { lookupFor, type Plan } from '../plan/plan';
import { failure, finding, warning, type Diagnostic, type Inputs, type SkippedValue } from '../plan/resolution';
import { namesEnvironment, sharedFiles, wholeProcess } from '../plan/source-stack';
import { sharedFileAdvice } from '../reporting/unread-files';
import { isControlVariable, readControlVariable } from '../sources/control-variables';
import type { EnvFiles } from '../sources/file-search';
import { valuesBehind, type ResolvedValue } from '../sources/resolved-value';
import { isParentsDefault, placeOf, type Assignment, type RawValue, type Source } from '../sources/source';
import { evaluate, exportedText, isActive, isFailed, readValue, type VariableResult } from '../variables/evaluate';
import { isRefusal, needsDisk, type Refusal } from '../variables/spec';

/** What has been read before any finding is made. */
export type Reading = Pick<Inputs, 'sources' | 'lookup' | 'values' | 'forLibraries'>;

function textOf(value: ResolvedValue | Refusal | undefined): string | undefined {
  return isRefusal(value) ? value.hint : value?.text.trim() && value.text;
}

/** The names that would have another text with `files` in place of the plan's, because of a line in `suspects`. */
function changesWith(
  files: readonly Source[],
  suspects: readonly Source[],
  plan: Plan,
  reading: Reading,
): Map<string, SkippedValue> {
  const sources = [...reading.sources.filter(({ kind }) => kind !== 'env-file'), ...files];
  const other = lookupFor(plan, sources, [reading.lookup]);
  const isSuspect = (raw: RawValue): raw is Assignment => suspects.some(({ origin }) => origin === raw.origin);
  const declared = [...plan.specs].filter(([, spec]) => spec.role !== 'ignored' && isActive(spec, plan.groups));
  const changes = new Map<string, SkippedValue>();
  for (const name of [...declared.map(([name]) => name), ...SWITCHES]) {
    const value = readValue(name, other);
    const now = plan.specs.has(name) ? reading.values.get(name) : readValue(name, reading.lookup);
    if ((textOf(value) || '') === (textOf(now) || '')) continue;
    const lines = value && !isRefusal(value) ? valuesBehind(value) : other.candidatesOf(name);
    const line = lines.map(({ raw }) => raw).find(isSuspect);
    if (line) changes.set(name, { line, value });
  }
  return changes;
}

/** The control variables that change values, and that a skipped file does not give. */
const SWITCHES = ['OBJENV_GROUPS', 'OBJENV_STORES'];

function statesItsKind({ statics }: Plan): boolean {
  return statics?.deployed !== undefined || statics?.isolated !== undefined;
}

/** Whether the class has said that it skips the shared files, and its values evidently come from elsewhere. */
function skipsOnPurpose(plan: Plan, { values }: Reading): boolean {
  if (!statesItsKind(plan)) return false;
  // A platform sets PORT by itself.
  const isConfigured = ([name, value]: [string, ResolvedValue | Refusal]): boolean =>
    name !== 'PORT' &&
    !isControlVariable(name) &&
    (isRefusal(value) || (!!value.text.trim() && !isParentsDefault(value.raw)));
  return plan.profile.kind === 'test' || [...values].some(isConfigured);
}

/** Tests and -e are usual on a laptop, where a shared file is development's. */
function mayBeServer({ profile, identity }: Plan): boolean {
  return profile.kind !== 'test' && !identity.isFlagged;
}

/** What the skipped shared files would give, where one of them may be this server's own. */
export function skippedValues(plan: Plan, reading: Reading): Map<string, SkippedValue> {
  const { sources, profile } = plan;
  const unclaimed = sources.excludedFiles.length ? unclaimedFiles(plan) : [];
  if (!unclaimed.length || skipsOnPurpose(plan, reading)) return new Map();
  const files = sources.envFiles?.forEnvironment(profile) ?? [];
  return changesWith(
    files.filter((file) => unclaimed.includes(file) || sources.files.includes(file)),
    unclaimed,
    plan,
    reading,
  );
}

function explainSkipped(name: string, line: Assignment, plan: Plan): Diagnostic {
  const unread = `which ${plan.profile.name} does not read.\n${sharedFileAdvice(line.origin, [name], plan)}`;
  const subject = line.name === name ? name : `${name} depends on ${line.name}, and that`;
  return {
    ...finding('skipped-file', `${subject} is set in ${placeOf(line)}, ${unread}`, mayBeServer(plan)),
    alike: { item: name, summary: `are set in ${line.origin}, ${unread}` },
  };
}

/** A variable that a skipped file would give another value. The report of a variable that has failed says so itself. */
export function skippedValue(result: VariableResult, plan: Plan, { skipped }: Inputs): Diagnostic | undefined {
  const { name, spec } = result;
  const other = skipped.get(name);
  // "objenv run" has judged the same files.
  const { inherited } = plan.sources;
  if (!other || isFailed(result) || (inherited?.isFor(plan.profile.name) && !inherited.unaskedNames.includes(name)))
    return undefined;
  const isSame = needsDisk(spec)
    ? textOf(other.value) === exportedText(result)
    : hasSameValue(evaluate(name, spec, other.value), result);
  return isSame ? undefined : explainSkipped(name, other.line, plan);
}

function hasSameValue(other: VariableResult, result: VariableResult): boolean {
  return !isFailed(other) && !!attempt(() => isSameData(other.value, result.value));
}

export function skippedSwitches(plan: Plan, { skipped }: Pick<Inputs, 'skipped'>): Diagnostic[] {
  return SWITCHES.flatMap((name) => {
    const line = skipped.get(name)?.line;
    return line ? warning('skipped-file', explainSkipped(name, line, plan).message) : [];
  });
}

/** Files that were passed over: folders in their place, and broken shared files. */
export function unusableFiles(plan: Plan): Diagnostic[] {
  const { sources, isolated } = plan;
  const paths = [...sources.folders, ...(sources.secretsDirectory?.folders ?? [])];
  if (!paths.length && !sources.excludedFiles.some(({ failure }) => failure)) return [];
  const isNeeded = !statesItsKind(plan);
  const folders = paths.flatMap((path) => {
    const isShared = isolated && /\.env(?:\.local)?$/.test(path);
    const message = `${path} is a folder, so no value comes from it. Docker makes one where a mounted file is absent: correct the mount, or remove the folder.`;
    return isShared && !isNeeded ? [] : finding('unusable-file', message, !isShared || mayBeServer(plan), path);
  });
  const broken = sources.excludedFiles.flatMap((file) => {
    const mayBeOwn = isNeeded && mayBeServer(plan) && unclaimedFiles(plan).includes(file);
    const fate = mayBeOwn
      ? "It may be this server's own, so mend it or remove it."
      : `${plan.profile.name} starts without that file.`;
    return file.failure
      ? finding('unusable-file', `${messageOf(file.failure.error)} ${fate}`, mayBeOwn, file.origin)
      : [];
  });
  return [...folders, ...broken];
}

/** A library would fall back on the machine's own settings. A declared variable has a report of its own. */
export function unreadableForLibraries({ specs }: Plan, { forLibraries }: Reading): Diagnostic[] {
  return [...forLibraries].flatMap(([name, value]) =>
    isRefusal(value) && (specs.get(name)?.role ?? !specs.has(name))
      ? finding('unusable-file', value.hint ?? '', true, name)
      : [],
  );
}

/** The app's package and the working directory both have files, which give different values. Nothing says which is meant. */
export function rivalFiles(plan: Plan, reading: Reading): Diagnostic[] {
  const { sources, profile, identity } = plan;
  const { rival, envFiles } = sources;
  if (!rival) return [];
  const mayBeRead = (file: Source): boolean =>
    !plan.isolated ||
    rival.own(profile).includes(file) ||
    namesEnvironment(file, sources, profile.name) ||
    (mayBeServer(plan) && isUnclaimed(file, plan));
  const files = (attempt(() => rival.forEnvironment(profile)) ?? []).filter(mayBeRead);
  const chooser = (candidates: EnvFiles | undefined, name: string): string | undefined =>
    attempt(
      () =>
        readControlVariable([...wholeProcess(sources), ...(candidates?.common(identity.presumed) ?? [])], name)?.value,
    );
  const isNamedByProcess =
    identity.isExplicit ||
    (!!identity.name.raw && identity.name.raw.kind !== 'assignment' && identity.name.raw.name === 'APP_ENV');
  const choosers = [...(isNamedByProcess ? [] : ['APP_ENV', 'NODE_ENV']), 'OBJENV_USER', 'OBJENV_HOST'].filter(
    (name) => {
      const theirs = chooser(rival, name);
      return theirs && theirs !== (chooser(envFiles, name) ?? profile.name);
    },
  );
  const names = [...choosers, ...changesWith(files, files, plan, reading).keys()];
  if (!names.length) return [];
  const message = `the .env files of the app's package (${envFiles?.folder}) and of the working directory (${rival.folder}) disagree on ${names.join(', ')}.\nPass the option envFiles: 'app' for the package's, or directory: process.cwd() for the working directory's.`;
  return [failure('rival-files', message, names[0])];
}

/** Without classes, an unusual name may be a deployment's or a laptop's. It reads the shared files, and says so. */
export function sharedByUnknownName(plan: Plan, { values }: Reading): Diagnostic[] {
  const { statics, profile, sources } = plan;
  if (statics || plan.isolated || profile.kind !== 'deployed') return [];
  return sharedFiles(sources, profile).flatMap(({ origin }) => {
    const taken = [...values].filter(
      ([, value]) => !isRefusal(value) && valuesBehind(value).some(({ raw }) => raw.origin === origin),
    );
    const message = `${profile.name} may be a deployment, and takes ${taken.map(([name]) => name).join(', ')} from ${origin}, which development reads too. If that is meant, add APP_ENV=${profile.name} to that file. Otherwise set them in the process.`;
    return taken.length ? warning('not-isolated', message) : [];
  });
}

/** A file that is read may be another deployment's. A farther one that is not read may have been meant to choose. */
export function filesOfOtherDeployments(plan: Plan): Diagnostic[] {
  const { identity, profile, sources } = plan;
  const { search, envFiles } = sources;
  const isOpen = identity.name.raw?.name === 'NODE_ENV' && profile.kind === 'deployed';
  const above = isOpen && search && envFiles?.folder ? search.above(envFiles.folder) : [];
  const farther = above.flatMap((cascade) => attempt(() => cascade.common(profile)) ?? []);
  return [...sources.files, ...farther].flatMap((file) => {
    const other = otherDeploymentIn(file, plan);
    if (!other) return [];
    const problem = sources.files.includes(file)
      ? `${profile.name} reads it. If its values are meant here, remove that line. Otherwise rename it to .env.${other}.local.`
      : `a nearer folder has .env files, so NODE_ENV chooses ${profile.name}. Set APP_ENV in the process.`;
    return warning('foreign-file', `${file.origin} has APP_ENV=${other}, but ${problem}`);
  });
}
