import type { Ambiguity } from '../source';

/** The lines of a file, and how far the parser has come. */
export interface Lines {
  readonly all: readonly string[];
  /** A value over several lines moves this on to its last. */
  index: number;
}

/** A value as it is written, with its escapes and references still in it. */
export interface WrittenValue {
  readonly text: string;
  /** How the text is to be read: as between these quotes, or '' for none. */
  readonly quote: string;
  readonly ambiguity?: Ambiguity | undefined;
}

/** Why a value cannot be read. It completes "NAME …". */
export interface Fault {
  readonly fault: string;
}

/** `C:\new`, `.\new` and `\\server\new` mean their backslashes, even in double quotes. */
export function isWindowsPath(text: string): boolean {
  return /^(?:[a-z]:|\.\.?|\\\\[\w.$-]+)\\(?!\\)/i.test(text);
}

/** Spaces and invisible characters, a shell's `;` or `; export NAME`, and a comment. */
const STATEMENT_END = /[\s\u200b-\u200f\u2060]*(?:;\s*(?:export [\w]+;?\s*)?)?(?:$|(?<=\s)#)/y;

export function endsStatement(line: string, position: number): boolean {
  STATEMENT_END.lastIndex = position;
  return STATEMENT_END.test(line);
}
