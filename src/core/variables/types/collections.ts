import { isWrappedInQuotes } from '../../base/characters';
import { hasJsonNumber } from '../../base/json';
import { isString } from '../../base/objects';
import type { Disk } from '../../base/platform/interfaces';
import { convert, textOf } from '../convert';
import { isRefusal, refuse, type Refusal, type Spec, type VariableType } from '../spec';
import type { Declaration } from '../variable';
import { json } from './json';

/** A drive, a relative path or a share, as Windows writes them. */
const WINDOWS_PATH = /(?:^|[\s:=])(?:[a-z]:|\.\.?|\\\\[\w.$-]+)\\/i;

/** Trimmed pieces that are not blank. A backslash makes a separator part of its piece, except at the end of a folder. */
function splitItems(text: string, separator: string): string[] {
  const pieces: string[] = [];
  let carried = '';
  const parts = text.split(separator);
  parts.forEach((part, index) => {
    if (part.endsWith('\\') && index < parts.length - 1 && !WINDOWS_PATH.test(part)) {
      carried += part.slice(0, -1) + separator;
    } else {
      pieces.push((carried + part).trim());
      carried = '';
    }
  });
  return pieces.filter(Boolean);
}

/** In `tools\bin\;lib`, the last backslash may end a folder or escape the separator. */
function unclearBackslash(text: string, separator: string): Refusal | undefined {
  const isUnclear = (part: string): boolean =>
    part.endsWith('\\') && part.slice(0, -1).includes('\\') && !WINDOWS_PATH.test(part);
  return text.includes('\\') && text.split(separator).slice(0, -1).some(isUnclear)
    ? refuse('A backslash before its separator may end a folder, or escape the separator. Write it as JSON.')
    : undefined;
}

function holdsText({ type }: Spec): boolean {
  return !!(type.isText || type.schema || type.parts?.some(holdsText));
}

/** Parses JSON whose items go to this declaration. As text, 1.10 would become 1.1. */
function parseJsonFor(item: Spec, text: string): unknown {
  const parsed = json.parse(text);
  const wouldChange =
    !isRefusal(parsed) && holdsText(item) && hasJsonNumber(text, (written) => `${Number(written)}` !== written);
  return wouldChange ? refuse('A number in it would change as text. Put it in quotes.') : parsed;
}

/** `item` is a piece of text, or a value out of JSON. */
function convertItem(spec: Spec, item: unknown, disk: Disk | undefined): unknown {
  if (isString(item)) return convert(spec, item, disk);
  // A fraction may be a version that a tool has already shortened, and null would become "null".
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
  return !firstPiece?.includes(']') || /^\[(?:\s*(?:["'[{]|-?\d+\.?\d*(?:e\d+)?\s*\]$)|[^\]]* [^\]]*\]$)/.test(text);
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
        const parsed = parseJsonFor(item, text);
        if (Array.isArray(parsed)) return convertItems(item, parsed, disk, 'Item');
        if (wasMeantAsJson(text, pieces[0])) return parsed as Refusal;
      }
      if (/^[{(]/.test(text) && !/[})]/.test(pieces[0] ?? '') && pieces.length > 1)
        return refuse('Its separator stands inside brackets. Leave those out, or write it as a JSON array.');
      return unclearBackslash(text, separator) ?? convertItems(item, pieces, disk, 'Item');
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

/** Whether a pair was cut from text of another form: a list, JSON, a URL, or pairs with the other sign between them. */
function isOfAnotherForm(key: string, rest: string, assign: string): boolean {
  return (
    /^["'[({]|^map\[/.test(key) ||
    (assign === ':' ? key.includes('=') || rest.startsWith('//') : /:(?: |\/\/)/.test(key))
  );
}

function splitPairs(text: string, value: Spec, separator: string, assign: string): [string, unknown][] | Refusal {
  if (isWrappedInQuotes(text)) return refuse();
  if (text.startsWith('{')) {
    const parsed = parseJsonFor(value, text);
    return isRefusal(parsed) ? parsed : Object.entries(parsed as object);
  }
  const pairs: [string, unknown][] = [];
  for (const piece of splitItems(text, separator)) {
    const at = piece.indexOf(assign);
    if (at < 1 || isOfAnotherForm(piece.slice(0, at), piece.slice(at + assign.length), assign))
      return refuse(
        `Pair ${pairs.length + 1} is not key${assign}value. Write it so, or as a JSON object, or pass the option assign.`,
      );
    pairs.push([piece.slice(0, at).trim(), piece.slice(at + assign.length).trim()]);
  }
  return unclearBackslash(text, separator) ?? pairs;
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
      const pairs = splitPairs(text, value, separator, assign);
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
    if (/^[[{]|^[^=&]*(?::\/\/|: )/.test(text) || (!text.includes('=') && /[:,]/.test(text)))
      return refuse('It has another form, such as JSON, a list or a whole URL. Give only what follows the ?.');
    const pairs = new URLSearchParams(text);
    if (isWrappedInQuotes(text) || [...pairs].join().includes('\uFFFD')) return refuse('Percent-encode it as UTF-8.');
    return fromPairs([...pairs.keys()], [...pairs.values()]);
  },
};
