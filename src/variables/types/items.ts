import { isText } from '../../objects/objects';
import type { Disk } from '../../platform/platform';
import { convert, textOf } from '../convert';
import { isRefusal, refuse, type Refusal } from '../refusal';
import type { Spec } from '../spec';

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
  if (isText(item)) return convert(spec, item, disk);
  // As texts, 1.10 would become 1.1 and null would become a word.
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
  return texts.every(isText) ? texts : undefined;
}

export function fromPairs(keys: readonly unknown[], values: readonly unknown[]): Record<string, unknown> | Refusal {
  if (new Set(keys).size < keys.length) return refuse('A key appears twice.');
  return Object.fromEntries(keys.map((key, index) => [key, values[index]])) as Record<string, unknown>;
}
