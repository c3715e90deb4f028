import { isOnlyAbout, looksSecret } from '../../secrets/secrecy';
import { convert } from '../../variables/convert';
import { isRefusal } from '../../variables/spec';
import { v } from '../../variables/v';
import { specOf } from '../../variables/variable';
import { stringLiteral } from './style';

export type Constant = string | number | boolean | null | undefined;

/** What running code needs of a variable. */
export interface Need {
  readonly type: 'string' | 'integer' | 'number' | 'boolean';
  readonly fallback: Constant;
  /** The code tells a blank from an unset variable. */
  readonly tellsBlank: boolean;
}

/** What is known of one variable. */
export interface Evidence {
  readonly name: string;
  readonly values: readonly string[];
  /** Missing where no code uses the declaration yet, so that a wrong guess breaks nothing. */
  readonly need?: Need;
  readonly isOptional?: boolean;
  /** Overrules what the name and the values suggest. */
  readonly isSecret?: boolean;
  readonly description?: string | undefined;
}

const VALUE_TYPES = {
  string: 'string',
  url: 'string',
  host: 'string',
  email: 'string',
  urls: 'string[]',
  port: 'number',
  integer: 'number',
  number: 'number',
  duration: 'number',
  boolean: 'boolean',
} as const;

type Type = keyof typeof VALUE_TYPES;

export interface Guess {
  readonly type: Type;
  /** Such as `v.port().default(3000)`. */
  readonly code: string;
  readonly valueType: (typeof VALUE_TYPES)[Type];
  readonly allowsEmpty: boolean;
  readonly isSecret: boolean;
}

/** What follows an object to read the variable from it. */
export function propertyAccess(name: string): string {
  return propertyKey(name) === name ? `.${name}` : `[${stringLiteral(name)}]`;
}

export function propertyKey(name: string): string {
  // A plain __proto__ key would set the prototype.
  return name === '__proto__' ? "['__proto__']" : /^[a-z_]\w*$/i.test(name) ? name : stringLiteral(name);
}

const SWITCH = /(?:^|_)(?:CORS|ALLOW|WITH|INCLUDE)_CREDENTIALS$|^(?:IS|USE|REQUIRE|SKIP)_/i;
/** Eight or more letters and digits in a row, with some of each. */
const RANDOM_PIECE = /(?=[a-z]*\d)(?=\d*[a-z])[a-z\d]{8}/i;

/** A name such as TOKEN_TTL or CORS_CREDENTIALS speaks of a secret and holds none, unless its value says otherwise. */
function isAboutSecret(name: string, sample: string): boolean {
  if (isOnlyAbout(name)) return !RANDOM_PIECE.test(sample);
  return /^(?:true|false)$/i.test(sample) || (SWITCH.test(name) && /^[01]?$/.test(sample));
}

const URL_NAME = /(?:^|_)UR[LI]$/i;
const URL_START = /^[a-z][a-z\d+]*:\/\//i;
const PORT_NAME = /(?:^|_)PORT$/i;
const SWITCH_NAME = /^(?:IS|ENABLE|DISABLE|USE|SKIP)_|_(?:ENABLED|DISABLED)$/;

/** How the tokens of GitHub, GitLab, Stripe and Slack start. */
const TOKEN_STARTS = [
  'ghp_',
  'github_pat_',
  'glpat-',
  'sk_live_',
  'xoxb-',
  'xoxp-',
  'https://hooks.slack.com/services/',
];
/** The password of a login with no scheme, as in user:password@host or Oracle's user/password@host. */
const BARE_LOGIN = /^[\w.-]+[:/]([^\s/@]+)@(?!sha256:)\w/;

function isCredential(sample: string): boolean {
  const start = TOKEN_STARTS.find((known) => sample.startsWith(known));
  return RANDOM_PIECE.test(start ? sample.slice(start.length) : (BARE_LOGIN.exec(sample)?.[1] ?? ''));
}

/** Going by its name, and by a value if there is one. */
export function holdsSecret(name: string, sample = ''): boolean {
  if (isCredential(sample)) return true;
  const words = name.replace(/([a-z\d])([A-Z])/g, '$1_$2');
  const isUrl = sample ? URL_START.test(sample) : URL_NAME.test(name);
  if (isUrl && (sample.includes('@') || /DATABASE|DB_|REDIS|MONGO|POSTGRES|AMQP/i.test(name))) return true;
  if (/^(?:Bearer|Basic) [\w.~+/=-]{8,}$/.test(sample) || /AUTH[A-Z]*_HEADER$/i.test(words)) return true;
  return (looksSecret(name) || /(?:^|_)(?:PIN|OTP|WEBHOOK)(?:$|_)/i.test(words)) && !isAboutSecret(words, sample);
}

