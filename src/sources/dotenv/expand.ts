import { definitionError } from '../definition-error';
import type { Assignment } from '../source';
import { isWindowsPath } from './parse';

export const MAX_DEPTH = 32;
const MAX_VALUE_SIZE = 1 << 20;
const TOO_DEEP = 'has references over the limit of 32 deep. Shorten the chain.';
const AS_TEXT = 'Put the value in single quotes to keep it as text.';

export interface Expansion {
  readonly text: string;
  /** The longest chain of references behind the text. */
  readonly depth: number;
}

/** Finds the value of `${name}`, which stands `depth` references down. */
type Follow = (name: string, depth: number) => Expansion | undefined;

/** Most values have no escape and no reference. */
export function needsExpanding({ text }: Assignment): boolean {
  return text.includes('${') || text.includes('\\') || text.length > MAX_VALUE_SIZE;
}

/** Resolves the escapes and references of a value in one pass. */
export function expand(definition: Assignment, follow: Follow, startDepth: number): Expansion {
  const { text: written, quote } = definition;
  const refuse = (problem: string): never => {
    throw definitionError(definition, problem);
  };
  const limited = (text: string): string =>
    text.length > MAX_VALUE_SIZE ? refuse('is over the limit of 1 MiB. Keep it in a file of its own.') : text;
  if (quote === "'") return { text: limited(written), depth: 0 };

  const isPath = isWindowsPath(written);
  const tokens = /\\\$\{|\\[nrt"$\\]|\$\{(?:([\w.-]+)(\}|:-))?|[{}]/g;
  let position = 0;
  let deepest = 0;

  // A fallback that is not needed is only scanned, so its references need not exist.
  function scan(level: number, isNeeded: boolean): string {
    let result = '';
    let openBraces = 0;
    for (;;) {
      tokens.lastIndex = position;
      const match = tokens.exec(written);
      if (!match)
        return level ? refuse(`has a \${ that never closes. ${AS_TEXT}`) : limited(result + written.slice(position));
      const [token, name, ending] = match;
      result = limited(result + written.slice(position, match.index));
      position = tokens.lastIndex;

      if (token[0] === '\\') {
        if (!isPath && (quote === '"' || token.length === 3)) {
          result += { '\\n': '\n', '\\r': '\r', '\\t': '\t' }[token] ?? token.slice(1);
        } else {
          result += '\\';
          position = match.index + 1;
        }
      } else if (token[0] !== '$') {
        if (token === '}' && level && !openBraces) return result;
        openBraces += token === '{' ? 1 : -1;
        result += token;
      } else {
        if (!name) return refuse(`has a reference that is neither \${NAME} nor \${NAME:-fallback}. ${AS_TEXT}`);
        if (startDepth + level >= MAX_DEPTH) refuse(TOO_DEEP);
        const found = isNeeded ? follow(name, startDepth + level + 1) : undefined;
        deepest = Math.max(deepest, level + 1 + (found?.depth ?? 0));
        if (startDepth + deepest > MAX_DEPTH) refuse(TOO_DEEP);
        const fallback = ending === ':-' ? scan(level + 1, isNeeded && !found?.text) : undefined;
        // Anything but an upper-case name may be a piece of a password.
        if (isNeeded && !found && fallback === undefined)
          refuse(
            `refers to ${/^[A-Z][A-Z\d_]*$/.test(name) ? name : 'a name'}, which is not set. Set it, add a :-fallback, or use single quotes.`,
          );
        result += found?.text || fallback || '';
      }
    }
  }

  return { text: scan(0, true), depth: deepest };
}
