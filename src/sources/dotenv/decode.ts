import { codeOf } from '../../errors/objenv-error';
import { isText } from '../../objects/objects';
import { platform } from '../../platform';
import type { Disk } from '../../platform/platform';
import { EnvFileError } from '../env-file-error';

export const MAX_FILE_SIZE = 4 << 20;

/** A file's text, less any byte-order mark. Without a mark it must be UTF-8: a code page cannot be guessed. */
export function decode(content: string | Uint8Array, file?: string): string {
  if (content.length > MAX_FILE_SIZE)
    throw new EnvFileError('the file is over the limit of 4 MiB. Move large values to files of their own.', file);
  const refuse = (index: number, problem: string): never => {
    throw new EnvFileError(`${problem} Save the file as UTF-8.`, file, text.slice(0, index).split(/\r\n?|\n/).length);
  };
  let text: string;
  if (isText(content)) {
    text = content;
  } else {
    const mark = (content[0]! << 8) | content[1]!;
    const encoding = mark === 0xfffe ? 'UTF-16LE' : mark === 0xfeff ? 'UTF-16BE' : 'UTF-8';
    text = platform.decode(content, encoding);
    if (text.includes('\uFFFD')) {
      try {
        platform.decode(content, encoding, true);
      } catch {
        refuse(
          text.indexOf('\uFFFD'),
          `this is not valid ${encoding}. The encoding may be a code page such as Windows-1252.`,
        );
      }
    }
  }
  if (text.includes('\0'))
    refuse(
      text.indexOf('\0'),
      'there is a NUL character. The encoding may be UTF-32, or UTF-16 with no byte-order mark.',
    );
  return text[0] === '\uFEFF' ? text.slice(1) : text;
}

export function readText(disk: Disk, path: string, shownAs: string): string {
  let bytes: Uint8Array;
  try {
    bytes = disk.read(path, MAX_FILE_SIZE);
  } catch (error) {
    throw new EnvFileError(`the file cannot be read (${codeOf(error)}). Check its path and permissions.`, shownAs);
  }
  return decode(bytes, shownAs);
}
