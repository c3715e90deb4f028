import { disk } from '../base/platform';
import { attempt } from '../base/thrown';
import { unescaped } from './dotenv/expand';
import { Lookup } from './lookup';
import { textIn, without, type Assignment, type Literal, type Source } from './source';

/** `$NAME`, `${NAME}` or `${NAME:-fallback}`. */
const LOADER_REFERENCE = /\$(?:(\w+)|\{(\w+)(?::?-([^}]*))?\})/g;

/**
 * Returns the strings that a loader may have put in the process for this line. Loaders differ in what they cut, expand
 * and decrypt.
 */
function copiedTexts(line: Assignment, file: Source, process: Source): string[] {
  const others = without(process, ({ name }) => name === line.name);
  const expanded = (text: string): string =>
    text.replace(LOADER_REFERENCE, (_, bare?: string, braced?: string, fallback: string = '') => {
      return textIn(others, bare ?? braced ?? '') || fallback;
    });
  const written = [line.text, unescaped(line), line.quote ? line.text : line.text.replace(/#[^]*/, '')];
  const read = attempt(() => new Lookup([others, file], { disk, decrypts: true }).read(line.name)?.text);
  return [...written, ...written.map(expanded), read ?? ''].map((text) => text.trim());
}

/** The first line of these files that a loader such as dotenv would turn into this value of the process. */
export function lineBehind(
  { name, text }: Pick<Literal, 'name' | 'text'>,
  files: readonly Source[],
  process: Source,
): Assignment | undefined {
  const file = files.find((candidate) => {
    const line = candidate.get(name);
    return line?.kind === 'assignment' && text.trim() && copiedTexts(line, candidate, process).includes(text.trim());
  });
  return file?.get(name) as Assignment | undefined;
}
