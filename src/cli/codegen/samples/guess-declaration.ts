import { convert } from '../../../core/variables/convert';
import { isRefusal } from '../../../core/variables/spec';
import { v } from '../../../core/variables/v';
import { specOf } from '../../../core/variables/variable';
import { stringLiteral } from '../style';
import { FLAG_NAME, MAYBE_FLAG_NAME, seemsSecret, URL_NAME, URL_START } from './guess-secret';

export type Constant = string | number | boolean | null | undefined;

/** What running code needs of a variable. */
export interface Need {
  readonly type: 'string' | 'integer' | 'number' | 'boolean';
  readonly fallback: Constant;
  /** The code tells a blank from an unset variable. */
  readonly tellsBlank: boolean;
  /** A flag that the code compares with one text. `v.boolean()` would give other words, such as 1, a new meaning. */
  readonly comparison?: { readonly text: string; readonly isEqual: boolean };
  /** The code takes its fallback for 0 too, so 0 must not pass as a value. */
  readonly refusesZero?: boolean;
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

const PORT_NAME = /(?:^|_)PORT$/i;
const HOST_NAME = /(?:^|_)HOST(?:NAME)?$/i;
const EMAIL_NAME = /(?:^|_)EMAIL$/i;
/** Digits that name something, or whose unit would change with their type: jsonwebtoken reads 60 and '60' differently. */
const NO_NUMBER_NAME = /_ID$|VERSION|EXPIRES?_?IN$/i;
/** Node and common libraries read these from process.env themselves. */
const SHARED_NAME = /^(?:DEBUG|TZ)$/;

const FLAG_WORD = /^(?:true|false|yes|no|on|off)$/i;
const FLAG_DIGIT = /^[01]$/;
/** Longer runs of digits, and those with a leading zero, are identifiers. */
const INTEGER = /^-?(?:0|[1-9]\d{0,6})$/;
const DECIMAL = /^-?\d{1,6}\.\d{1,6}$/;
const URL_LIST = /,\s*[a-z]+:\/\//i;

function takesAll(type: Exclude<Type, 'urls'>, values: readonly string[]): boolean {
  const spec = specOf(v[type](), type);
  return values.every((text) => text === text.trim() && !isRefusal(convert(spec, text)));
}

const TEXT_TYPES = [
  ['url', URL_NAME],
  ['host', HOST_NAME],
  ['email', EMAIL_NAME],
] as const;

/** A narrower type than the code needs, where the name and the values agree on one. */
function neededType(name: string, values: readonly string[], type: Need['type']): Type {
  if (type === 'boolean') return type;
  if (type !== 'string') return PORT_NAME.test(name) && takesAll('port', values) ? 'port' : type;
  const named = TEXT_TYPES.find(([, pattern]) => pattern.test(name))?.[0];
  return named && values.length && takesAll(named, values) ? named : type;
}

/** With no code to go by, the values decide, or else the name. In doubt it is a string, which changes no value or unit. */
function likelyType(name: string, values: readonly string[], isSecret: boolean): Type {
  if (!values.length) {
    if (URL_NAME.test(name)) return 'url';
    if (isSecret) return 'string';
    return PORT_NAME.test(name) ? 'port' : FLAG_NAME.test(name) ? 'boolean' : 'string';
  }
  const areAll = (pattern: RegExp): boolean => values.every((text) => pattern.test(text));
  if (areAll(URL_START)) {
    const isList = values.some((text) => URL_LIST.test(text));
    const urls = isList ? values.flatMap((text) => text.split(/\s*,\s*/)) : values;
    return takesAll('url', urls) ? (isList ? 'urls' : 'url') : 'string';
  }
  if (isSecret) return 'string';
  if (PORT_NAME.test(name) && takesAll('port', values)) return 'port';
  if (areAll(FLAG_WORD) || (areAll(FLAG_DIGIT) && (FLAG_NAME.test(name) || MAYBE_FLAG_NAME.test(name))))
    return 'boolean';
  if (areAll(INTEGER) && !NO_NUMBER_NAME.test(name)) return 'integer';
  if (areAll(DECIMAL) && !NO_NUMBER_NAME.test(name)) return 'number';
  return neededType(name, values, 'string');
}

function typeCode(type: Type, need: Need | undefined): string {
  const { comparison, refusesZero } = need ?? {};
  if (comparison)
    return `v.string().transform((text) => text ${comparison.isEqual ? '===' : '!=='} ${stringLiteral(comparison.text)})`;
  if (refusesZero)
    return type === 'number' ? "v.number().check((value) => value !== 0, 'It must not be 0.')" : `v.${type}().min(1)`;
  return type === 'urls' ? 'v.array(v.url())' : `v.${type}()`;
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
  const isShared = !need && SHARED_NAME.test(name) && !texts.some((text) => FLAG_WORD.test(text));
  const type = need ? neededType(name, texts, need.type) : isShared ? 'string' : likelyType(name, texts, isSecret);
  // Any code can tell spaces from an unset variable.
  const allowsEmpty = need?.type === 'string' && values.some((text) => (text ? !text.trim() : need.tellsBlank));
  const code = [
    typeCode(type, need),
    allowsEmpty ? '.allowEmpty()' : '',
    presenceCode(evidence),
    isSecret ? '.secret()' : '',
    isShared ? '.exported()' : '',
    description ? `.describe(${stringLiteral(description)})` : '',
  ].join('');
  return { type, code, valueType: VALUE_TYPES[type], allowsEmpty, isSecret };
}
