// What counts as a secret. A test errs on the side that is cheaper for its purpose, so there are several:
//
// | Test                 | Decides                                    | Errs towards                              |
// | `isMasked`           | whether output shows a variable's value    | secret: a needless mask costs little      |
// | `isKeptFromPrinters` | whether `vars` has a getter for it         | plain: a getter slows every read          |
// | `isCredential`       | whether a warning may be about it          | plain: a false warning costs trust        |
// | `isSureCredential`   | whether a refusal may be about it          | plain: a false refusal stops an app       |
// | `isSearchable`       | whether logs and files are searched for it | plain: an everyday word shreds a log      |
// | `mayBePublic`        | whether advice may suggest `public()` for it | secret: a password must never be published |
// | `isForBrowsers`      | whether `publicSettings()` may hold it     | secret: it must be marked as public       |
//
// They rest on three tests of a name, from the widest: `looksSecret`, `isNamedAsSecret` and `isSurelySecret`.
import { platform } from '../platform';
import type { ResolvedValue } from '../sources/lookup';
import { isString } from '../util/objects';

/** A name that has one of these anywhere looks secret. */
const SECRET_PARTS = ['SECRET', 'TOKEN', 'PASSW', 'PASSPHRASE', 'CREDENTIAL', 'APIKEY', 'ACCESSKEY', 'PRIVATEKEY'];
/** These count only as whole words, since KEYBOARD and BYPASS have them too. */
const SECRET_WORDS = ['KEY', 'KEYS', 'SKEY', 'SKEYS', 'PASS', 'PW', 'PWD', 'SALT', 'DSN'];
/** The names of an authorization header. */
const HEADER_ENDINGS = [
  'AUTHORIZATION',
  'AUTHORISATION',
  'AUTH_HEADER',
  'AUTHORIZATION_HEADER',
  'AUTHORISATION_HEADER',
  'BASIC_AUTH',
  'BEARER',
];

/** A name that ends in one of these is about a secret: it gives its name, its place, its kind or a rule for it. */
const ABOUT_WORDS = [
  'ID IDS ARN NAME NAMES ALIAS LABEL VERSION PREFIX SUFFIX HEADER FIELD PARAM CLAIM COOKIE NAMESPACE',
  'PATH FILE DIR FOLDER URL URI ENDPOINT HOST REGION LOCATION TABLE BUCKET PROJECT MOUNT',
  'STORE STORAGE BACKEND DRIVER PROVIDER SOURCE MANAGER ENGINE SERVICE TRANSPORT',
  'TYPE MODE FORMAT ENCODING ALGORITHM ALG METHOD SCHEME STRATEGY ISSUER AUDIENCE SCOPE SCOPES SUBJECT TEMPLATE',
  'POLICY PATTERN REGEX STRENGTH LENGTH SIZE BYTES ROUNDS ATTEMPTS LIMIT COUNT ROTATION ENABLED DISABLED REQUIRED',
  'TTL TIMEOUT AGE LIFETIME DURATION EXPIRES IN EXPIRY EXPIRATION TIME MS MILLISECONDS SECONDS SEC SECS MINUTES MINS HOURS DAYS',
];
/** Wherever they stand, these make a name that of a limit or a switch. */
const RULE_WORDS = ['MAX', 'MIN', 'ENABLE', 'DISABLE'];
/** Keys that find or order data. */
const DATA_KEYS = ['SORT_KEY', 'PARTITION_KEY', 'PRIMARY_KEY', 'CACHE_KEY', 'ROUTING_KEY'];
/** These are half of a login, or all of one, whatever their last word. */
const SECRETS_AFTER_ALL = ['ACCESS_KEY_ID', 'SECRET_COOKIE'];

/** With these endings there is no doubt. `CACHE_KEY` may well have a default, and `JWT_SECRET` may not. */
const SURE_ENDINGS = [
  ...['SECRET', 'PASSWORD', 'PASSWD', 'PASSPHRASE', 'API_TOKEN', 'ACCESS_TOKEN', 'AUTH_TOKEN'],
  ...['API', 'SECRET', 'SIGNING', 'ENCRYPTION'].flatMap((kind) => [`${kind}_KEY`, `${kind}KEY`]),
];

