// What counts as a secret. Output masks whatever may be one, and only a sure one can refuse a start.
import { isString } from '../base/objects';
import { platform } from '../base/platform';
import type { ResolvedValue } from '../sources/resolved-value';
import { credentialsIn, hasIssuedToken, hasLogin, hasPrivateKey, isBareAddress } from './credentials';
import { hasBrowserPrefix, signOfName } from './secret-names';

export type Secrecy = 'no' | 'maybe' | 'sure';

interface Declared {
  readonly isSecret?: boolean | undefined;
  readonly isPublic?: boolean;
  readonly formerNames?: readonly string[];
  readonly fallback?: { readonly value: unknown };
}

/** The parts of a variable that decide whether it is secret. */
export interface VariableLike {
  readonly name: string;
  readonly spec?: Declared | undefined;
  readonly resolved?: Pick<ResolvedValue, 'text' | 'isSecret'> | undefined;
  readonly value?: unknown;
}

/** A value that a start has read, either for a variable or through a `${…}` reference. */
export interface VariableValue extends VariableLike {
  readonly text: string;
  readonly value: unknown;
  /** The value is a number, a flag or a choice. */
  readonly isScalar: boolean;
}

const FLAG = /^(?:true|false|yes|no|on|off|null|none|enabled|disabled)$/i;
/** A number with an optional unit, or a few plain words, such as `15m`, `shop-api` or `Authorization`. */
const PLAIN_SETTING =
  /^(?:[\d.]{1,10} ?[a-z]{0,7}|(?:[A-Z]?[a-z]{1,12}|[A-Z]{1,12})(?:[-_. ][A-Za-z][a-z]{0,11}){0,3})$/;

function secrecyByName(name: string, text: string, value: unknown): Secrecy {
  const sign = signOfName(name);
  if (sign === 'none' || typeof value === 'boolean' || (FLAG.test(text) && sign !== 'server')) return 'no';
  if (sign !== 'about') return sign === 'guess' ? 'maybe' : 'sure';
  // TOKEN_TTL=15m is a setting, but TOKEN_URL may hold the token.
  return !text || PLAIN_SETTING.test(text) || (text.startsWith('http') && isBareAddress(text)) ? 'no' : 'maybe';
}

/**
 * Whether a variable is a secret, going by whatever is given: its declaration, its name, its value and where that is from.
 * `secret()` and a private key are sure, and `public()` overrules everything else.
 */
export function secrecyOf({ name, spec, resolved, value }: VariableLike): Secrecy {
  const text = resolved?.text.trim() || (isString(value) || typeof value === 'number' ? `${value}` : '');
  if (spec?.isSecret || hasPrivateKey(text)) return 'sure';
  if (spec?.isPublic) return 'no';
  const own = hasIssuedToken(text) ? 'sure' : secrecyByName(name, text, value);
  if (own !== 'no') return own;
  // Stores hold log levels too.
  return resolved?.isSecret || spec?.formerNames?.some((former) => secrecyByName(former, text, value) !== 'no')
    ? 'maybe'
    : 'no';
}

/** Whether output hides a variable's value, or its default if it has no value. */
export function isMasked(variable: VariableLike): boolean {
  const { name, spec, resolved, value = spec?.fallback?.value } = variable;
  return secrecyOf({ name, spec, resolved, value }) !== 'no';
}

/** Whether it is safe to suggest `public()` for a variable. */
export function mayBePublic(variable: VariableLike): boolean {
  const { name, spec, resolved } = variable;
  const text = resolved?.text ?? '';
  return (
    !spec?.isSecret && signOfName(name) !== 'server' && !hasPrivateKey(text || spec?.fallback?.value) && !hasLogin(text)
  );
}

/** Whether a browser may see a variable: it is `public()`, or has a prefix that frameworks use for that. */
export function isForBrowsers({ name, spec, resolved }: VariableLike): boolean {
  const isMarked = !!spec?.isPublic || hasBrowserPrefix(name);
  return isMarked && !spec?.isSecret && !hasPrivateKey(resolved?.text || spec?.fallback?.value);
}

/** The secrets of the process, which app code may read without declaring them. */
export function processSecrets(variables = platform.variables() ?? {}): VariableValue[] {
  return Object.entries(variables)
    .filter(([name, value = '']) => value.length > 5 && name !== 'PWD' && isMasked({ name, value }))
    .map(([name, text = '']) => ({ name, text, spec: undefined, value: undefined, isScalar: false }));
}

/** A word, a port or a count, such as a store keeps beside the password. */
const EVERYDAY = /^(?:[a-z]{1,12}|[A-Z]{1,12}|[\d.]{1,9}|.{1,5})$/;

/**
 * Whether logs and files should be searched for this part of a variable's value. Ordinary words and numbers are left
 * out, since every log is full of them.
 */
export function isSearchable(secret: string, variable: VariableValue): boolean {
  const { name, spec, text, resolved, isScalar } = variable;
  // TOKEN_ISSUER is masked when it is printed as a variable, but its URL is no secret and appears in many log lines.
  const isMetadata = !spec?.isSecret && !resolved?.isSecret && signOfName(name) === 'about';
  if (!secret.trim() || (isMetadata && /^https?:\/\/[^?@]*$/.test(text))) return false;
  const isWord = FLAG.test(text) || (!spec?.isSecret && (isScalar || /^\d{1,5}$/.test(text)));
  // Redact a declared secret even if it looks like an ordinary word. A store's other values and the parts of JSON must
  // look unusual to count.
  const isWhole = secret === text && secrecyOf({ name, spec: { isSecret: spec?.isSecret } }) !== 'no' && !isWord;
  const isMeant = isWhole || credentialsIn(text).includes(secret);
  return isMeant ? secret.trim().length > 3 && !FLAG.test(secret) : !EVERYDAY.test(secret.trim());
}
