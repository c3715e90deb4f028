// What counts as a secret. A test errs on the side that is cheaper for its purpose, so there are several:
//
// | Test                 | Decides                                    | Errs towards                              |
// | `isMasked`           | whether output shows a variable's value    | secret: a needless mask costs little      |
// | `needsGetter` | whether `vars` has a getter for it         | plain: a getter slows every read          |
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

/** The three forms of a name that looks secret. */
const SECRET_NAME = new RegExp(
  [
    // One of these anywhere in the name.
    'SECRET|TOKEN|PASSW|PASSPHRASE|CREDENTIAL|APIKEY|ACCESSKEY|PRIVATEKEY',
    // One of these as a whole word, since KEYBOARD and BYPASS contain them too. KEY2 counts, but KEY_PREFIX does not.
    '(?:^|_)(?:S?KEYS?(?!_PREFIX)|PASS|PWD?|SALT|DSN)\\d*(?:_|$)',
    // The name of an authorization header.
    '(?:AUTHORI[SZ]ATION(?:_HEADER)?|AUTH_HEADER|BASIC_AUTH|BEARER)$',
  ].join('|'),
);

/**
 * A name that ends in one of these holds metadata about a secret: its name, its location, its kind or a rule for it.
 */
const METADATA_SUFFIXES = [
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
/** These names are secret, although they end in a metadata word. */
const SECRETS_WITH_METADATA_SUFFIX = ['ACCESS_KEY_ID', 'SECRET_COOKIE'];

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

/** Whether a name may be a secret's. It errs on the safe side, so it holds for `TOKEN_TTL` too. */
export function looksSecret(name: string): boolean {
  return SECRET_NAME.test(inCapitals(name));
}

/** Whether a name holds metadata about a secret and not the secret itself, as `TOKEN_STORE` does. */
export function isSecretMetadataName(written: string): boolean {
  const name = inCapitals(written);
  if (endsInAny(name, SECRETS_WITH_METADATA_SUFFIX) || isSurelySecret(name)) return false;
  const words = name.split('_');
  const hasMetadataSuffix =
    METADATA_SUFFIXES.some((group) => group.split(' ').includes(words.at(-1) ?? '')) || endsInAny(name, DATA_KEYS);
  return hasMetadataSuffix || words.some((word) => RULE_WORDS.includes(word));
}

/** Whether a name says that its value is a secret. */
export function isNamedAsSecret(name: string): boolean {
  return looksSecret(name) && !isSecretMetadataName(name);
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

/** The parts of a variable that decide whether it is secret. */
export interface VariableLike {
  readonly name: string;
  readonly spec: Declared | undefined;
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

function holdsPrivateKey({ spec, resolved }: VariableLike): boolean {
  return hasPrivateKey(resolved?.text || spec?.fallback?.value);
}

/** Whether a value shows that a secret-looking name holds none, as in `CORS_CREDENTIALS=true` or `TOKEN_TTL=15m`. */
function isPlainSetting({ name, resolved, value }: VariableLike): boolean {
  const text = resolved?.text.trim() || (isString(value) || typeof value === 'number' ? `${value}` : '');
  if (typeof value === 'boolean' || (FLAG.test(text) && !isServerSecret(name))) return true;
  return isSecretMetadataName(name) && (PLAIN_SETTING.test(text) || (text.startsWith('http') && isBareAddress(text)));
}

/**
 * Whether output masks a variable's value. A `secret()` and a private key are always masked. Unless the variable is
 * `public()`, so are a value from a store and one whose name looks secret.
 */
export function isMasked(holder: VariableLike): boolean {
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
export function needsGetter({ spec, resolved, value }: VariableLike): boolean {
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
export function mayBePublic(holder: VariableLike): boolean {
  const { name, spec, resolved } = holder;
  return !spec?.isSecret && !isServerSecret(name) && !holdsPrivateKey(holder) && !hasLogin(resolved?.text ?? '');
}

/** Whether bundlers publish a variable of this name. */
export function hasBrowserPrefix(name: string): boolean {
  return /^(?:NEXT_PUBLIC|VITE|PUBLIC)_/.test(name);
}

/** Whether a browser may see a variable: it is `public()`, or has a prefix that frameworks use for that. */
export function isForBrowsers(holder: VariableLike): boolean {
  const { name, spec } = holder;
  const isMarked = !!spec?.isPublic || hasBrowserPrefix(name);
  return isMarked && !spec?.isSecret && !holdsPrivateKey(holder);
}

/** The secret-looking variables of the process, which app code may read without declaring them. */
export function processSecrets(): VariableValue[] {
  return Object.entries(platform.variables() ?? {})
    .filter(([name, text = '']) => text.length > 5 && name !== 'PWD' && looksSecret(name))
    .map(([name, text = '']) => ({ name, text, spec: undefined, value: undefined, isScalar: false }))
    .filter(({ name, text }) => !isPlainSetting({ name, spec: undefined, value: text }));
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
  const isMetadata = !spec?.isSecret && !resolved?.isSecret && looksSecret(name) && !isNamedAsSecret(name);
  if (!secret.trim() || (isMetadata && /^https?:\/\/[^?@]*$/.test(text))) return false;
  const isWord = FLAG.test(text) || (!spec?.isSecret && (isScalar || /^\d{1,5}$/.test(text)));
  // Redact a declared secret even if it looks like an ordinary word. A store's other values and the parts of JSON must
  // look unusual to count.
  const isWhole = secret === text && (spec?.isSecret || isNamedAsSecret(name)) && !isWord;
  const isMeant = isWhole || credentialsIn(text).includes(secret);
  return isMeant ? secret.trim().length > 3 && !FLAG.test(secret) : !EVERYDAY.test(secret.trim());
}
