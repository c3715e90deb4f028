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

/** `apiKey`, `api-key` and `api.key` are `API_KEY`. */
function inCapitals(name: string): string {
  const parted = name === name.toUpperCase() ? name : name.replace(/([a-z\d])([A-Z])/g, '$1_$2').toUpperCase();
  return parted.replaceAll('-', '_').replaceAll('.', '_');
}

function endsInAny(name: string, endings: readonly string[]): boolean {
  return endings.some((ending) => name.endsWith(ending));
}

/** `KEY2` is one too, but not the `KEY` of `KEY_PREFIX`. */
function isSecretWord(word: string, next: string | undefined): boolean {
  const stem = SECRET_WORDS.findLast((known) => word.startsWith(known));
  if (!stem || !/^\d*$/.test(word.slice(stem.length))) return false;
  return !(word.includes('KEY') && word === stem && next?.startsWith('PREFIX'));
}

/** Whether a value under this name is masked. It errs on the safe side, so `TOKEN_TTL` is masked too. */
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
  const endsSo = ABOUT_WORDS.some((group) => group.split(' ').includes(words.at(-1)!)) || endsInAny(name, DATA_KEYS);
  return endsSo || words.some((word) => RULE_WORDS.includes(word));
}

/** Whether a name says that its value is a secret. */
export function isNamedAsSecret(name: string): boolean {
  return looksSecret(name) && !isOnlyAbout(name);
}

export function isSurelySecret(name: string): boolean {
  return endsInAny(name.toUpperCase(), SURE_ENDINGS);
}
