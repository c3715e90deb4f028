import { usageError } from '../errors/objenv-error';
import { didYouMean } from '../names/nearest';
import { isObject, isText } from '../objects/objects';
import type { SourceOptions } from '../sources/load';
import { InvalidVariablesError } from './report';

export interface Options extends SourceOptions {
  /** Replaces detection. `null` means unknown. */
  readonly user?: string | null | undefined;
  /** Replaces detection. `null` means unknown. */
  readonly host?: string | null | undefined;
  /** With `true`, `REDIS_URL_TEST` beats `REDIS_URL` in `test`. A text is the suffix to use instead of the name. */
  readonly keyAlias?: boolean | string | undefined;
  /** Active groups, beside the ungrouped variables. Default: `OBJENV_GROUPS`, comma-separated. */
  readonly groups?: readonly string[] | undefined;
  /** With `'lazy'`, a bad variable throws when it is read. Default: `OBJENV_VALIDATE`, then `'eager'`. */
  readonly validate?: 'eager' | 'lazy' | undefined;
  /** Receives the error in place of the throw. If it returns, start-up goes on as with `'lazy'`. */
  readonly onInvalid?: ((error: InvalidVariablesError) => void) | undefined;
}

const KINDS: Readonly<Record<keyof Options, string>> = {
  name: 'string',
  user: 'string or null',
  host: 'string or null',
  source: 'object',
  envFiles: 'array of texts or false',
  directory: 'string',
  keyAlias: 'string or true or false',
  secretsDirectory: 'string',
  groups: 'array of texts',
  validate: 'string',
  onInvalid: 'function',
};

/** A misspelt option would otherwise be ignored without a word. */
export function checkOptions(options: Options): void {
  if (!isObject(options)) throw usageError("Pass options as an object, as in { name: 'test' }.");
  for (const key of Object.keys(options)) {
    if (!Object.hasOwn(KINDS, key))
      throw usageError(`There is no option called ${key}.${didYouMean(key, Object.keys(KINDS))}`);
    const value = options[key];
    const allowed = KINDS[key as keyof Options];
    const kind = Array.isArray(value)
      ? value.every(isText) && 'array of texts'
      : value === null || typeof value === 'boolean'
        ? `${value}`
        : typeof value;
    if (value !== undefined && !(kind && allowed.includes(kind)))
      throw usageError(`The ${key} option must be: ${allowed}.`);
  }
}
