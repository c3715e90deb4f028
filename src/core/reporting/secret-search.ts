import { attempt } from '../base/thrown';
import { credentialsIn } from '../secrets/credentials';

/** A shorter piece of Base64 would appear in other text by chance. */
const MIN_BASE64_PIECE = 8;

function urlForms(secret: string): string[] {
  const component = encodeURIComponent(secret);
  const inLowerCase = component.replace(/%../g, (escape) => escape.toLowerCase());
  const asFormField = new URLSearchParams({ '': secret }).toString().slice(1);
  const asAxiosHasIt = component.replace(/%(?:3A|24|2C)/g, decodeURIComponent).replaceAll('%20', '+');
  return [component, inLowerCase, asFormField, asAxiosHasIt, encodeURI(secret)];
}

/**
 * Returns the Base64 characters that depend only on the secret, when it starts `offset` bytes into a group of three.
 */
function base64Piece(bytes: string, offset: number): string {
  const start = Math.ceil((offset * 4) / 3);
  const end = Math.floor(((offset + bytes.length) * 4) / 3);
  return btoa(' '.repeat(offset) + bytes).slice(start, end);
}

/** A secret in both Base64 alphabets, by itself or inside a longer string such as `user:password`. */
function base64Forms(secret: string): string[] {
  const bytes = encodeURIComponent(secret).replace(/%(..)/g, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  const whole = btoa(bytes);
  const pieces = [0, 1, 2].map((offset) => base64Piece(bytes, offset));
  const forms = [whole, whole.replaceAll('=', ''), ...pieces.filter((piece) => piece.length >= MIN_BASE64_PIECE)];
  return [...forms, ...forms.map((form) => form.replaceAll('+', '-').replaceAll('/', '_'))];
}

/** A secret as JSON or `util.inspect` quotes it, by itself or within JSON, as when a request's body is logged. */
function escapedForms(secret: string): string[] {
  const inJson = (text: string): string => JSON.stringify(text).slice(1, -1);
  return [secret, inJson(secret)].flatMap((text) => {
    const inspected = inJson(text).replaceAll('\\"', '"');
    return [inJson(text), inspected, inspected.replaceAll("'", "\\'")];
  });
}

/**
 * Returns the separate lines of a key, since a logger may print them apart. Lines with spaces and PEM labels are left
 * out.
 */
function keyLines(secret: string): string[] {
  return secret.includes('\n') ? secret.split(/\r?\n/).filter((line) => /^[\w+/=]{24,}$/.test(line)) : [];
}

const ENCODINGS: readonly ((secret: string) => string[])[] = [
  (secret) => [secret.trim()],
  escapedForms,
  keyLines,
  (secret) => [decodeURIComponent(secret)],
  urlForms,
  base64Forms,
];

/** Returns the encodings in which a secret may appear in a text. */
export function formsOf(secret: string): string[] {
  // Encoding throws on a stray % or half a surrogate pair, and such a form is skipped.
  return ENCODINGS.flatMap((encode) => attempt(() => encode(secret)) ?? []);
}

export type Place = [start: number, end: number];

/** Gives each place in a string that holds a secret, in order of their starts. */
export type Find = (text: string) => Place[];

const PREFIX_LENGTH = 4;
/** A wider window would fill the table of skips, and so skip less. */
const MAX_WIDTH = 16;
const TRIPLE = 3;
const HASHES = 1 << 16;

function tripleHash(text: string, at: number): number {
  return ((text.charCodeAt(at) * 37 + text.charCodeAt(at + 1)) * 41 + text.charCodeAt(at + 2)) % HASHES;
}

/** How far the window can move without passing the start of a form, by the hash of its last three characters. */
function skipTable(forms: readonly string[], width: number): Uint8Array {
  const skips = new Uint8Array(HASHES).fill(width - TRIPLE + 1);
  for (const form of forms) {
    for (let at = 0; at + TRIPLE <= width; at++) {
      const hash = tripleHash(form, at);
      skips[hash] = Math.min(skips[hash] ?? 0, width - TRIPLE - at);
    }
  }
  return skips;
}

/** Whether a secret is so short or plain that other words contain it, as `workshop` does `shop`. */
export function isWordlike(secret: string): boolean {
  return secret.length < PREFIX_LENGTH || /^(?:[a-z]{1,12}|[A-Z][a-z]{1,11})$/.test(secret);
}

/** An escape or a terminal's colour ends in a letter or a digit that belongs to no word. */
// eslint-disable-next-line no-control-regex
const ENDS_IN_ESCAPE = /(?:%[\da-f]{2}|\\(?:[nrt]|u[\da-f]{4})|(?:\x1b|\\u001b)\[[\d;]*m)$/i;

/** A wordlike secret counts only as a whole word. Masking it inside another would ruin the text and reveal the secret. */
function isPlace(text: string, [start, end]: Place): boolean {
  if (!isWordlike(text.slice(start, end))) return true;
  const isInWord = (character: string): boolean => /[a-z\d]/i.test(character);
  return (
    !isInWord(text.charAt(end)) &&
    (!isInWord(text.charAt(start - 1)) || ENDS_IN_ESCAPE.test(text.slice(Math.max(0, start - 16), start)))
  );
}

function shortPlaces(text: string, form: string): Place[] {
  const places: Place[] = [];
  for (let start = text.indexOf(form); start >= 0; start = text.indexOf(form, start + 1))
    places.push([start, start + form.length]);
  return places;
}

export function allForms(secrets: Iterable<string>): Set<string> {
  const known = [...new Set(secrets)].filter((secret) => secret.trim());
  return new Set([...known, ...known.flatMap(credentialsIn)].flatMap(formsOf));
}

/**
 * Searches for many strings at once with the Wu-Manber algorithm: a window skips most of the text, and candidates are
 * looked up by prefix where it stops.
 */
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
      skip = skips[tripleHash(text, start + width - TRIPLE)] ?? 0;
      if (skip) continue;
      for (const length of lengthsByPrefix.get(text.slice(start, start + PREFIX_LENGTH)) ?? [])
        if (start + length <= text.length && forms.has(text.slice(start, start + length)))
          places.push([start, start + length]);
    }
    const all = short.length
      ? places.concat(short.flatMap((form) => shortPlaces(text, form))).sort(([a], [b]) => a - b)
      : places;
    return all.length ? all.filter((place) => isPlace(text, place)) : all;
  };
}

/** Finds the secrets in any of their forms. */
export function secretFinder(secrets: Iterable<string>): Find {
  return formFinder(allForms(secrets));
}
