import { endsStatement, isWindowsPath, type Fault, type Lines, type WrittenValue } from './lines';

const TOKENS = /\\.|"/g;
const WHITE_SPACE: Readonly<Record<string, string>> = { '\\n': '\n', '\\r': '\r', '\\t': '\t' };

/** Rewrites each backslash escape, knowing whether it stands inside one of the JSON's strings. */
function replaceEscapes(text: string, replace: (escape: string, isInString: boolean) => string): string {
  let isInString = false;
  return text.replace(TOKENS, (token) => {
    if (token !== '"') return replace(token, isInString);
    isInString = !isInString;
    return token;
  });
}

function isJson(text: string): boolean {
  try {
    JSON.parse(replaceEscapes(text, (escape, isInString) => (isInString ? escape : (WHITE_SPACE[escape] ?? escape))));
    return true;
  } catch {
    return false;
  }
}

/**
 * Vercel puts double quotes around JSON and escapes nothing but its line ends. So the value ends where the JSON does,
 * and the escapes inside its strings are the JSON's own. `closings` are the quotes that could end the value.
 */
export function readQuotedJson(line: string, closings: readonly number[]): WrittenValue | undefined {
  // Try the last quote first. An earlier one ends the value if a comment has quotes of its own.
  const candidates = [...closings.slice(-2), ...closings.slice(0, 1)].map((end) => line.slice(0, end));
  const json = candidates.find((text) => text.includes('"') && isJson(text));
  if (json === undefined) return undefined;
  const text = replaceEscapes(json, (escape, isInString) => (isInString ? escape.replaceAll('\\', '\\\\') : escape));
  return { text, quote: '"' };
}

const UNCLOSED =
  'has a quote that does not close at the end of a line. Close it, or put another kind of quote around the value.';
/** Matches the text between the first and the last quote of a line with two assignments, such as `A="1" B="2"`. */
const SECOND_ASSIGNMENT = /^[^"']*["'];? +(?:export +)?[A-Z_][A-Z\d_]*=["']/;

function findQuotes(text: string, quote: string, hasEscapes: boolean): number[] {
  const positions: number[] = [];
  for (let index = 0; index < text.length; index++) {
    if (text[index] === quote) positions.push(index);
    else if (hasEscapes && text[index] === '\\') index++;
  }
  return positions;
}

/** The quotes that could end the value, the likeliest first. */
function findClosings(line: string, quotes: readonly number[]): number[] {
  const closings = quotes.filter((position) => endsStatement(line, position + 1));
  // `"#` is the last resort, since JSON has it too.
  const hasTightComment = quotes.length === 1 && quotes.every((position) => line[position + 1] === '#');
  return hasTightComment ? [...quotes] : closings;
}

/** Reads on past the first line. There the next quote must close the value, or it would swallow other variables. */
function readOverLines(first: string, quote: string, hasEscapes: boolean, lines: Lines): WrittenValue | Fault {
  let text = first;
  while (lines.index + 1 < lines.all.length) {
    const line = lines.all[++lines.index] ?? '';
    const [next] = findQuotes(line, quote, hasEscapes);
    if (next === undefined) text += `\n${line}`;
    else if (findClosings(line, [next]).length) return { text: `${text}\n${line.slice(0, next)}`, quote };
    else break;
  }
  return { fault: UNCLOSED };
}

/** `rest` starts with the quote. */
export function readQuoted(rest: string, lines: Lines): WrittenValue | Fault {
  const quote = rest.charAt(0);
  const line = rest.slice(1);
  const hasEscapes = quote === '"' && !isWindowsPath(line);
  const quotes = findQuotes(line, quote, hasEscapes);
  if (!quotes.length) return readOverLines(line, quote, hasEscapes, lines);

  const closings = findClosings(line, quotes);
  const mayBeJson = quote === '"' && quotes.length > 1 && (line.startsWith('{') || line.startsWith('['));
  const json = mayBeJson ? readQuotedJson(line, closings) : undefined;
  if (json) return json;

  // Inner quotes come in pairs, so the value does not end between the two of a pair.
  const isAfterPairs = new Set(quotes.filter((_, index) => index % 2 === 0));
  const end = closings.find((position) => isAfterPairs.has(position)) ?? closings[0];
  if (end === undefined) return { fault: UNCLOSED };
  const text = line.slice(0, end);
  if (end !== quotes[0] && SECOND_ASSIGNMENT.test(text))
    return { fault: 'shares its line with another assignment. Put each on a line of its own.' };
  const commentHasLoneQuote = quotes.filter((position) => position > end).length % 2 === 1;
  return { text, quote, ambiguity: commentHasLoneQuote && line.trimEnd().endsWith(quote) ? 'cut' : undefined };
}
