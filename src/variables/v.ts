import { usageError } from '../errors/objenv-error';
import { isObject } from '../objects/objects';
import type { Spec } from './spec';
import { date } from './types/date';
import { duration } from './types/duration';
import { fromSchema, type StandardSchema } from './types/schema';
import { time, type TimeOfDay } from './types/time';
import type { VariableType } from './types/type';
import { specOf, Variable, type Declaration } from './variable';
import * as scalars from './types/scalars';
import * as structures from './types/structures';
import * as texts from './types/texts';

interface RecordOptions<Key, Value> {
  readonly keys?: Declaration<Key>;
  readonly values?: Declaration<Value>;
  /** Between pairs. Default: a comma. */
  readonly separator?: string;
  /** Between a key and its value. Default: a colon. */
  readonly assign?: string;
}

type RecordOf<Key extends PropertyKey, Value> = string extends Key
  ? Record<string, Value>
  : Partial<Record<Key, Value>>;

function declare<Result>(type: VariableType, more?: Partial<Spec>): Result {
  return new Variable(more ? { type, steps: [], ...more } : { type, steps: [] }) as Result;
}

/** JavaScript has no compiler to catch v.string({ default: 'x' }), a habit from other libraries. */
function plain<Result>(type: VariableType): () => Result {
  return (unexpected?: unknown) => {
    if (unexpected !== undefined)
      throw usageError(
        `The type for ${type.expected} takes no arguments. Chain modifiers, as in v.string().default('x').`,
      );
    return declare(type);
  };
}

function checked<Given extends object>(options: Given, ...known: string[]): Given {
  if (!isObject(options) || Object.keys(options).some((key) => !known.includes(key)))
    throw usageError(`This type takes only the options { ${known.join(', ')} }. Chain modifiers for the rest.`);
  return options;
}

/** A whole is secret if any part is. */
function composed<Result>(
  parts: readonly (Declaration | undefined)[],
  build: (...specs: Spec[]) => VariableType,
): Result {
  const specs = parts.map((part) => specOf(part ?? v.string(), 'A part of v.array(), v.record() or v.union()'));
  return declare({ ...build(...specs), parts: specs }, { isSecret: specs.some((spec) => spec.isSecret) });
}

/** The types of variables. Each is required until a modifier says otherwise. */
export const v = {
  /** Any text that is not blank, kept as it is. */
  string: plain<Variable<string>>(texts.string),
  /** `false` for any word that `boolean()` takes as false, otherwise the text. */
  stringOrFalse: plain<Variable<string | false>>(texts.stringOrFalse),
  /** true/false, yes/no, on/off, 1/0, enabled/disabled, t/f or y/n, in any case. */
  boolean: plain<Variable<boolean>>(scalars.boolean),
  integer: plain<Variable<number>>(scalars.integer),
  number: plain<Variable<number>>(scalars.number),
  port: plain<Variable<number>>(scalars.port),
  /** Milliseconds, from text such as `30s`, `1h30m` or `2 days`. */
  duration: plain<Variable<number, 'required', `${number}${string}`>>(duration),
  /** A date with an optional time, in UTC unless it has an offset. */
  date: plain<Variable<Date>>(date),
  time: plain<Variable<TimeOfDay>>(time),
  /** The URL's text, not normalised. */
  url: (options: texts.UrlOptions = {}): Variable<string> => declare(texts.url(checked(options, 'protocols'))),
  email: plain<Variable<string>>(texts.email),
  uuid: plain<Variable<string>>(texts.uuid),
  hex: plain<Variable<string>>(texts.hex),
  /** Any JSON. `Value` is taken on trust. */
  json: plain(structures.json) as <Value = unknown>() => Variable<Value>,
  path: (options: texts.PathOptions = {}): Variable<string> => declare(texts.path(checked(options, 'exists'))),
  /** One of the texts, in any case. */
  oneOf: <const Choices extends readonly string[]>(...choices: Choices): Variable<Choices[number]> =>
    declare(scalars.oneOf(choices)),
  /** `a, b, c`, or a JSON array. */
  array: <Item = string>(item?: Declaration<Item>, options: { readonly separator?: string } = {}): Variable<Item[]> =>
    composed([item], (spec) => structures.array(spec, checked(options, 'separator').separator || ',')),
  /** `a: 1, b: 2`, or a JSON object. */
  record: <Key extends string | number = string, Value = string>(
    options: RecordOptions<Key, Value> = {},
  ): Variable<RecordOf<Key, Value>> => {
    const { keys, values, separator, assign } = checked(options, 'keys', 'values', 'separator', 'assign');
    return composed([keys, values], (key, value) => structures.record(key, value, separator || ',', assign || ':'));
  },
  /** `a=1&b=2`. */
  query: plain<Variable<Record<string, string>>>(structures.query),
  /** The first of the types that accepts the text. */
  union: <Members extends readonly [Declaration, ...Declaration[]]>(
    ...members: Members
  ): Variable<Members[number]['~value']> => composed(members, (...specs) => structures.union(specs)),
  /** Hands the text to a synchronous Standard Schema, such as one from zod, valibot or arktype. */
  schema<Output>(schema: StandardSchema<Output>): Variable<Output> {
    if (!schema?.['~standard']) throw usageError('v.schema() takes a Standard Schema.');
    return declare(fromSchema(schema));
  },
  /** Must not be set. */
  forbidden: (reason?: string): Variable<undefined> =>
    declare(texts.string, reason ? { role: 'forbidden', description: reason } : { role: 'forbidden' }),
  /** Never read or checked: cancels a parent's declaration, or owns up to a key that another tool reads. */
  ignored: (): Variable<undefined> => declare(texts.string, { role: 'ignored' }),
};
