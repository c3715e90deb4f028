import { attempt } from '../../errors/thrown';
import type { EnvFiles } from '../../sources/dotenv/cascade';
import type { Source } from '../../sources/source';
import type { UnreadFile } from '../../variables/evaluate';
import { isLocalName } from './detect-name';
import type { Surroundings } from './find-sources';
import { namesEnvironment } from './isolate';

export const USE_APP_FILES = "Pass the option envFiles: 'app' to read them from any working directory.";

/** The files of a cascade that this start would read. They are only for advice, so a broken one counts for nothing. */
export function wouldRead(cascade: EnvFiles | undefined, surroundings: Surroundings): Source[] {
  const { name, passedOver } = surroundings;
  const files = attempt(() => cascade?.forEnvironment(name.value)) ?? [];
  if (!passedOver) return files;
  return files.filter((file) => cascade!.own(name.value).includes(file) || namesEnvironment(file, surroundings));
}

function isolationAdvice(name: string): string {
  const onServer = isLocalName(name) ? '' : `\nIf that file is a server's own, add APP_ENV=${name} to it.`;
  return `Give ${name} a value of its own, in the process or in .env.${name}.${onServer}`;
}

/** The .env files that someone may expect this start to read, each with the reason that it does not. */
export function unreadFiles(surroundings: Surroundings): UnreadFile[] {
  const { name, sources, envFiles, search, missed, passedOver = [] } = surroundings;
  const farther = envFiles?.folder === undefined ? [] : search!.above(envFiles.folder);
  const because = (reason: string, files: readonly Source[]): UnreadFile[] =>
    files.filter((file) => !sources.some(({ origin }) => origin === file.origin)).map((file) => ({ file, reason }));
  return [
    ...because(`the class is isolated.\n${isolationAdvice(name.value)}`, passedOver),
    ...because(
      'a nearer folder has .env files. Pass the option inheritEnvFiles: true.',
      farther.flatMap((cascade) => wouldRead(cascade, surroundings)),
    ),
    ...because(`the app's files are in another folder. ${USE_APP_FILES}`, wouldRead(missed, surroundings)),
  ];
}
