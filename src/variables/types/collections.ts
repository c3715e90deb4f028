import type { Disk } from '../../platform/platform';
import { isWrappedInQuotes } from '../../util/characters';
import { isString } from '../../util/objects';
import { convert, textOf } from '../convert';
import { isRefusal, refuse, type Refusal, type Spec, type VariableType } from '../spec';
import type { Declaration } from '../variable';
import { json } from './json';

/** Trimmed pieces that are not blank. A backslash makes a separator part of its piece. */
export function splitItems(text: string, separator: string): string[] {
  const pieces: string[] = [];
  let carried = '';
  const parts = text.split(separator);
  parts.forEach((part, index) => {
    if (part.endsWith('\\') && index < parts.length - 1) {
      carried += part.slice(0, -1) + separator;
    } else {
      pieces.push((carried + part).trim());
      carried = '';
    }
  });
  return pieces.filter(Boolean);
}

/** `item` is a piece of text, or a value out of JSON. */
function convertItem(spec: Spec, item: unknown, disk: Disk | undefined): unknown {
  if (isString(item)) return convert(spec, item, disk);
  // Converting these to strings would change them: 1.10 would become 1.1, and null would become "null".
  const wouldChange = item === null || (typeof item === 'number' && !Number.isInteger(item));
  return spec.type.isText && wouldChange ? refuse('Put it in quotes.') : convert(spec, JSON.stringify(item), disk);
}

export function convertItems(
  spec: Spec,
  items: readonly unknown[],
  disk: Disk | undefined,
  noun: string,
): unknown[] | Refusal {
  const values: unknown[] = [];
  for (const item of items) {
    const value = convertItem(spec, item, disk);
    if (isRefusal(value))
      return { ...value, hint: `${noun} ${values.length + 1} is not valid. ${value.hint ?? ''}`.trim() };
    values.push(value);
  }
  return values;
}

export function formatItems(spec: Spec, values: readonly unknown[]): string[] | undefined {
  const texts = values.map((value) => textOf(spec, value));
  return texts.every(isString) ? texts : undefined;
}

export function fromPairs(keys: readonly unknown[], values: readonly unknown[]): Record<string, unknown> | Refusal {
  if (new Set(keys).size < keys.length) return refuse('A key appears twice.');
  return Object.fromEntries(keys.map((key, index) => [key, values[index]])) as Record<string, unknown>;
}

/** Whether a list was probably meant as JSON. Brackets around a single item are plain text, as in [::1]. */
function wasMeantAsJson(text: string, firstPiece: string | undefined): boolean {
  return !firstPiece?.includes(']') || /^\[\s*(?:["']|-?\d{16})/.test(text);
}

export function array(item: Spec, separator: string): VariableType<unknown[]> {
  return {
    expected: `a list, split at ${JSON.stringify(separator)}, each ${item.type.expected}`,
    gives: 'a list',
    unit: 'item',
    format(values) {
      const texts = isString(values) ? splitItems(values, separator) : formatItems(item, values);
      const asJson = JSON.stringify(texts);
      const joined = texts?.join(separator);
      const readsBack =
        joined &&
        !joined.startsWith('[') &&
        !isWrappedInQuotes(joined) &&
        JSON.stringify(splitItems(joined, separator)) === asJson;
      return readsBack ? joined : asJson;
    },
    parse(text, disk) {
      if (isWrappedInQuotes(text)) return refuse();
      const pieces = splitItems(text, separator);
      if (text.startsWith('[')) {
        const parsed = json.parse(text);
        if (Array.isArray(parsed)) return convertItems(item, parsed, disk, 'Item');
        if (wasMeantAsJson(text, pieces[0])) return parsed as Refusal;
      }
      return convertItems(item, pieces, disk, 'Item');
    },
  };
}

export interface RecordOptions<Key, Value> {
  readonly keys?: Declaration<Key>;
  readonly values?: Declaration<Value>;
  /** Between pairs. Default: a comma. */
  readonly separator?: string;
  /** Between a key and its value. Default: a colon. */
  readonly assign?: string;
}

export type RecordOf<Key extends PropertyKey, Value> = string extends Key
  ? Record<string, Value>
  : Partial<Record<Key, Value>>;

function splitPairs(text: string, separator: string, assign: string): [string, unknown][] | Refusal {
  if (isWrappedInQuotes(text)) return refuse();
  if (text.startsWith('{')) {
    const parsed = json.parse(text);
    return isRefusal(parsed) ? parsed : Object.entries(parsed as object);
  }
  const pairs: [string, unknown][] = [];
  for (const piece of splitItems(text, separator)) {
    const at = piece.indexOf(assign);
    if (at < 1) return refuse(`Pair ${pairs.length + 1} is not key${assign}value.`);
    pairs.push([piece.slice(0, at).trim(), piece.slice(at + assign.length).trim()]);
  }
  return pairs;
}

export function record(key: Spec, value: Spec, separator: string, assign: string): VariableType<object> {
  return {
    expected: `key${assign}value pairs, split at ${JSON.stringify(separator)}, each key ${key.type.expected} and value ${value.type.expected}`,
    gives: 'an object',
    format(pairs) {
      if (isString(pairs)) return pairs;
      const texts = formatItems(value, Object.values(pairs));
      return texts && JSON.stringify(fromPairs(Object.keys(pairs), texts));
    },
    parse(text, disk) {
      const pairs = splitPairs(text, separator, assign);
      if (isRefusal(pairs)) return pairs;
      const column = (index: number): unknown[] => pairs.map((pair) => pair[index]);
      const keys = convertItems(key, column(0), disk, 'Key');
      if (isRefusal(keys)) return keys;
      const values = convertItems(value, column(1), disk, 'Value');
      return isRefusal(values) ? values : fromPairs(keys, values);
    },
  };
}

export const query: VariableType<Record<string, unknown>> = {
  expected: 'a query such as a=1&b=2',
  gives: 'an object',
  format: (pairs) => `${new URLSearchParams(pairs as Record<string, string>)}`,
  parse(text) {
    const pairs = new URLSearchParams(text);
    if (isWrappedInQuotes(text) || [...pairs].join().includes('\uFFFD')) return refuse('Percent-encode it as UTF-8.');
    return fromPairs([...pairs.keys()], [...pairs.values()]);
  },
};
