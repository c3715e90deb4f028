// What a name says about its value.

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

/**
 * The endings that leave no doubt, with any qualifier, as in `SECRET_KEY_BASE`. `TOKEN_SYMBOL` and `STRIPE_KEY` are only
 * guesses. The first group never goes to a browser, unlike some API keys and tokens.
 */
const SURE_ENDING =
  /(?:(SECRETS?|PASSWORD|PASSWD|PASSPHRASE|_PASS|_PWD?|(?:SECRET|SECRET_ACCESS|PRIVATE|SIGNING|ENCRYPTION|MASTER|ADMIN|SERVICE_ROLE)_?KEYS?)|_TOKEN|_SALT|_DSN|_CREDENTIALS?|(?:API|ACCESS)_?KEYS?)(?:_?\d+|_(?:V\d+|OLD|NEW|PREVIOUS|NEXT|BASE|BASE64|B64|HEX))?$/;

/** `apiKey`, `api-key` and `api.key` are `API_KEY`. */
function inCapitals(name: string): string {
  const parted = name === name.toUpperCase() ? name : name.replace(/([a-z\d])([A-Z])/g, '$1_$2').toUpperCase();
  return parted.replaceAll('-', '_').replaceAll('.', '_');
}

/**
 * `about` speaks of a secret, as `TOKEN_STORE` does. `guess` may be a secret's name, and `sure` is one. `server` is
 * sure, and rules out a key that is made for browsers.
 */
export type NameSign = 'none' | 'about' | 'guess' | 'sure' | 'server';

export function signOfName(written: string): NameSign {
  const name = inCapitals(written);
  if (!SECRET_NAME.test(name)) return 'none';
  const words = name.split('_');
  const endsIn = (ending: string): boolean => name.endsWith(ending);
  const sure = SURE_ENDING.exec(`_${name}`);
  if (sure?.[1]) return 'server';
  const hasRuleWord = words.some((word) => RULE_WORDS.includes(word));
  if (sure && (!hasRuleWord || /API_?KEY$|(?:API|ACCESS|AUTH)_TOKEN$/.test(name))) return 'sure';
  const hasMetadataSuffix =
    METADATA_SUFFIXES.some((group) => group.split(' ').includes(words.at(-1) ?? '')) || DATA_KEYS.some(endsIn);
  return (hasRuleWord || hasMetadataSuffix) && !SECRETS_WITH_METADATA_SUFFIX.some(endsIn) ? 'about' : 'guess';
}

/** Whether bundlers publish a variable of this name. */
export function hasBrowserPrefix(name: string): boolean {
  return /^(?:NEXT_PUBLIC|VITE|PUBLIC)_/.test(name);
}
