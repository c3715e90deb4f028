import { disk, platform } from '../base/platform';
import type { Disk } from '../base/platform/interfaces';
import { attempt, usageError } from '../base/thrown';
import { pathFrom } from '../sources/dotenv/file';
import { FileSearch, listedFiles, type CascadeNames, type EnvFiles } from '../sources/file-search';
import { splitProcess, type ProcessSources } from '../sources/inherited/manifest';
import { processSource } from '../sources/process';
import { secretsDirectorySource } from '../sources/secrets-directory';
import { objectSource, readingOnce, type Source } from '../sources/source';
import { splitVitest } from '../sources/vitest';
import type { ResolvedOptions } from './options';

/** Where a search for .env files has ended. */
export interface FoundFiles {
  readonly envFiles?: EnvFiles | undefined;
  /** The working directory's files, where the app's own were taken and no option has said so. */
  readonly rival?: EnvFiles | undefined;
}

/** The sources of a start, before its environment is known. */
export interface FoundSources extends ProcessSources {
  readonly secretsDirectory: Source | undefined;
  /** Where secret files and `v.path()` values are looked for. */
  readonly disk: Disk | undefined;
  /** What Vitest has set for itself. It counts only for a variable that would otherwise be missing. */
  readonly ofVitest?: Source | undefined;
  /** The names that a parent process has set, and that a reload has left out to look them up again. */
  readonly supersededNames?: readonly string[];
  /** `undefined` where files play no part. */
  readonly search: FileSearch | undefined;
  /** The nearest folder that has a file for this environment is the one that counts. */
  findFiles(environment: CascadeNames): FoundFiles;
}

function requireDisk(): Disk {
  if (!disk) throw usageError('There is no file system here. Pass the variables as the source option.');
  return disk;
}

function processVariables({ source, name }: ResolvedOptions): Source {
  if (source) return objectSource(source, 'the source option');
  if (!name && !platform.variables())
    throw usageError('There is no process.env here. Pass the variables as the source option.');
  return processSource();
}

function startSearch({ source, envFiles, directory, cwd, caller }: ResolvedOptions): FileSearch | undefined {
  const namesFiles = Array.isArray(envFiles) || (directory !== undefined && envFiles !== false);
  if (!namesFiles && !(disk && (!source || envFiles === 'app'))) return undefined;
  const files = requireDisk();
  // The working directory may be gone, as an old release's folder is.
  return new FileSearch(files, cwd ?? attempt(() => files.resolve()) ?? files.parentOf(caller ?? '/'));
}

/** A package in node_modules is a tool or a library, and the files that it is meant to read are its user's. */
export function isInstalled(path: string): boolean {
  return path.split(/[\\/]/).includes('node_modules');
}

function searchFiles(search: FileSearch, options: ResolvedOptions, environment: CascadeNames): FoundFiles {
  const { envFiles, directory, inheritEnvFiles, caller } = options;
  if (envFiles === false) return {};
  if (envFiles && envFiles !== 'app') return { envFiles: listedFiles(envFiles.map((path) => search.file(path))) };
  if (directory !== undefined) {
    if (!search.disk.has(directory, 'directory'))
      throw usageError(`The directory option names ${pathFrom(search.cwd, directory)}, which is not a folder.`);
    return { envFiles: inheritEnvFiles ? search.inherited(directory) : search.in(directory, environment) };
  }

  const from = (start: string | undefined): EnvFiles | undefined => {
    if (start === undefined) return undefined;
    if (!inheritEnvFiles) return search.nearest(start, environment);
    return search.nearest(start, environment) || start === search.cwd ? search.inherited(start) : undefined;
  };
  const app = caller && search.appOf(caller);
  if (envFiles === 'app') return { envFiles: from(app) ?? from(search.cwd) };
  const here = from(search.cwd);
  if (!app || app === search.cwd || isInstalled(app)) return { envFiles: here };
  if (!search.in(app, environment)) return { envFiles: here ?? from(app) };
  const ownFolders = [app, ...(inheritEnvFiles ? search.above(app).map(({ folder }) => folder) : [])];
  return { envFiles: from(app), rival: ownFolders.includes(here?.folder) ? undefined : here };
}

/** The variables of a process, split by who has set them. */
export function sourcesInProcess(variables: Source): Pick<FoundSources, keyof ProcessSources | 'ofVitest'> {
  const { own, ofVitest } = splitVitest(readingOnce(variables));
  return { ...splitProcess(own), ofVitest };
}

/** Finds the process, what `objenv run` has set in it, the secrets directory and the .env files. */
export function discoverSources(options: ResolvedOptions): FoundSources {
  const { secretsDirectory } = options;
  const variables = processVariables(options);
  const search = startSearch(options);
  const searched = new Map<string, FoundFiles>();
  return {
    ...sourcesInProcess(variables),
    secretsDirectory: secretsDirectory
      ? readingOnce(secretsDirectorySource(requireDisk(), secretsDirectory))
      : undefined,
    disk,
    search,
    findFiles(environment) {
      const key = environment.names.join();
      const files = searched.get(key) ?? (search ? searchFiles(search, options, environment) : {});
      searched.set(key, files);
      return files;
    },
  };
}
