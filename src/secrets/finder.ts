import { credentialsIn } from './credentials';
import { formsOf } from './forms';

/** Gives the start and end of each place in a text that holds a secret, in order of their starts. */
export type Find = (text: string) => [start: number, end: number][];

const PREFIX_LENGTH = 4;
const SHORT_LENGTHS = [1, 2, 3];

/** A very short secret counts only as a whole word, or it would shred the text and so give itself away. */
function standsAlone(text: string, start: number, end: number): boolean {
  return !/[a-z\d]/i.test(text.charAt(start - 1) + text.charAt(end));
}

/** Finds the secrets in any of their forms. An index by prefix keeps the search from slowing with their number. */
export function secretFinder(secrets: Iterable<string>): Find {
  const known = [...new Set(secrets)].filter((secret) => secret.trim());
  const forms = new Set([...known, ...known.flatMap(credentialsIn)].flatMap(formsOf));
  const lengthsByPrefix = new Map<string, Set<number>>();
  for (const form of forms) {
    if (form.length < PREFIX_LENGTH) continue;
    const prefix = form.slice(0, PREFIX_LENGTH);
    lengthsByPrefix.set(prefix, (lengthsByPrefix.get(prefix) ?? new Set<number>()).add(form.length));
  }

  return (text) => {
    const places: [number, number][] = [];
    for (let start = 0; start < text.length; start++) {
      const longLengths = lengthsByPrefix.get(text.slice(start, start + PREFIX_LENGTH));
      for (const length of longLengths ? [...SHORT_LENGTHS, ...longLengths] : SHORT_LENGTHS) {
        const end = start + length;
        if (end > text.length || !forms.has(text.slice(start, end))) continue;
        if (length >= PREFIX_LENGTH || standsAlone(text, start, end)) places.push([start, end]);
      }
    }
    return places;
  };
}
