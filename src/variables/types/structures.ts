import { isText, isWrappedInQuotes } from '../../objects/objects';
import type { Disk } from '../../platform/platform';
import { convert, textOf, type Spec } from '../spec';
import { isRefusal, refuse, type Refusal, type VariableType } from './type';

export const json: VariableType = {
  expected: 'JSON',
  format: (value) => JSON.stringify(value),
  parse(text) {
    try {
      const value: unknown = JSON.parse(text);
      const numbers = /\d{16}/.test(text)
        ? text
            .replace(/\\./g, '')
            .replace(/"[^"]*"/g, '')
            .match(/[\d.eE+-]+/g)
        : null;
      return numbers?.some((number) => /^-?\d+$/.test(number) && !Number.isSafeInteger(+number))
        ? refuse('An integer in it is too large to hold exactly. Put it in quotes.')
        : value;
    } catch {
      // The engine's own error quotes the input.
      return refuse('JSON needs double quotes around names and texts, and no comma at the end.');
    }
  },
};

/** Trimmed pieces that are not blank. A backslash makes a separator part of its piece. */
function split(text: string, separator: string): string[] {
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

function convertAll(spec: Spec, items: readonly unknown[], disk: Disk | undefined, noun: string): unknown[] | Refusal {
  const values: unknown[] = [];
  for (const item of items) {
    // As texts, 1.10 would become 1.1 and null would become a word.
    const isAltered = spec.type.isText && (item === null || (typeof item === 'number' && !Number.isInteger(item)));
    const value = isAltered
      ? refuse('Put it in quotes.')
      : convert(spec, isText(item) ? item : JSON.stringify(item), disk);
    if (isRefusal(value))
      return { ...value, hint: `${noun} ${values.length + 1} is not valid. ${value.hint ?? ''}`.trim() };
    values.push(value);
  }
  return values;
}

function formatAll(spec: Spec, values: readonly unknown[]): string[] | undefined {
  const texts = values.map((value) => textOf(spec, value));
  return texts.every(isText) ? texts : undefined;
}

export function array(item: Spec, separator: string): VariableType<unknown[]> {
  return {
    expected: `a list, split at ${JSON.stringify(separator)}, each ${item.type.expected}`,
    format(values) {
      const texts = isText(values) ? split(values, separator) : formatAll(item, values);
      const joined = texts?.join(separator);
      const isPlain = joined && joined[0] !== '[' && JSON.stringify(split(joined, separator)) === JSON.stringify(texts);
      return isPlain ? joined : JSON.stringify(texts);
    },
    parse(text, disk) {
      const parsed = text[0] === '[' && json.parse(text, disk);
      if (Array.isArray(parsed)) return convertAll(item, parsed, disk, 'Item');
      const pieces = split(text, separator);
      // Brackets around one item are text, as in [::1]. Around the list, or with quotes, they were meant as JSON.
      if (parsed && (!pieces[0]?.includes(']') || /^\[\s*(?:["']|-?\d{16})/.test(text))) return parsed as Refusal;
      return isWrappedInQuotes(text) ? refuse() : convertAll(item, pieces, disk, 'Item');
    },
  };
}

function fromPairs(keys: readonly unknown[], values: readonly unknown[]): Record<string, unknown> | Refusal {
  if (new Set(keys).size < keys.length) return refuse('A key appears twice.');
  return Object.fromEntries(keys.map((key, index) => [key, values[index]])) as Record<string, unknown>;
}

export function record(
  key: Spec,
  value: Spec,
  separator: string,
  assign: string,
): VariableType<Record<string, unknown>> {
  return {
    expected: `key${assign}value pairs, split at ${JSON.stringify(separator)}, each key ${key.type.expected} and value ${value.type.expected}`,
    format(pairs) {
      const texts = formatAll(value, Object.values(pairs));
      return isText(pairs) ? pairs : texts && JSON.stringify(fromPairs(Object.keys(pairs), texts));
    },
    parse(text, disk) {
      let pairs: [string, unknown][] = [];
      if (text[0] === '{') {
        const parsed = json.parse(text, disk);
        if (isRefusal(parsed)) return parsed;
        pairs = Object.entries(parsed as object);
      } else {
        if (isWrappedInQuotes(text)) return refuse();
        for (const piece of split(text, separator)) {
          const at = piece.indexOf(assign);
          if (at < 1) return refuse(`Pair ${pairs.length + 1} is not key${assign}value.`);
          pairs.push([piece.slice(0, at).trim(), piece.slice(at + assign.length).trim()]);
        }
      }
      const keys = convertAll(
        key,
        pairs.map((pair) => pair[0]),
        disk,
        'Key',
      );
      const values = convertAll(
        value,
        pairs.map((pair) => pair[1]),
        disk,
        'Value',
      );
      return isRefusal(keys) ? keys : isRefusal(values) ? values : fromPairs(keys, values);
    },
  };
}

export const query: VariableType<Record<string, unknown>> = {
  expected: 'a query such as a=1&b=2',
  format: (pairs) => `${new URLSearchParams(pairs as Record<string, string>)}`,
  parse(text) {
    const pairs = new URLSearchParams(text);
    if (isWrappedInQuotes(text) || [...pairs].join().includes('\uFFFD')) return refuse('Percent-encode it as UTF-8.');
    return fromPairs([...pairs.keys()], [...pairs.values()]);
  },
};

export function union(members: readonly Spec[]): VariableType {
  return {
    expected: members.map(({ type }) => type.expected).join(', or '),
    isScalar: members.every(({ type }) => type.isScalar),
    keepsSpaces: true,
    format(value) {
      const same = JSON.stringify(value);
      const texts = members.map((member) => textOf(member, value));
      const exact = texts.find(
        (text, index) => text !== undefined && JSON.stringify(convert(members[index]!, text, undefined)) === same,
      );
      return exact ?? (texts.every(isText) ? texts[0] : undefined);
    },
    parse(text, disk) {
      for (const member of members) {
        const value = convert(member, text, disk);
        if (!isRefusal(value)) return value;
      }
      return refuse();
    },
  };
}
