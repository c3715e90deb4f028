import { existsSync, readFileSync } from 'node:fs';
import { decode } from '../../core/sources/dotenv/file';
import { writeAllOrNone } from '../files/write';

/** Adds a line, in the file's own encoding and line ends. A new file is for its owner alone by default. */
export function appendLine(path: string, line: string, mode = 0o600): void {
  const bytes = existsSync(path) ? readFileSync(path) : Buffer.alloc(0);
  const text = decode(bytes, path);
  const lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
  const addition = (/[^\r\n]$/.test(text.slice(-1)) ? lineEnd : '') + line + lineEnd;
  const mark = bytes.toString('hex', 0, 2);
  const encoded = Buffer.from(addition, mark === 'fffe' || mark === 'feff' ? 'utf16le' : 'utf8');
  writeAllOrNone([{ path, content: Buffer.concat([bytes, mark === 'feff' ? encoded.swap16() : encoded]), mode }]);
}
