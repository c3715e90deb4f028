import { readFileSync } from 'node:fs';
import type { Program } from '@babel/types';
import { decodeFile } from '../../core/base/text';
import { messageOf } from '../../core/base/thrown';
import { shown } from '../../project/locate';
import { showProgress } from '../terminal/print';
import { MAX_SOURCE_SIZE, parseSource } from './tree';

export interface ParsedFile {
  readonly path: string;
  readonly bytes: Buffer;
  /** Without a byte-order mark. */
  readonly text: string;
  readonly program: Program;
}

export interface Unparsed {
  readonly file: string;
  readonly message: string;
}

function parseFile(path: string): ParsedFile | undefined {
  const bytes = readFileSync(path);
  const text = decodeFile(bytes);
  if (bytes.length > MAX_SOURCE_SIZE) {
    // A large table of data can neither read the environment nor load a file that does.
    if (!/(?:process|import\.meta)\b.{0,9}\benv\b|\brequire\(|^import\b|\bobjenv\b/m.test(text)) return undefined;
    throw new Error('it is over the limit of 1 MiB. If it is generated, have git ignore it');
  }
  if (!/\.(?:vue|svelte|astro)$/.test(path)) return { path, bytes, text, program: parseSource(text, path) };
  if (/(?:process|import\.meta)\??\.env/.test(text))
    throw new Error('it mentions the environment, but only JavaScript and TypeScript are understood');
  return undefined;
}

/** Hands over each file in turn, with progress on a terminal, and returns those that could not be parsed. */
export function parseEach(paths: readonly string[], use: (file: ParsedFile) => void): Unparsed[] {
  const unparsed: Unparsed[] = [];
  paths.forEach((path, index) => {
    if (index % 25 === 0) showProgress(`Reading file ${index + 1} of ${paths.length}`);
    try {
      const file = parseFile(path);
      if (file) use(file);
    } catch (error) {
      unparsed.push({ file: shown(path), message: messageOf(error) });
    }
  });
  showProgress('');
  return unparsed;
}
