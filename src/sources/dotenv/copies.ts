import { attempt } from '../../errors/thrown';
import { disk } from '../../platform';
import { Lookup } from '../lookup';
import { without, type Assignment, type Literal, type Source } from '../source';
import { unescaped } from './expand';

/** `$NAME`, `${NAME}` or `${NAME:-fallback}`. */
const LOADER_REFERENCE = /\$(?:(\w+)|\{(\w+)(?::?-([^}]*))?\})/g;

/** What a line may have become in the process. Loaders differ in what they cut, expand and decrypt. */
function copiedTexts(line: Assignment, file: Source, process: Source): string[] {
  const others = without(process, ({ name }) => name === line.name);
  const expanded = (text: string): string =>
    text.replace(LOADER_REFERENCE, (_, bare?: string, braced?: string, fallback: string = '') => {
      return (others.get(bare ?? braced!) as Literal | undefined)?.text || fallback;
    });
  const written = [line.text, unescaped(line), line.quote ? line.text : line.text.split('#')[0]!];
  const read = attempt(() => new Lookup([others, file], { disk, decrypts: true }).read(line.name)?.text);
  return [...written, ...written.map(expanded), read ?? ''].map((text) => text.trim());
}

/** The first line of these files that a loader such as dotenv would turn into this value of the process. */
export function lineBehind({ name, text }: Literal, files: readonly Source[], process: Source): Assignment | undefined {
  const file = files.find((candidate) => {
    const line = candidate.get(name);
    return line?.kind === 'assignment' && text.trim() && copiedTexts(line, candidate, process).includes(text.trim());
  });
  return file?.get(name) as Assignment | undefined;
}
