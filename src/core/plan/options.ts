import { InvalidVariablesError } from '../base/errors';
import { didYouMean } from '../base/names';
import { isObject, isString } from '../base/objects';
import { disk } from '../base/platform';
import { attempt, usageError } from '../base/thrown';

/** The options of `bindEnvironment`, `createEnvironment` and `readVariables`. An unknown one is an error. */
export interface Options {
  /** The environment's name. Default: `APP_ENV`, then `NODE_ENV`, then `development`. */
  readonly name?: string | undefined;
  /** `false` only warns where the environment may have been chosen by mistake, as on a server that names none. */
  readonly strictName?: boolean | undefined;
  /** Used in place of `process.env`. With it, files are read only if `envFiles` or `directory` is given. */
  readonly source?: object | undefined;
  /**
   * `'app'` looks for the cascade from the package of the calling file. A list has paths that must exist, strongest
   * first, and `false` reads none. Default: the calling package's cascade, or the working directory's if it has none.
   */
  readonly envFiles?: 'app' | false | readonly string[] | undefined;
  /** The folder of the cascade. Default: the nearest with one of its files, up to the repository's root. */
  readonly directory?: string | undefined;
  /** Also reads the cascade of each folder above that one, up to the repository's root. A nearer folder wins. */
  readonly inheritEnvFiles?: boolean | undefined;
  /** A folder with a file for each secret. It ranks below the process and above the files. */
  readonly secretsDirectory?: string | undefined;
  /** The user, in place of the detected one. `null` means unknown. */
  readonly user?: string | null | undefined;
  /** The host, in place of the detected one. `null` means unknown. */
  readonly host?: string | null | undefined;
  /** With `true`, `REDIS_URL_TEST` beats `REDIS_URL` in `test`. A string replaces the suffix, as in `keyAlias: 'EU'`. */
  readonly keyAlias?: boolean | string | undefined;
  /** Active groups, beside the ungrouped variables. `'*'` is every group. Default: `OBJENV_GROUPS`, comma-separated. */
  readonly groups?: readonly string[] | undefined;
  /** With `'lazy'`, a bad variable throws when it is read. Default: `OBJENV_VALIDATE`, then `'eager'`. */
  readonly validate?: 'eager' | 'lazy' | undefined;
  /** Receives the error in place of the throw. If it returns, start-up goes on as with `'lazy'`. */
  readonly onInvalid?: ((error: InvalidVariablesError) => void) | undefined;
  /** `false` leaves a class's secret stores out, as `OBJENV_STORES=off` does. */
  readonly stores?: boolean | undefined;
}

/** The options once they are checked. Every path is absolute, so a later `process.chdir()` changes nothing. */
export interface ResolvedOptions extends Options {
  /** `undefined` where there is no file system. */
  readonly cwd: string | undefined;
  /** The file that asked for the start. */
  readonly caller: string | undefined;
  /** The deadline for the stores, if the app calls `loadEnvironment`. */
  readonly storeTimeout?: number | undefined;
}

type Kind = 'string' | 'null' | 'true' | 'false' | 'object' | 'function' | 'array of strings' | "'app'";

const KINDS: Readonly<Record<keyof Options, readonly Kind[]>> = {
  name: ['string'],
  strictName: ['true', 'false'],
  user: ['string', 'null'],
  host: ['string', 'null'],
  source: ['object'],
  envFiles: ["'app'", 'array of strings', 'false'],
  directory: ['string'],
  inheritEnvFiles: ['true', 'false'],
  keyAlias: ['string', 'true', 'false'],
  secretsDirectory: ['string'],
  groups: ['array of strings'],
  validate: ['string'],
  onInvalid: ['function'],
  stores: ['true', 'false'],
};

function kindOf(value: unknown): string {
  if (Array.isArray(value)) return value.every(isString) ? 'array of strings' : 'array';
  return value === null || typeof value === 'boolean' ? `${value}` : typeof value;
}

/** A misspelt option would otherwise be ignored without a word. */
function checkOption(key: string, value: unknown): void {
  if (!Object.hasOwn(KINDS, key))
    throw usageError(`There is no option called ${key}.${didYouMean(key, Object.keys(KINDS))}`);
  const allowed = KINDS[key as keyof Options];
  if (
    value !== undefined &&
    !allowed.some((kind) => kind === kindOf(value) || (isString(value) && kind === `'${value}'`))
  )
    throw usageError(`The ${key} option must be: ${allowed.join(' or ')}.`);
}

export function resolveOptions(given: Options, caller?: string): ResolvedOptions {
  if (!isObject(given as unknown)) throw usageError("Pass options as an object, as in { name: 'test' }.");
  for (const key of Object.keys(given)) checkOption(key, given[key as keyof Options]);
  // A start that reads no file must survive a working directory that has been deleted.
  const cwd = attempt(() => disk?.resolve());
  const absolute = (...paths: string[]): string => disk?.resolve(cwd ?? '', ...paths) ?? paths.join('/');
  const { name, envFiles, directory, secretsDirectory } = given;
  return {
    ...given,
    name: name?.trim() || undefined,
    envFiles: typeof envFiles === 'object' ? envFiles.map((path) => absolute(directory ?? '', path)) : envFiles,
    directory: directory === undefined ? undefined : absolute(directory),
    secretsDirectory: secretsDirectory && absolute(secretsDirectory),
    cwd,
    caller,
  };
}