const SERVER_SECRET_ENDINGS = [
  ...['SECRET', 'PASSWORD', 'PASSWD', 'PASSPHRASE', 'PASS', 'PWD', 'PW'],
  ...['SECRET', 'SECRET_ACCESS', 'PRIVATE', 'SIGNING', 'ENCRYPTION', 'SERVICE_ROLE', 'ADMIN'].map(
    (kind) => `${kind}_KEY`,
  ),
];

const FLAG = /^(?:true|false|yes|no|on|off|null|none|enabled|disabled)$/i;
/** A number with an optional unit, or a few plain words, such as `15m`, `shop-api` or `Authorization`. */
const PLAIN_SETTING =
  /^(?:[\d.]{1,10} ?[a-z]{0,7}|(?:[A-Z]?[a-z]{1,12}|[A-Z]{1,12})(?:[-_. ][A-Za-z][a-z]{0,11}){0,3})$/;

/** `apiKey`, `api-key` and `api.key` are `API_KEY`. */
function inCapitals(name: string): string {
  const parted = name === name.toUpperCase() ? name : name.replace(/([a-z\d])([A-Z])/g, '$1_$2').toUpperCase();
  return parted.replaceAll('-', '_').replaceAll('.', '_');
}

function endsInAny(name: string, endings: readonly string[]): boolean {
  return endings.some((ending) => name.endsWith(ending));
}

/** `KEY2` is a secret word too, but not the `KEY` of `KEY_PREFIX`. */
function isSecretWord(word: string, next: string | undefined): boolean {
  const stem = SECRET_WORDS.findLast((known) => word.startsWith(known));
  if (!stem || !/^\d*$/.test(word.slice(stem.length))) return false;
  return !(word.includes('KEY') && word === stem && next?.startsWith('PREFIX'));
}

/** Whether a name may be a secret's. It errs on the safe side, so it holds for `TOKEN_TTL` too. */
export function looksSecret(written: string): boolean {
  const name = inCapitals(written);
  if (SECRET_PARTS.some((part) => name.includes(part)) || endsInAny(name, HEADER_ENDINGS)) return true;
  return name.split('_').some((word, index, words) => isSecretWord(word, words[index + 1]));
}

/** Whether a name gives a thing's own name, place or kind, or a rule for it, as `TOKEN_STORE` does. */
export function isOnlyAbout(written: string): boolean {
  const name = inCapitals(written);
  if (endsInAny(name, SECRETS_AFTER_ALL) || isSurelySecret(name)) return false;
  const words = name.split('_');
  const endsSo =
    ABOUT_WORDS.some((group) => group.split(' ').includes(words.at(-1) ?? '')) || endsInAny(name, DATA_KEYS);
  return endsSo || words.some((word) => RULE_WORDS.includes(word));
}

/** Whether a name says that its value is a secret. */
export function isNamedAsSecret(name: string): boolean {
  return looksSecret(name) && !isOnlyAbout(name);
}

/** Whether a name rules out a key that is made for browsers, as an API key or an access token may be. */
export function isServerSecret(name: string): boolean {
  return SERVER_SECRET_ENDINGS.some((ending) => `_${inCapitals(name)}`.endsWith(`_${ending}`));
}

export function isSurelySecret(name: string): boolean {
  return endsInAny(name.toUpperCase(), SURE_ENDINGS);
}

/** A lone user name this long is a token. */
const TOKEN_AS_USER = /^[^/]{16,}$/;
const PARAMETER = /((?:^|[?&;\s])([\w-]+)=)([^\s&;]+)/g;
/** A JSON field with one of the surest names. JSON also has a `key` or a `token` that is none. */
const JSON_FIELD = /((?:passw(?:or)?d|passphrase|secret(?:_?access)?(?:_?key)?)"\s*:\s*")([^"\\]*(?:\\.[^"\\]*)*)/gi;

/** `rest` is what follows a `://`. */
function redactLogin(rest: string, replace: Redact): string {
  // The last @, since passwords are often pasted in unescaped.
  const end = rest.slice(0, rest.search(/\s|$/)).lastIndexOf('@');
  if (end < 0) return rest;
  const login = rest.slice(0, end);
  const start = login.indexOf(':') + 1;
  const hasCredential = start ? start < end : TOKEN_AS_USER.test(login);
  return hasCredential ? rest.slice(0, start) + replace(login.slice(start)) + rest.slice(end) : rest;
}

