import { fold } from '../base/names';
import { attempt } from '../base/thrown';
import { unclaimedFiles } from '../plan/file-owners';
import { DEFAULT_NAME } from '../plan/identity';
import type { Plan } from '../plan/plan';
import { profileOf } from '../plan/profile';
import type { Resolution } from '../plan/resolution';
import { namesEnvironment } from '../plan/source-stack';
import { hasLogin } from '../secrets/credentials';
import { isMasked } from '../secrets/secrecy';
import type { EnvFiles } from '../sources/file-search';
import { valuesOfKey } from '../sources/precedence';
import { placeOf, textIn, type Source } from '../sources/source';

export interface UnreadFile {
  readonly file: Source;
  /** Completes "it is not read, since …", and says what to do. */
  readonly reason: string;
  /** The file is for development, so it is left out on purpose. */
  readonly isForDevelopment?: true;
}

/** Why a guard is on. It names a static only where the user has written that one. */
function reasonFor(guard: 'strict' | 'isolated', { profile: { name, kind } }: Plan): string {
  if (kind === 'deployed') return `${name} is deployed`;
  return kind === 'test' && guard === 'isolated' ? `${name} is for tests` : `the class is ${guard}`;
}

export function whyRefused(guard: 'strict' | 'isolated', plan: Plan): string {
  return `refused, since ${reasonFor(guard, plan)}`;
}

/** Returns the files of a cascade that this plan would read. They only feed advice, so a broken file is ignored. */
function wouldRead(cascade: EnvFiles | undefined, { profile, sources, isolated }: Plan): Source[] {
  const files = attempt(() => cascade?.forEnvironment(profile)) ?? [];
  if (!isolated) return files;
  return files.filter((file) => cascade?.own(profile).includes(file) || namesEnvironment(file, sources, profile.name));
}

/** An address may hold a password, whatever its declaration says. */
function mayBeSecret(name: string, { specs }: Plan): boolean {
  return isMasked({ name, spec: specs.get(name) }) || !!specs.get(name)?.type.isAddress;
}

/** Advises where to set these variables for an environment. For a secret, it names only a file that git ignores. */
function whereToSet(names: readonly string[], plan: Plan): string {
  const file = `.env.${plan.profile.name}`;
  if (!names.some((name) => mayBeSecret(name, plan))) return `in the process, in ${file} or in a default`;
  const madeUp = plan.profile.kind === 'test' ? `, or in ${file} if it is made up for tests` : '';
  return `in the process or in ${file}.local${madeUp}`;
}

/** Where a laptop's shared file can go. Git tracks .env.development, so a file that may hold a secret does not go there. */
function developmentFileFor(file: Source, plan: Plan): string {
  const isPrivate = (name: string): boolean => mayBeSecret(name, plan) || hasLogin(textIn(file, name) ?? '');
  const environments = plan.selectedClass?.registry.environments;
  const local = [...(environments?.values() ?? [])]
    .map(({ key }) => profileOf(key, environments))
    .find(({ kind }) => kind === 'local');
  const name = local && !environments?.has(fold(DEFAULT_NAME.value)) ? local.name : DEFAULT_NAME.value;
  // A class called Local has no committed file, since .env.local is shared.
  return name === 'local' || file.origin.endsWith('.local') || [...file.names()].some(isPrivate)
    ? `.env.${name}.local, and keep that out of git`
    : `.env.${name}`;
}

/** What to do about variables that are set only in a skipped shared file. If it names no environment, it has two readings. */
export function sharedFileAdvice(origin: string, names: readonly string[], plan: Plan): string {
  const { name, kind } = plan.profile;
  const where = whereToSet(names, plan);
  const file = unclaimedFiles(plan).find((other) => other.origin === origin);
  const ownValue = `Give ${name} a value of its own, ${where}.`;
  if (!file) return ownValue;
  const move = `move its lines to ${developmentFileFor(file, plan)}`;
  if (kind === 'test') return `${ownValue}\nIf ${origin} is only for development, ${move}.`;
  return (
    `If ${origin} is this server's own, add APP_ENV=${name} to it, unless it is committed: the value then belongs ${where}.\n` +
    `If ${origin} is a laptop's, ${move}.`
  );
}

/** Returns the .env.local that a test run skips. The file is opened only now, when advice needs it. */
function skippedByTests({ profile, sources: { envFiles, search, excludedFiles } }: Plan): Source[] {
  if (profile.kind !== 'test') return [];
  const cascade = envFiles?.folder === undefined ? search?.cascadeIn(search.cwd) : envFiles;
  return (attempt(() => cascade?.common(profileOf(DEFAULT_NAME.value))) ?? []).filter(
    (file) => !excludedFiles.includes(file),
  );
}

/** The .env files that someone may expect a plan to read, each with the reason and advice for these names. */
export function unreadFiles(plan: Plan, names: readonly string[]): UnreadFile[] {
  const { files, excludedFiles, envFiles, search } = plan.sources;
  const farther = search && envFiles?.folder !== undefined ? search.above(envFiles.folder) : [];
  const because = (reason: string, unread: readonly Source[]): UnreadFile[] =>
    unread.filter((file) => !files.some(({ origin }) => origin === file.origin)).map((file) => ({ file, reason }));
  const forDevelopment = (unread: Source): UnreadFile[] =>
    because(`${reasonFor('isolated', plan)}.\n${sharedFileAdvice(unread.origin, names, plan)}`, [unread]).map(
      (found) => ({
        ...found,
        isForDevelopment: true,
      }),
    );
  return [
    ...[...excludedFiles, ...skippedByTests(plan)].flatMap(forDevelopment),
    ...because(
      'a nearer folder has .env files. Pass the option inheritEnvFiles: true.',
      farther.flatMap((cascade) => wouldRead(cascade, plan)),
    ),
  ];
}

/** The line that would have given a name a value, in a .env file that is not read, and why it is not. */
export function unreadLine(name: string, { plan }: Resolution): (UnreadFile & { place: string }) | undefined {
  for (const unread of unreadFiles(plan, [name])) {
    const line = plan.keysOf(name).flatMap((key) => valuesOfKey(key, [unread.file]))[0]?.raw;
    if (line?.kind === 'assignment' && line.text) return { ...unread, place: placeOf(line) };
  }
  return undefined;
}

/** Says where a name is set in a file that is not read. It completes "NAME …". */
export function unreadFileHint(name: string, resolution: Resolution): string | undefined {
  const line = unreadLine(name, resolution);
  return line && `is set in ${line.place}, which is not read, since ${line.reason}`;
}
