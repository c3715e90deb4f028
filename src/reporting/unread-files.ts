import { isLocalName } from '../plan/identity';
import type { Plan } from '../plan/plan';
import type { Resolution } from '../plan/resolution';
import { namesEnvironment } from '../plan/source-stack';
import type { EnvFiles } from '../sources/file-search';
import { placeOf, type Source } from '../sources/source';
import { attempt } from '../util/thrown';

export interface UnreadFile {
  readonly file: Source;
  /** Completes "it is not read, since …", and says what to do. */
  readonly reason: string;
}

export const USE_APP_FILES = "Pass the option envFiles: 'app' to read them from any working directory.";

/** The files of a cascade that this plan would read. They are only for advice, so a broken one counts for nothing. */
export function wouldRead(cascade: EnvFiles | undefined, { identity, sources, isolated }: Plan): Source[] {
  const name = identity.name.value;
  const files = attempt(() => cascade?.forEnvironment(name)) ?? [];
  if (!isolated) return files;
  return files.filter((file) => cascade?.own(name).includes(file) || namesEnvironment(file, sources, name));
}

function isolationAdvice(name: string): string {
  const onServer = isLocalName(name) ? '' : `\nIf that file is a server's own, add APP_ENV=${name} to it.`;
  return `Give ${name} a value of its own, in the process or in .env.${name}.${onServer}`;
}

/** The .env files that someone may expect a plan to read, each with the reason that it does not. */
export function unreadFiles(plan: Plan): UnreadFile[] {
  const { files, excludedFiles, envFiles, search, missed } = plan.sources;
  const farther = search && envFiles?.folder !== undefined ? search.above(envFiles.folder) : [];
  const because = (reason: string, unread: readonly Source[]): UnreadFile[] =>
    unread.filter((file) => !files.some(({ origin }) => origin === file.origin)).map((file) => ({ file, reason }));
  return [
    ...because(`the class is isolated.\n${isolationAdvice(plan.identity.name.value)}`, excludedFiles),
    ...because(
      'a nearer folder has .env files. Pass the option inheritEnvFiles: true.',
      farther.flatMap((cascade) => wouldRead(cascade, plan)),
    ),
    ...because(`the app's files are in another folder. ${USE_APP_FILES}`, wouldRead(missed, plan)),
  ];
}

/** The line that would have given a name a value, in a .env file that is not read, and why it is not. */
export function unreadLine(name: string, { plan, lookup }: Resolution): (UnreadFile & { place: string }) | undefined {
  for (const unread of unreadFiles(plan)) {
    const [line] = lookup.keysOf(name).flatMap((key) => lookup.rawValuesOfKey(key, name, [unread.file]));
    if (line?.kind === 'assignment' && line.text) return { ...unread, place: placeOf(line) };
  }
  return undefined;
}

/** Says where a name is set in a file that is not read. It completes "NAME …". */
export function unreadFileHint(name: string, resolution: Resolution): string | undefined {
  const line = unreadLine(name, resolution);
  return line && `is set in ${line.place}, which is not read, since ${line.reason}`;
}
