import { credentialsIn } from './credentials';
import { formsOf } from './forms';

export type Place = [start: number, end: number];

/** Gives each place in a text that holds a secret, in order of their starts. */
export type Find = (text: string) => Place[];

const PREFIX_LENGTH = 4;
/** A wider window would fill the table of skips, and so skip less. */
const MAX_WIDTH = 16;
const TRIPLE = 3;
const HASHES = 1 << 16;

function tripleHash(text: string, at: number): number {
  return ((text.charCodeAt(at) * 37 + text.charCodeAt(at + 1)) * 41 + text.charCodeAt(at + 2)) % HASHES;
}

/** By the hash of the three characters that end a window: how far it can move without passing the start of a form. */
function skipTable(forms: readonly string[], width: number): Uint8Array {
  const skips = new Uint8Array(HASHES).fill(width - TRIPLE + 1);
  for (const form of forms) {
    for (let at = 0; at + TRIPLE <= width; at++) {
      const hash = tripleHash(form, at);
      skips[hash] = Math.min(skips[hash]!, width - TRIPLE - at);
    }
  }
  return skips;
}

/** A very short secret counts only as a whole word, or it would shred the text and so give itself away. */
function shortPlaces(text: string, form: string): Place[] {
  const places: Place[] = [];
  for (let start = text.indexOf(form); start >= 0; start = text.indexOf(form, start + 1)) {
    const end = start + form.length;
    if (!/[a-z\d]/i.test(text.charAt(start - 1) + text.charAt(end))) places.push([start, end]);
  }
  return places;
}

export function allForms(secrets: Iterable<string>): Set<string> {
  const known = [...new Set(secrets)].filter((secret) => secret.trim());
  return new Set([...known, ...known.flatMap(credentialsIn)].flatMap(formsOf));
}

/** Wu and Manber's search: a window skips most of a text, and an index by prefix serves where it stops. */
export function formFinder(forms: ReadonlySet<string>): Find {
  const short = [...forms].filter((form) => form && form.length < PREFIX_LENGTH);
  const long = [...forms].filter((form) => form.length >= PREFIX_LENGTH);
  const width = long.reduce((least, form) => Math.min(least, form.length), MAX_WIDTH);
  const skips = skipTable(long, width);
  const lengthsByPrefix = new Map<string, Set<number>>();
  for (const form of long) {
    const prefix = form.slice(0, PREFIX_LENGTH);
    lengthsByPrefix.set(prefix, (lengthsByPrefix.get(prefix) ?? new Set<number>()).add(form.length));
  }

  return (text) => {
    const places: Place[] = [];
    for (let start = 0, skip: number; start + width <= text.length; start += skip || 1) {
      skip = skips[tripleHash(text, start + width - TRIPLE)]!;
      if (skip) continue;
      for (const length of lengthsByPrefix.get(text.slice(start, start + PREFIX_LENGTH)) ?? [])
        if (start + length <= text.length && forms.has(text.slice(start, start + length)))
          places.push([start, start + length]);
    }
    if (!short.length) return places;
    return places.concat(short.flatMap((form) => shortPlaces(text, form))).sort(([a], [b]) => a - b);
  };
}

/** Finds the secrets in any of their forms. */
export function secretFinder(secrets: Iterable<string>): Find {
  return formFinder(allForms(secrets));
}
