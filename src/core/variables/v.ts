import { isObject } from '../base/objects';
import { usageError } from '../base/thrown';
import type { Spec, VariableType } from './spec';
import { boolean } from './types/boolean';
import { array, query, record, type RecordOf, type RecordOptions } from './types/collections';
import { date, time, type TimeOfDay } from './types/date';
import { duration } from './types/duration';
import { email, mailbox } from './types/email';
import { host } from './types/host';
import { json } from './types/json';
import { bytes, integer, number, port, type DeclarePort, type PortOptions } from './types/number';
import { path, type PathOptions } from './types/path';
import { pem } from './types/pem';
import { schemaSpec, type SchemaOptions, type StandardSchema } from './types/schema';
import { hex, oneOf, string, stringOrFalse, uuid } from './types/string';
import { union } from './types/union';
import { url, type UrlOptions } from './types/url';
import { specOf, Variable, type Declaration } from './variable';

export function declare<Result>(type: VariableType, more?: Partial<Spec>): Result {
  return new Variable({ type, steps: [], ...more }) as Result;
}

/** JavaScript has no compiler to catch v.string({ default: 'x' }), a habit from other libraries. */
export function withoutOptions<Result>(type: VariableType): () => Result {
  return (unexpected?: unknown) => {
    if (unexpected !== undefined)
      throw usageError(
        `The type for ${type.expected} takes no arguments. Chain modifiers, as in v.string().default('x').`,
      );
    return declare(type);
  };
}

export function onlyOptions<Given extends object>(options: Given, ...known: string[]): Given {
  if (!isObject(options) || Object.keys(options).some((key) => !known.includes(key)))
    throw usageError(`This type takes only the options { ${known.join(', ')} }. Chain modifiers for the rest.`);
  return options;
}

/** A type that is built from others, each text unless it is given. The whole is secret if any part is. */
export function composed<Result>(
  parts: readonly (Declaration | undefined)[],
  build: (...specs: Spec[]) => VariableType,
): Result {
  const specs = parts.map((part) => specOf(part ?? declare(string), 'A part of v.array(), v.record() or v.union()'));
  return declare({ ...build(...specs), parts: specs }, { isSecret: specs.some((spec) => spec.isSecret) });
}

/**
 * The types of variables. A variable is required until a modifier such as `optional()` or `default()` says otherwise. A
 * value that its type refuses is reported at start-up. Wrong arguments throw an ObjenvError at once.
 * @example
 * const vars = readVariables({
 *   PORT: v.port().default(3000),
 *   DATABASE_URL: v.url({ protocols: ['postgres'] }).secret(),
 *   LOG_LEVEL: v.oneOf('debug', 'info').optional(),
 * });
 */
export const v = {
  /** Any text that is not blank, kept as it is. */
  string: withoutOptions<Variable<string>>(string),
  /** `false` for any word that `boolean()` takes as false, otherwise the text. */
  stringOrFalse: withoutOptions<Variable<string | false>>(stringOrFalse),
  /** A boolean, from true/false, yes/no, on/off, 1/0, enabled/disabled, t/f or y/n, in any case. */
  boolean: withoutOptions<Variable<boolean>>(boolean),
  /** A whole number, such as `42` or `1_000`. Bound it with `min()` and `max()`. */
  integer: withoutOptions<Variable<number>>(integer),
  /** A finite decimal number, such as `0.25` or `1e3`. */
  number: withoutOptions<Variable<number>>(number),
  /** A port from 0 to 65535. With `{ pipe: true }`, a Windows named pipe is allowed too. */
  port: ((options: PortOptions = {}) => declare(port(onlyOptions(options, 'pipe')))) as DeclarePort,
  /** A number of bytes, from text such as `1024`, `100mb` or `512Mi`. Units are powers of 1,024. */
  bytes: withoutOptions<Variable<number, 'required', `${number}${string}`>>(bytes),
  /** Milliseconds, from text such as `30s`, `1h30m` or `2 days`. */
  duration: withoutOptions<Variable<number, 'required', `${number}${string}`>>(duration),
  /** A date with an optional time, in UTC unless it has an offset. */
  date: withoutOptions<Variable<Date>>(date),
  /** A time of day, such as `14:30` or `2:30 pm`, as an object with its hour, minute and second. */
  time: withoutOptions<Variable<TimeOfDay>>(time),
  /** A URL with a protocol, as text. It is not normalised unless `trailingSlash` is given. */
  url: (options: UrlOptions = {}): Variable<string> => declare(url(onlyOptions(options, 'protocols', 'trailingSlash'))),
  /** A host name or an IP address. */
  host: withoutOptions<Variable<string>>(host),
  /** An email address without a display name. */
  email: withoutOptions<Variable<string>>(email),
  /** An email address, with or without a display name. */
  mailbox: withoutOptions<Variable<string>>(mailbox),
  /** PEM blocks with their line ends restored. One with a private key is masked. */
  pem: withoutOptions<Variable<string>>(pem),
  /** A UUID, as text. */
  uuid: withoutOptions<Variable<string>>(uuid),
  /** Hexadecimal digits, as text. */
  hex: withoutOptions<Variable<string>>(hex),
  /** Any JSON value. The type `Value` is not checked, so use `check()` or a schema if the shape matters. */
  json: withoutOptions(json) as <Value = unknown>() => Variable<Value>,
  /** A path in the file system, as text. With `exists`, the file or folder must be there at start-up. */
  path: (options: PathOptions = {}): Variable<string> => declare(path(onlyOptions(options, 'exists'))),
  /** One of the strings, in any case. */
  oneOf: <const Choices extends readonly string[]>(...choices: Choices): Variable<Choices[number]> =>
    declare(oneOf(choices)),
  /** A list, from `a, b, c` or a JSON array. `item` is the type of each item, as in `v.array(v.port())`. */
  array: <Item = string>(item?: Declaration<Item>, options: { readonly separator?: string } = {}): Variable<Item[]> =>
    composed([item], (spec) => array(spec, onlyOptions(options, 'separator').separator || ',')),
  /** An object, from `a: 1, b: 2` or a JSON object. The options give the types of its keys and values. */
  record: <Key extends string | number = string, Value = string>(
    options: RecordOptions<Key, Value> = {},
  ): Variable<RecordOf<Key, Value>> => {
    const { keys, values, separator, assign } = onlyOptions(options, 'keys', 'values', 'separator', 'assign');
    return composed([keys, values], (key, value) => record(key, value, separator || ',', assign || ':'));
  },
  /** An object of strings, from a query string such as `a=1&b=2`. */
  query: withoutOptions<Variable<Record<string, string>>>(query),
  /** The first of the types that accepts the text. */
  union: <Members extends readonly [Declaration, ...Declaration[]]>(
    ...members: Members
  ): Variable<Members[number]['~value']> => composed(members, (...specs) => union(specs)),
  /** Hands the text to a synchronous Standard Schema, such as one from zod, valibot or arktype. */
  schema: <Output>(schema: StandardSchema<Output>, options: SchemaOptions = {}): Variable<Output> =>
    new Variable(schemaSpec(schema, !!onlyOptions(options, 'whenUnset').whenUnset)),
  /** A variable that must not be set. If it is, the start fails, and the error shows `reason`. */
  forbidden: (reason?: string): Variable<undefined> =>
    declare(string, reason ? { role: 'forbidden', description: reason } : { role: 'forbidden' }),
  /**
   * A variable that is never read or checked. Use it to cancel a parent's declaration, or to declare a key that another
   * tool reads.
   */
  ignored: (): Variable<undefined> => declare(string, { role: 'ignored' }),
};
