import { EnvFileError } from '../../base/errors';
import { isString } from '../../base/objects';
import { REMOTE_DISK, type Disk } from '../../base/platform/interfaces';
import { decodeFile, encodingOf } from '../../base/text';
import { codeOf } from '../../base/thrown';
import type { Source } from '../source';
import { parseAssignments } from './parse';

export const MAX_FILE_SIZE = 4 << 20;

function encodingError(problem: string, text: string, character: string, file: string | undefined): EnvFileError {
  const line = text.slice(0, text.indexOf(character)).split(/\r\n?|\n/).length;
  return new EnvFileError(`${problem} Save the file as UTF-8.`, file, line);
}

function decodeBytes(bytes: Uint8Array, file: string | undefined): string {
  try {
    return decodeFile(bytes, true);
  } catch {
    const problem = `this is not valid ${encodingOf(bytes)}. The encoding may be a code page such as Windows-1252.`;
    throw encodingError(problem, decodeFile(bytes), '\uFFFD', file);
  }
}

/** A file's content without its byte-order mark, which a caller's string may still have. */
export function decode(content: string | Uint8Array, file?: string): string {
  if (content.length > MAX_FILE_SIZE)
    throw new EnvFileError('the file is over the limit of 4 MiB. Move large values to files of their own.', file);
  const text = isString(content) ? content.replace(/^\uFEFF/, '') : decodeBytes(content, file);
  if (text.includes('\0')) {
    const problem = 'there is a NUL character. The encoding may be UTF-32, or UTF-16 with no byte-order mark.';
    throw encodingError(problem, text, '\0', file);
  }
  return text;
}

export function readText(disk: Disk, path: string, shownAs: string): string {
  let bytes: Uint8Array;
  try {
    bytes = disk.read(path, MAX_FILE_SIZE);
  } catch (error) {
    if (codeOf(error) === REMOTE_DISK) throw error;
    throw new EnvFileError(`the file cannot be read (${codeOf(error)}). Check its path and permissions.`, shownAs);
  }
  return decode(bytes, shownAs);
}

/** The text of a .env file as a source. `folder` is where its relative paths start. */
export function envFileSource(text: string, origin: string, folder?: string): Source {
  const assignments = parseAssignments(text, origin, folder);
  return { kind: 'env-file', origin, get: (name) => assignments.get(name), names: () => assignments.keys() };
}

/** A path as messages show it: from the working directory, if it lies below that. */
export function pathFrom(cwd: string, path: string): string {
  return path.startsWith(`${cwd}/`) || path.startsWith(`${cwd}\\`) ? path.slice(cwd.length + 1) : path;
}

export function readEnvFile(disk: Disk, path: string, cwd = disk.resolve()): Source {
  const origin = pathFrom(cwd, path);
  return envFileSource(readText(disk, path, origin), origin, disk.parentOf(path));
}
