import { usageError } from '../errors/objenv-error';
import { disk, platform } from '../platform';
import type { Disk } from '../platform/platform';
import { detectName, type Fact } from './environment-name';
import { readCascade, readListedFiles, secretsSource } from './files';
import { objectSource, processSource, type Source } from './source';

export interface SourceOptions {
  /** The environment's name. Default: `APP_ENV`, then `NODE_ENV`, then `development`. */
  readonly name?: string | undefined;
  /** Used in place of `process.env`. With it, files are read only if `envFiles` or `directory` is given. */
  readonly source?: object | undefined;
  /** `false`, or paths that must exist, strongest first. Default: the cascade. */
  readonly envFiles?: false | readonly string[] | undefined;
  /** The folder of the cascade. Default: the nearest with one of its files, up to the repository's root. */
  readonly directory?: string | undefined;
  /** A folder with a file for each secret. It ranks below the process and above the files. */
  readonly secretsDirectory?: string | undefined;
}

export interface LoadedSources {
  readonly name: Fact;
  /** Strongest first. */
  readonly sources: readonly Source[];
  readonly disk?: Disk | undefined;
  /** The folder of the cascade, if one was found. */
  readonly folder?: string | undefined;
}

export function loadSources({ name, source, envFiles, directory, secretsDirectory }: SourceOptions): LoadedSources {
  const variables = platform.variables();
  if (!source && !variables && !name)
    throw usageError('There is no process.env here. Pass the variables as the source option.');
  const process = source ? objectSource(source, 'the source option') : processSource(variables ?? {});
  const withoutFiles = (): Fact => detectName(name, process, () => []);

  if (disk) {
    const sources = secretsDirectory ? [process, secretsSource(disk, secretsDirectory)] : [process];
    if (envFiles === false || (source && !envFiles && directory === undefined))
      return { name: withoutFiles(), sources, disk };
    const found = envFiles
      ? readListedFiles(disk, envFiles, directory, name, process)
      : readCascade(disk, directory, name, process);
    return { name: found.name, sources: sources.concat(found.files), disk, folder: found.folder };
  }
  if (envFiles || directory || secretsDirectory)
    throw usageError('There is no file system here. Pass the variables as the source option.');
  return { name: withoutFiles(), sources: [process] };
}
