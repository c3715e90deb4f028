import { StringDecoder } from 'node:string_decoder';
import { formFinder } from '../../../core/reporting/secret-search';
import { withoutMarkupEscapes } from './markup';

export interface Leak {
  readonly line: number;
  readonly variable: string;
}

export type Chunks = Iterable<Buffer> | AsyncIterable<Buffer>;

/** `isCompressed` means that a secret in it would not have been found. */
export type Search = (chunks: Chunks) => Promise<{ leaks: Leak[]; isCompressed: boolean }>;

/** How gzip, zip, bzip2, xz, zstd and 7z files start. */
const COMPRESSED = ['1f8b', '504b0304', '425a68', 'fd377a585a', '28b52ffd', '377abcaf'];
/** The longest that an escape makes a character. */
const ESCAPE_LENGTH = 12;

/** The text of a file as it is read in one encoding. It holds a chunk, and enough of the one before for a secret on their border. */
interface View {
  readonly decode: (chunk: Buffer) => string;
  text: string;
  firstLine: number;
}

function decoderFor(encoding: 'utf8' | 'utf-16le' | 'utf-16be'): View['decode'] {
  if (encoding === 'utf8') {
    // TextDecoder is far slower to make, and most files are small.
    const decoder = new StringDecoder();
    return (chunk) => decoder.write(chunk);
  }
  const decoder = new TextDecoder(encoding);
  return (chunk) => decoder.decode(chunk, { stream: true });
}

/** UTF-16 need have no mark, but any text in it has zero bytes. */
function viewsOf(firstChunk: Buffer): View[] {
  const encodings = firstChunk.includes(0) ? (['utf8', 'utf-16le', 'utf-16be'] as const) : (['utf8'] as const);
  return encodings.map((encoding) => ({ decode: decoderFor(encoding), text: '', firstLine: 1 }));
}

function countLines(text: string, start: number, end: number): number {
  let count = 0;
  for (let at = text.indexOf('\n', start); at >= 0 && at < end; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Makes the search of one file for these forms, which are by the variable that each gives away. */
export function leakSearch(forms: ReadonlyMap<string, string>): Search {
  const find = formFinder(new Set(forms.keys()));
  const overlap = ESCAPE_LENGTH * [...forms.keys()].reduce((most, form) => Math.max(most, form.length), 0);

  function leaksIn(text: string, firstLine: number): Leak[] {
    let [line, counted] = [firstLine, 0];
    return find(text).map(([start, end]) => {
      line += countLines(text, counted, start);
      counted = start;
      return { line, variable: forms.get(text.slice(start, end))! };
    });
  }

  return async (chunks) => {
    const leaks = new Map<string, Leak>();
    let views: View[] | undefined;
    let isCompressed = false;
    for await (const chunk of chunks) {
      if (!views) isCompressed = COMPRESSED.some((start) => chunk.toString('hex', 0, 8).startsWith(start));
      for (const view of (views ??= viewsOf(chunk))) {
        const dropped = Math.max(0, view.text.length - overlap);
        view.firstLine += countLines(view.text, 0, dropped);
        view.text = view.text.slice(dropped) + view.decode(chunk);
        for (const spelling of new Set([view.text, withoutMarkupEscapes(view.text)]))
          for (const leak of leaksIn(spelling, view.firstLine)) leaks.set(`${leak.line} ${leak.variable}`, leak);
      }
    }
    return { leaks: [...leaks.values()].sort((a, b) => a.line - b.line), isCompressed };
  };
}