export function seemsSecret({ name, values }: Evidence): boolean {
  const filled = values.filter(Boolean);
  return (filled.length ? filled : ['']).some((sample) => holdsSecret(name, sample));
}

function takesAll(type: Exclude<Type, 'urls'>, values: readonly string[]): boolean {
  const spec = specOf(v[type](), type);
  return values.every((text) => text === text.trim() && !isRefusal(convert(spec, text)));
}

const TEXT_TYPES = [
  ['url', URL_NAME],
  ['host', /(?:^|_)HOST(?:NAME)?$/i],
  ['email', /(?:^|_)EMAIL$/i],
] as const;

/** A narrower type than the code needs, where the name and the values agree on one. */
function neededType(name: string, values: readonly string[], type: Need['type']): Type {
  if (type === 'boolean') return type;
  if (type !== 'string') return PORT_NAME.test(name) && takesAll('port', values) ? 'port' : type;
  const named = TEXT_TYPES.find(([, pattern]) => pattern.test(name))?.[0];
  return named && values.length && takesAll(named, values) ? named : type;
}

/** With no code to go by, the values decide, or else the name. */
function likelyType(name: string, values: readonly string[], isSecret: boolean): Type {
  const areAll = (pattern: RegExp): boolean => values.length > 0 && values.every((text) => pattern.test(text));
  if (areAll(URL_START)) return values.some((text) => /,\s*[a-z]+:\/\//i.test(text)) ? 'urls' : 'url';
  if (!values.length && URL_NAME.test(name)) return 'url';
  if (isSecret) return 'string';
  if (PORT_NAME.test(name) && takesAll('port', values)) return 'port';
  if (values.length ? areAll(/^(?:true|false|yes|no|on|off)$/i) : SWITCH_NAME.test(name)) return 'boolean';
  // Longer runs of digits, and those with a leading zero, are identifiers.
  if (areAll(/^-?(?:0|[1-9]\d{0,6})$/) && !/_ID$|VERSION/i.test(name)) return 'integer';
  if (areAll(/^-?\d{1,6}\.\d{1,6}$/) && !/VERSION/i.test(name)) return 'number';
  if (/TIMEOUT|TTL|INTERVAL|DELAY|DURATION|EXPIR/i.test(name) && values.length && takesAll('duration', values))
    return 'duration';
  return neededType(name, values, 'string');
}

function presenceCode({ need, isOptional }: Evidence): string {
  const fallback = need?.fallback;
  if (fallback === undefined) return need || isOptional ? '.optional()' : '';
  return `.default(${typeof fallback === 'string' ? stringLiteral(fallback) : String(fallback)})`;
}

/** The one way from evidence to a declaration, for `migrate`, `init --from` and `extract --declarations`. */
export function guessDeclaration(evidence: Evidence): Guess {
  const { name, values, need, description, isSecret = seemsSecret(evidence) } = evidence;
  const texts = [...values.filter(Boolean), ...(need?.fallback === undefined ? [] : [String(need.fallback)])];
  // Node and common libraries read these from process.env themselves.
  const isShared = !need && /^(?:DEBUG|TZ)$/.test(name) && !texts.some((text) => /^(?:true|false)$/i.test(text));
  const type = need ? neededType(name, texts, need.type) : isShared ? 'string' : likelyType(name, texts, isSecret);
  // Any code can tell spaces from an unset variable.
  const allowsEmpty = need?.type === 'string' && values.some((text) => (text ? !text.trim() : need.tellsBlank));
  const code = [
    type === 'urls' ? 'v.array(v.url())' : `v.${type}()`,
    allowsEmpty ? '.allowEmpty()' : '',
    presenceCode(evidence),
    isSecret ? '.secret()' : '',
    isShared ? '.exported()' : '',
    description ? `.describe(${stringLiteral(description)})` : '',
  ].join('');
  return { type, code, valueType: VALUE_TYPES[type], allowsEmpty, isSecret };
}
