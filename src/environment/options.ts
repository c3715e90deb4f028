import { usageError } from '../errors/thrown';
import { didYouMean } from '../names/nearest';
import { isObject, isText } from '../objects/objects';
import { InvalidVariablesError } from '../variables/invalid-variables-error';

export interface SourceOptions {
  /** The environment's name. Default: `APP_ENV`, then `NODE_ENV`, then `development`. */
  readonly name?: string | undefined;
  /** Used in place of `process.env`. With it, files are read only if `envFiles` or `directory` is given. */
  readonly source?: object | undefined;
  /**
   * `'app'` looks for the cascade from the package of the calling file. A list has paths that must exist, strongest
   * first, and `false` reads none. Default: the cascade, from the working directory.
   */
  readonly envFiles?: 'app' | false | readonly string[] | undefined;
  /** The folder of the cascade. Default: the nearest with one of its files, up to the repository's root. */
  readonly directory?: string | undefined;
  /** Also reads the cascade of each folder above that one, up to the repository's root. A nearer folder wins. */
  readonly inheritEnvFiles?: boolean | undefined;
  /** A folder with a file for each secret. It ranks below the process and above the files. */
  readonly secretsDirectory?: string | undefined;
}

export interface IdentityOptions {
  /** Replaces detection. `null` means unknown. */
  readonly user?: string | null | undefined;
  /** Replaces detection. `null` means unknown. */
  readonly host?: string | null | undefined;
}

export interface ContractOptions {
  /** With `true`, `REDIS_URL_TEST` beats `REDIS_URL` in `test`. A text is the suffix to use instead of the name. */
  readonly keyAlias?: boolean | string | undefined;
  /** Active groups, beside the ungrouped variables. Default: `OBJENV_GROUPS`, comma-separated. */
  readonly groups?: readonly string[] | undefined;
}

export interface EnforcementOptions {
  /** With `'lazy'`, a bad variable throws when it is read. Default: `OBJENV_VALIDATE`, then `'eager'`. */
  readonly validate?: 'eager' | 'lazy' | undefined;
  /** Receives the error in place of the throw. If it returns, start-up goes on as with `'lazy'`. */
  readonly onInvalid?: ((error: InvalidVariablesError) => void) | undefined;
}

export interface Options extends SourceOptions, IdentityOptions, ContractOptions, EnforcementOptions {
  /** `false` leaves a class's secret stores out, as `OBJENV_STORES=off` does. */
  readonly stores?: boolean | undefined;
}

/** Where to look for values. */
export interface Sourcing extends SourceOptions {
  /** The file that asked for the start. */
  readonly caller?: string | undefined;
}

/** The options by the stage of start-up that needs them. */
export interface StageOptions {
  readonly sourcing: Sourcing;
  readonly identity: IdentityOptions;
  readonly scope: ContractOptions;
  readonly enforcement: EnforcementOptions;
  readonly stores: boolean | undefined;
  /** Set where the app calls `loadEnvironment`. */
  readonly storeTimeout?: number | undefined;
}

type Kind = 'string' | 'null' | 'true' | 'false' | 'object' | 'function' | 'array of texts' | "'app'";

const KINDS: Readonly<Record<keyof Options, readonly Kind[]>> = {
  name: ['string'],
  user: ['string', 'null'],
  host: ['string', 'null'],
  source: ['object'],
  envFiles: ["'app'", 'array of texts', 'false'],
  directory: ['string'],
  inheritEnvFiles: ['true', 'false'],
  keyAlias: ['string', 'true', 'false'],
  secretsDirectory: ['string'],
  groups: ['array of texts'],
  validate: ['string'],
  onInvalid: ['function'],
  stores: ['true', 'false'],
};

function kindOf(value: unknown): string {
  if (Array.isArray(value)) return value.every(isText) ? 'array of texts' : 'array';
  return value === null || typeof value === 'boolean' ? `${value}` : typeof value;
}

/** A misspelt option would otherwise be ignored without a word. */
function checkOption(key: string, value: unknown): void {
  if (!Object.hasOwn(KINDS, key))
    throw usageError(`There is no option called ${key}.${didYouMean(key, Object.keys(KINDS))}`);
  const allowed = KINDS[key as keyof Options];
  if (
    value !== undefined &&
    !allowed.some((kind) => kind === kindOf(value) || (isText(value) && kind === `'${value}'`))
  )
    throw usageError(`The ${key} option must be: ${allowed.join(' or ')}.`);
}

/** Checks the options and deals them out. */
export function readOptions(options: Options, caller: string | undefined): StageOptions {
  if (!isObject(options as unknown)) throw usageError("Pass options as an object, as in { name: 'test' }.");
  for (const key of Object.keys(options)) checkOption(key, options[key as keyof Options]);
  const { user, host, keyAlias, groups, validate, onInvalid, stores } = options;
  const { name, source, envFiles, directory, inheritEnvFiles, secretsDirectory } = options;
  return {
    sourcing: { name, source, envFiles, directory, inheritEnvFiles, secretsDirectory, caller },
    identity: { user, host },
    scope: { keyAlias, groups },
    enforcement: { validate, onInvalid },
    stores,
  };
}
