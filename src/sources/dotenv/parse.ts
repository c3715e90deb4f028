import { EnvFileError } from '../env-file-error';
import type { Assignment } from '../source';

const ASSIGNMENT = /^(?:export\s+)?([\w.-]+)(?:\s*=|:(?=\s|$))/;

/** `C:\new`, `.\new` and `\\server\new` mean their backslashes, even in double quotes. */
export function isWindowsPath(text: string): boolean {
  return /^(?:[a-z]:|\.\.?|\\\\[\w.$-]+)\\(?!\\)/i.test(text);
}

function findQuotes(text: string, quote: string, hasEscapes: boolean): number[] {
  const positions: number[] = [];
  for (let index = 0; index < text.length; index++) {
    if (text[index] === quote) positions.push(index);
    else if (hasEscapes && text[index] === '\\') index++;
  }
  return positions;
}

/** The first of the quotes that has only a comment after it. `"#` is the last resort, since JSON has it too. */
function findClosingQuote(text: string, positions: number[]): number | undefined {
  const lineEnd = /\s*$|\s+#/y;
  const endsLine = (position: number): boolean => {
    lineEnd.lastIndex = position + 1;
    return lineEnd.test(text);
  };
  return (
    positions.find(endsLine) ?? (positions.length === 1 && text[positions[0]! + 1] === '#' ? positions[0] : undefined)
  );
}

/** Splits a .env file into its assignments. Escapes and references wait until a value is asked for. */
export function parseDefinitions(content: string, origin = '', folder?: string): Map<string, Assignment> {
  const definitions = new Map<string, Assignment>();
  const lines = content.includes('\r') ? content.split(/\r\n?|\n/) : content.split('\n');
  for (let index = 0; index < lines.length; index++) {
    const statement = lines[index]!.trimStart();
    if (!statement || statement[0] === '#') continue;
    const line = index + 1;
    const assignment = ASSIGNMENT.exec(statement);
    if (!assignment)
      throw new EnvFileError(
        'expected NAME=value. Start a comment with #, and quote a value that has several lines.',
        origin,
        line,
      );
    const name = assignment[1]!;
    const rest = statement.slice(assignment[0].length);
    let text = rest.trimStart();
    let quote = text[0] ?? '';

    if (quote === '"' || quote === "'" || quote === '`') {
      let last = text.slice(1);
      const hasEscapes = quote === '"' && !isWindowsPath(last);
      let quotes = findQuotes(last, quote, hasEscapes);
      text = '';
      while (!quotes.length && index + 1 < lines.length) {
        text += `${last}\n`;
        last = lines[++index]!;
        // Past the first line the next quote must close the value, or an open quote would swallow other variables.
        quotes = findQuotes(last, quote, hasEscapes).slice(0, 1);
      }
      const end = findClosingQuote(last, quotes);
      if (end === undefined)
        throw new EnvFileError(
          `the quote that opens ${name} does not close at the end of a line. Close it, or put another kind around the value.`,
          origin,
          line,
        );
      text += last.slice(0, end);
    } else {
      if (quote && '“”„‘’'.includes(quote))
        throw new EnvFileError(`${name} starts with a curly quote. Use straight quotes.`, origin, line);
      const comment = rest.includes('#') ? rest.search(/\s#/) : -1;
      text = (comment < 0 ? text : rest.slice(0, comment)).trim();
      quote = '';
    }
    definitions.set(name, {
      kind: 'assignment',
      name,
      text,
      origin,
      line,
      quote,
      folder,
      previous: definitions.get(name),
    });
  }
  return definitions;
}
