import { usageError } from '../common/errors';
import type { Spec } from './spec';
import * as scalars from './types/scalars';
import * as structures from './types/structures';
import * as texts from './types/texts';
import * as times from './types/times';
import type { VariableType } from './types/type';
import { specOf, Variable, type Declaration } from './variable';

interface RecordOptions<Key, Value> {
  readonly keys?: Declaration<Key>;
  readonly values?: Declaration<Value>;
  /** Between pairs. Default: a comma. */
  readonly separator?: string;
  /** Between a key and its value. Default: a colon. */
  readonly assign?: string;
}

type RecordOf<Key extends PropertyKey, Value> = string extends Key ? Record<string, Value> : Partial<Record<Key, Value>>;

function declare<Result>(type: VariableType, more?: Partial<Spec>): Result {
  return new Variable(more ? { type, steps: [], ...more } : { type, steps: [] }) as Result;
}

/** A whole is secret if any part is. */
function composed<Result>(parts: readonly (Declaration | undefined)[], build: (...specs: Spec[]) => VariableType): Result {
  const specs = parts.map((part) => specOf(part ?? v.string(), 'A part of v.array(), v.record() or v.union()'));
  return declare(build(...specs), { isSecret: specs.some((spec) => spec.isSecret) });
}

/** The types of variables. Each is required until a modifier says otherwise. */
export const v = {
  /** Any text that is not blank, kept as it is. */
  string: (): Variable<string> => declare(texts.string),
  /** `false` for any word that `boolean()` takes as false, otherwise the text. */
  stringOrFalse: (): Variable<string | false> => declare(texts.stringOrFalse),
  /** true/false, yes/no, on/off, 1/0, enabled/disabled, t/f or y/n, in any case. */
  boolean: (): Variable<boolean> => declare(scalars.boolean),
  integer: (): Variable<number> => declare(scalars.integer),
  number: (): Variable<number> => declare(scalars.number),
  port: (): Variable<number> => declare(scalars.port),
  /** Milliseconds, from text such as `30s`, `1h30m` or `2 days`. */
  duration: (): Variable<number, 'required', `${number}${string}`> => declare(times.duration),
  /** A date with an optional time, in UTC unless it has an offset. */
  date: (): Variable<Date> => declare(times.date),
  time: (): Variable<times.TimeOfDay> => declare(times.time),
  /** The URL's text, not normalised. */
  url: (options: texts.UrlOptions = {}): Variable<string> => declare(texts.url(options)),
  email: (): Variable<string> => declare(texts.email),
  uuid: (): Variable<string> => declare(texts.uuid),
  hex: (): Variable<string> => declare(texts.hex),
  /** Any JSON. `Value` is taken on trust. */
  json: <Value = unknown>(): Variable<Value> => declare(structures.json),
  path: (options: texts.PathOptions = {}): Variable<string> => declare(texts.path(options)),
  /** One of the texts, in any case. */
  oneOf: <const Choices extends readonly string[]>(...choices: Choices): Variable<Choices[number]> => declare(scalars.oneOf(choices)),
  /** `a, b, c`, or a JSON array. */
  array: <Item = string>(item?: Declaration<Item>, { separator }: { readonly separator?: string } = {}): Variable<Item[]> =>
    composed([item], (spec) => structures.array(spec, separator || ',')),
  /** `a: 1, b: 2`, or a JSON object. */
  record: <Key extends string | number = string, Value = string>({ keys, values, separator, assign }: RecordOptions<Key, Value> = {}): Variable<RecordOf<Key, Value>> =>
    composed([keys, values], (key, value) => structures.record(key, value, separator || ',', assign || ':')),
  /** `a=1&b=2`. */
  query: (): Variable<Record<string, string>> => declare(structures.query),
  /** The first of the types that accepts the text. */
  union: <Members extends readonly [Declaration, ...Declaration[]]>(...members: Members): Variable<Members[number]['~value']> =>
    composed(members, (...specs) => structures.union(specs)),
  /** Hands the text to a synchronous Standard Schema, such as one from zod, valibot or arktype. */
  schema<Output>(schema: structures.StandardSchema<Output>): Variable<Output> {
    if (!schema?.['~standard']) throw usageError('v.schema() takes a Standard Schema.');
    return declare(structures.schema(schema));
  },
  /** Must not be set. */
  forbidden: (reason?: string): Variable<undefined> => declare(texts.string, reason ? { role: 'forbidden', description: reason } : { role: 'forbidden' }),
  /** Never read or checked: cancels a parent's declaration, or owns up to a key that another tool reads. */
  ignored: (): Variable<undefined> => declare(texts.string, { role: 'ignored' }),
};
