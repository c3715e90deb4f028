import { DEFAULT_NAME } from '../plan/identity';
import type { Plan } from '../plan/plan';
import { profileOf } from '../plan/profile';
import type { Resolution } from '../plan/resolution';
import { namesEnvironment } from '../plan/source-stack';
import { isMasked } from '../secrets/secrecy';
import type { EnvFiles } from '../sources/file-search';
import { valuesOfKey } from '../sources/lookup';
import { placeOf, type Source } from '../sources/source';
import { attempt } from '../util/thrown';

export interface UnreadFile {
  readonly file: Source;
  /** Completes "it is not read, since …", and says what to do. */
  readonly reason: string;
  /** The file is for development, so it is left out on purpose. */
  readonly isForDevelopment?: true;
}

export const USE_APP_FILES = "Pass the option envFiles: 'app' to read them from any working directory.";

/** Returns the files of a cascade that this plan would read. They only feed advice, so a broken file is ignored. */
export function wouldRead(cascade: EnvFiles | undefined, { profile, sources, isolated }: Plan): Source[] {
  const files = attempt(() => cascade?.forEnvironment(profile)) ?? [];
  if (!isolated) return files;
  return files.filter((file) => cascade?.own(profile).includes(file) || namesEnvironment(file, sources, profile.name));
}

/** Advises where to set these variables for an environment. For a secret, it names only a file that git ignores. */
export function whereToSet(names: readonly string[], { profile, specs }: Plan): string {
  const file = `.env.${profile.name}`;
  // An address may hold a password, whatever its declaration says.
  const isSecret = (name: string): boolean =>
    isMasked({ name, spec: specs.get(name) }) || !!specs.get(name)?.type.isAddress;
  if (!names.some(isSecret)) return `in the process or in ${file}`;
  const madeUp = profile.isForTests ? `, or in ${file} if it is made up for tests` : '';
  return `in the process or in ${file}.local${madeUp}`;
}

function isolationAdvice(names: readonly string[], plan: Plan): string {
  const { name, isDeployed } = plan.profile;
  const onServer = isDeployed ? `\nIf that file is a server's own and is not in git, add APP_ENV=${name} to it.` : '';
  return `Give ${name} a value of its own, ${whereToSet(names, plan)}.${onServer}`;
}

/** Returns the .env.local that a test run skips. The file is opened only now, when advice needs it. */
function skippedByTests({ profile, sources: { envFiles, search, excludedFiles } }: Plan): Source[] {
  if (!profile.isForTests) return [];
  const cascade = envFiles?.folder === undefined ? search?.cascadeIn(search.cwd) : envFiles;
  return (attempt(() => cascade?.common(profileOf(DEFAULT_NAME.value))) ?? []).filter(
    (file) => !excludedFiles.includes(file),
  );
}

/** The .env files that someone may expect a plan to read, each with the reason and advice for these names. */
export function unreadFiles(plan: Plan, names: readonly string[]): UnreadFile[] {
  const { files, excludedFiles, envFiles, search, missed } = plan.sources;
  const farther = search && envFiles?.folder !== undefined ? search.above(envFiles.folder) : [];
  const because = (reason: string, unread: readonly Source[]): UnreadFile[] =>
    unread.filter((file) => !files.some(({ origin }) => origin === file.origin)).map((file) => ({ file, reason }));
  const forDevelopment = (cause: string, unread: readonly Source[]): UnreadFile[] =>
    because(`${cause}.\n${isolationAdvice(names, plan)}`, unread).map((found) => ({
      ...found,
      isForDevelopment: true,
    }));
  return [
    ...forDevelopment('the class is isolated', excludedFiles),
    ...forDevelopment('tests leave it out', skippedByTests(plan)),
    ...because(
      'a nearer folder has .env files. Pass the option inheritEnvFiles: true.',
      farther.flatMap((cascade) => wouldRead(cascade, plan)),
    ),
    ...because(`the app's files are in another folder. ${USE_APP_FILES}`, wouldRead(missed, plan)),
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
