import { readFileSync } from 'node:fs';
import { decodeFile } from '../core/base/text';

/** A file's text, without its byte-order mark. */
export function readTextFile(path: string): string {
  return decodeFile(readFileSync(path));
}
