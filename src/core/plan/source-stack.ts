import { fold } from '../base/names';
import { isDefined } from '../base/objects';
import { attempt } from '../base/thrown';
import { readControlVariable } from '../sources/control-variables';
import type { FileSearch } from '../sources/file-search';
import type { ProcessSources } from '../sources/inherited/manifest';
import { without, type RawValue, type Source } from '../sources/source';
import type { FoundFiles, FoundSources } from './discover-sources';
import type { Profile } from './profile';

/** The sources of one environment, strongest first. The stores rank between `secretsDirectory` and `files`. */
export interface SourceStack extends ProcessSources, FoundFiles {
  readonly secretsDirectory: Source | undefined;
  readonly files: readonly Source[];
  /** The .env and .env.local files that a test or a deployment does not read. */
  readonly excludedFiles: readonly Source[];
  /** The names that a parent process has set, and whose values this stack does not take from it. */
  readonly supersededNames: readonly string[];
  /** The folders that stand where this environment's .env files should be. */
  readonly folders: readonly string[];
  /** `undefined` where files play no part. */
  readonly search: FileSearch | undefined;
}

/** `presumed` is the environment by which the folder of the files is found. */
export function stackSources(found: FoundSources, profile: Profile, presumed: Profile): SourceStack {
  const { process, inherited, exported, secretsDirectory, search, supersededNames = [] } = found;
  const { envFiles, rival } = found.findFiles(presumed);
  const files = envFiles?.forEnvironment(profile) ?? [];
  return {
    process,
    inherited,
    exported,
    secretsDirectory,
    files,
    excludedFiles: [],
    supersededNames,
    folders: search ? [...search.folders] : [],
    envFiles,
    rival,
    search,
  };
}

/** All of the process's variables, whoever has set them. */
export function wholeProcess({ process, exported, inherited }: ProcessSources): Source[] {
  return [process, exported, inherited].filter(isDefined);
}

/** Whether this package has written a value in a parent process that ran as another environment. */
export function isForeignExport(raw: RawValue, environment: string): boolean {
  return 'exportedFor' in raw && fold(raw.exportedFor ?? '') !== fold(environment);
}

/** The sources that beat a store. What a parent process has found for another environment is not among them. */
export function sourcesAboveStores(stack: SourceStack, environment: string): Source[] {
  const { process, exported, inherited, secretsDirectory } = stack;
  const sources = [...(process.parts ?? [process])];
  if (exported) sources.push(without(exported, (raw) => isForeignExport(raw, environment)));
  if (inherited?.isFor(environment)) sources.push(inherited);
  if (secretsDirectory) sources.push(secretsDirectory);
  return sources;
}

/** Every source in order of precedence. `stored` is what the stores have answered. */
export function inPrecedence(stack: SourceStack, environment: string, stored: readonly Source[] = []): Source[] {
  const { exported, inherited, files } = stack;
  const sources = sourcesAboveStores(stack, environment).concat(stored);
  if (exported) sources.push(without(exported, (raw) => !isForeignExport(raw, environment)));
  if (inherited && !inherited.isFor(environment)) sources.push(inherited);
  return sources.concat(files);
}

/** The folder from which the same .env files are found again. */
export function searchStartOf({ envFiles }: SourceStack): string | undefined {
  return envFiles?.start ?? envFiles?.folder;
}

/** The environments that a file says by itself that it is for, as a server's .env may. */
export function environmentsNamedBy(file: Source, { process }: SourceStack): readonly string[] {
  if (file.failure) return file.failure.environments;
  if (!file.get('APP_ENV') && !file.get('NODE_ENV')) return [];
  // Read the file with only the decryption keys from the process. Otherwise a reference such as `${APP_ENV}` would make
  // the file name any environment.
  const alone = [file, without(process, ({ name }) => !name.startsWith('DOTENV_PRIVATE_KEY'))];
  const named = attempt(() => readControlVariable(alone, 'APP_ENV') ?? readControlVariable(alone, 'NODE_ENV'));
  return named ? [named.value] : [];
}

export function namesEnvironment(file: Source, stack: SourceStack, environment: string): boolean {
  return environmentsNamedBy(file, stack).some((name) => fold(name) === fold(environment));
}

/** Whether the cascade has a file for this environment alone, such as .env.production. */
export function hasOwnFiles({ envFiles }: FoundFiles, profile: Profile): boolean {
  return !!envFiles?.folder && envFiles.own(profile).length > 0;
}

/** The .env and .env.local files of a stack, except those that name this environment. */
export function sharedFiles(stack: SourceStack, profile: Profile): Source[] {
  const own = stack.envFiles?.own(profile) ?? [];
  return stack.files.filter((file) => !own.includes(file) && !namesEnvironment(file, stack, profile.name));
}
