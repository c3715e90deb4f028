// The one place where bytes become text.
import { platform } from './platform';

/** UTF-16 is known by its byte-order mark. A code page has no mark, and cannot be guessed. */
export function encodingOf(bytes: Uint8Array): 'UTF-8' | 'UTF-16LE' | 'UTF-16BE' {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'UTF-16LE';
  return bytes[0] === 0xfe && bytes[1] === 0xff ? 'UTF-16BE' : 'UTF-8';
}

/** A file's text, without its byte-order mark. Bad bytes become U+FFFD, unless `fatal` makes them throw. */
export function decodeFile(bytes: Uint8Array, fatal = false): string {
  return platform.decoder(encodingOf(bytes), { fatal }).decode(bytes);
}

/** A value's text, with every character kept. It throws on bytes that are not UTF-8. */
export function decodeValue(bytes: Uint8Array): string {
  return platform.decoder('UTF-8', { fatal: true, ignoreBOM: true }).decode(bytes);
}
