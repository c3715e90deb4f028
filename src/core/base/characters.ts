// Zero-width spaces, joiners, direction marks and soft hyphens, which come along when text is copied from a web page.
import { fold } from './names';

const INVISIBLE =
  '\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u202d\u202e\u2060\u2066\u2067\u2068\u2069\ufeff';

function isBlank(character: string): boolean {
  return INVISIBLE.includes(character) || !character.trim();
}

export function hasInvisible(text: string): boolean {
  return [...INVISIBLE].some((character) => text.includes(character));
}

/** Like `trimStart`, for invisible characters too. */
export function trimStartFully(text: string): string {
  let start = 0;
  while (start < text.length && isBlank(text.charAt(start))) start++;
  return text.slice(start);
}

/** Like `trim`, for invisible characters too. */
export function trimFully(text: string): string {
  let end = text.length;
  while (end > 0 && isBlank(text.charAt(end - 1))) end--;
  return trimStartFully(text.slice(0, end));
}

/** A character as JSON and JavaScript spell it by number. */
export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

export function isWrappedInQuotes(written: string): boolean {
  const text = written.trim();
  return (text.startsWith('"') || text.startsWith("'")) && text.length > 1 && text.endsWith(text.charAt(0));
}

/** Whether a text has a sign from outside ASCII, such as a curly quote or a long dash. Letters and digits are none. */
export function hasTypography(text: string): boolean {
  return /[^ -~]/.test(text) && [...text].some((character) => character > '~' && !fold(character));
}

export const TYPOGRAPHY_HINT = 'It has a curly quote, a long dash or another sign from a document. Retype it.';