/** Replaces the credentials in URLs, connection strings and JSON: a password, a token, a secret-looking parameter. */
export function redactUrls(text: string, replace: Redact = () => MASK): string {
  const [start, ...urls] = text.split('://');
  return [start, ...urls.map((rest) => redactLogin(rest, replace))]
    .join('://')
    .replace(JSON_FIELD, (field, lead: string, value: string) => (value ? lead + replace(value) : field))
    .replace(PARAMETER, (pair, lead: string, key: string, value: string) =>
      looksSecret(key) ? lead + replace(value) : pair,
    );
}

export function credentialsIn(text: string): string[] {
  const credentials: string[] = [];
  redactUrls(text, (credential) => {
    credentials.push(credential);
    return credential;
  });
  return credentials;
}

export const MASK = '[secret]';

/** Gives a string with its secrets masked. */
export type Redact = (text: string) => string;

export function hasLogin(text: string): boolean {
  return /:\/\/[^\s/]*@/.test(text) || credentialsIn(text).length > 0;
}

/** Whether a string only says where a service is. A web address with a path may be a webhook, which is a secret. */
export function isBareAddress(text: string): boolean {
  return !hasLogin(text) && /^(?:https?:\/\/[^/?#\s]+\/?|(?!https?:)[\w+.-]+:\/\/[^?#\s]+)$/i.test(text);
}

export function hasPrivateKey(text: unknown): boolean {
  return isString(text) && text.includes('PRIVATE KEY-----');
}

interface Declared {
  readonly isSecret?: boolean;
  readonly isPublic?: boolean;
  readonly formerNames?: readonly string[];
  readonly fallback?: { readonly value: unknown };
}

/** As much of a variable as decides whether it is secret. */
export interface Holder {
  readonly name: string;
  readonly spec: Declared | undefined;
  readonly resolved?: Pick<ResolvedValue, 'text' | 'isSecret'> | undefined;
  readonly value?: unknown;
}

/** A value that a start has read, as a variable's or behind a reference. */
export interface HeldValue extends Holder {
  readonly text: string;
  readonly value: unknown;
  /** The value is a number, a flag or a choice. */
  readonly isScalar: boolean;
}

function holdsPrivateKey({ spec, resolved }: Holder): boolean {
  return hasPrivateKey(resolved?.text || spec?.fallback?.value);
}

/** Whether a value shows that a secret-looking name holds none, as in `CORS_CREDENTIALS=true` or `TOKEN_TTL=15m`. */
function isPlainSetting({ name, resolved, value }: Holder): boolean {
  const text = resolved?.text.trim() || (isString(value) || typeof value === 'number' ? `${value}` : '');
  if (typeof value === 'boolean' || (FLAG.test(text) && !isServerSecret(name))) return true;
  return isOnlyAbout(name) && (PLAIN_SETTING.test(text) || (text.startsWith('http') && isBareAddress(text)));
}

/** True of a `secret()` and a private key. Unless it is `public()`, also of a secret's name and a store's value. */
export function isMasked(holder: Holder): boolean {
  const { name, spec, resolved } = holder;
  if (spec?.isSecret || holdsPrivateKey(holder)) return true;
  if (spec?.isPublic) return false;
  const hasSecretName = looksSecret(name) && !isPlainSetting(holder);
  return (
    !!resolved?.isSecret ||
    hasSecretName ||
    !!spec?.formerNames?.some((former) => isMasked({ ...holder, name: former, spec: undefined }))
  );
}

/** Whether a value is surely secret enough to hide from printers that skip custom inspection, such as console.dir. */
export function isKeptFromPrinters({ spec, resolved, value }: Holder): boolean {
  return !!spec?.isSecret || !!resolved?.isSecret || hasPrivateKey(value);
}

/** Whether a variable was meant to hold a secret. Not every store's value does: stores hold log levels too. */
export function isCredential(name: string, spec: Declared & { type: { isScalar?: boolean } }, value: unknown): boolean {
  if (spec.isSecret) return true;
  const isScalar = spec.type.isScalar || typeof value === 'number' || typeof value === 'boolean';
  return !spec.isPublic && !isScalar && isNamedAsSecret(name);
}

/** A name that ends in one of these is a secret's beyond doubt. `TOKEN_SYMBOL` and `STRIPE_KEY` are only guesses. */
const SECRET_NOUN =
  /(?:SECRETS?|PASSWORD|PASSWD|PASSPHRASE|_PASS|_PWD?|_TOKEN|_SALT|_DSN|_CREDENTIALS?|(?:API|SECRET|ACCESS|PRIVATE|SIGNING|ENCRYPTION|MASTER|ADMIN|SERVICE_ROLE)_?KEYS?)$/;
/** What may follow that noun without changing the meaning, as in `SECRET_KEY_BASE`. */
const QUALIFIER = /(?:_?\d+|_(?:V\d+|OLD|NEW|PREVIOUS|NEXT|BASE|BASE64|B64|HEX))$/;

/** Whether a variable is so surely a secret that a class may refuse to start over it. */
export function isSureCredential(...[name, spec, value]: Parameters<typeof isCredential>): boolean {
  return (
    !!spec.isSecret ||
    (isCredential(name, spec, value) && SECRET_NOUN.test(`_${inCapitals(name).replace(QUALIFIER, '')}`))
  );
}

/** Like `hasLogin`, but outside a URL a parameter counts only if its name leaves no doubt, unlike that of `key=a`. */
export function hasSureLogin(text: string): boolean {
  return (
    hasLogin(text) &&
    (text.includes('://') || /(?:passw(?:or)?d|passphrase|pwd|secret|token|[a-z_]key)"?\s*[=:]/i.test(text))
  );
}

/** Whether it is safe to suggest `public()` for a variable. */
export function mayBePublic(holder: Holder): boolean {
  const { name, spec, resolved } = holder;
  return !spec?.isSecret && !isServerSecret(name) && !holdsPrivateKey(holder) && !hasLogin(resolved?.text ?? '');
}

/** Whether bundlers publish a variable of this name. */
export function hasBrowserPrefix(name: string): boolean {
  return /^(?:NEXT_PUBLIC|VITE|PUBLIC)_/.test(name);
}

/** Whether a browser may see a variable: it is `public()`, or has a prefix that frameworks use for that. */
export function isForBrowsers(holder: Holder): boolean {
  const { name, spec } = holder;
  const isMarked = !!spec?.isPublic || hasBrowserPrefix(name);
  return isMarked && !spec?.isSecret && !holdsPrivateKey(holder);
}

/** The secret-looking variables of the process, which app code may read without declaring them. */
export function processSecrets(): HeldValue[] {
  return Object.entries(platform.variables() ?? {})
    .filter(([name, text = '']) => text.length > 5 && name !== 'PWD' && looksSecret(name))
    .map(([name, text = '']) => ({ name, text, spec: undefined, value: undefined, isScalar: false }))
    .filter(({ name, text }) => !isPlainSetting({ name, spec: undefined, value: text }));
}

/** A word, a port or a count, such as a store keeps beside the password. */
const EVERYDAY = /^(?:[a-z]{1,12}|[A-Z]{1,12}|[\d.]{1,9}|.{1,5})$/;

/** Whether one of a variable's secret strings gives it away, and is not one that any log or file is full of. */
export function isSearchable(secret: string, held: HeldValue): boolean {
  const { name, spec, text, resolved, isScalar } = held;
  // TOKEN_ISSUER is masked as a variable, but its address is in every other line.
  const isOnlyAboutOne = !spec?.isSecret && !resolved?.isSecret && looksSecret(name) && !isNamedAsSecret(name);
  if (!secret.trim() || (isOnlyAboutOne && /^https?:\/\/[^?@]*$/.test(text))) return false;
  const isWord = FLAG.test(text) || (!spec?.isSecret && (isScalar || /^\d{1,5}$/.test(text)));
  // What was meant as a secret is one however plain it is. A store's other values, and the parts of JSON, may not be.
  const isWhole = secret === text && (spec?.isSecret || isNamedAsSecret(name)) && !isWord;
  const isMeant = isWhole || credentialsIn(text).includes(secret);
  return isMeant ? secret.trim().length > 3 && !FLAG.test(secret) : !EVERYDAY.test(secret.trim());
}
