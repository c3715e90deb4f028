import { decodeValue } from '../../base/text';
import { endsStatement, type Fault, type Lines, type WrittenValue } from './lines';

const LETTER_ESCAPES: Readonly<Record<string, string>> = {
  a: '\x07',
  b: '\b',
  e: '\x1b',
  E: '\x1b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};
const BYTE = String.raw`\\(?:[0-7]{1,3}|x[\da-fA-F]{1,2})`;

/** Outside a UTF-8 locale, a shell writes each byte of a letter as an escape. */
function decodeBytes(escapes: string): string {
  const codes = escapes.split('\\').slice(1);
  const bytes = codes.map((code) => (code.startsWith('x') ? parseInt(code.slice(1), 16) : parseInt(code, 8)));
  return decodeValue(Uint8Array.from(bytes));
}

function decodeEscape(escape: string, bytes?: string, codePoint?: string, character: string = ''): string {
  if (bytes) return decodeBytes(bytes);
  if (codePoint) return String.fromCodePoint(parseInt(codePoint.slice(1), 16));
  return LETTER_ESCAPES[character] ?? (`\\'"?`.includes(character) ? character : escape);
}

/** `$'a\nb'`, which bash and zsh write for a value with a control character. `undefined` if `rest` is not that. */
export function readAnsiQuoted(rest: string): WrittenValue | Fault | undefined {
  let end = 2;
  while (end < rest.length && rest[end] !== "'") end += rest[end] === '\\' ? 2 : 1;
  if (end >= rest.length || !endsStatement(rest, end + 1)) return undefined;
  const escapes = new RegExp(String.raw`((?:${BYTE})+)|\\(u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8})|\\(.)`, 'g');
  try {
    return { text: rest.slice(2, end).replace(escapes, decodeEscape), quote: "'" };
  } catch {
    return { fault: "has an escape in $'…' that is not UTF-8. Write the character itself." };
  }
}

/** The text from a single quote to the next, on whichever line that is. It moves `at` past the second. */
function readSingleQuoted(
  all: readonly string[],
  at: { line: string; index: number; position: number },
): string | undefined {
  let text = '';
  for (let start = at.position + 1; ; start = 0) {
    const end = at.line.indexOf("'", start);
    if (end >= 0) {
      at.position = end + 1;
      return text + at.line.slice(start, end);
    }
    if (at.index + 1 === all.length) return undefined;
    text += `${at.line.slice(start)}\n`;
    at.line = all[++at.index] ?? '';
  }
}

/**
 * `'rock'\''n'` or `'rock'"'"'n'`: a shell has no escape inside single quotes, so it writes pieces side by side.
 * `undefined` if `rest` is not such a word.
 */
export function readJoinedPieces(rest: string, lines: Lines): WrittenValue | undefined {
  const at = { line: rest, index: lines.index, position: 0 };
  const joint = /\\(['!])|"([^"$\\`]+)"/y;
  const pieces: string[] = [];
  let isJoined = false;
  while (!endsStatement(at.line, at.position)) {
    const isQuoted = at.line[at.position] === "'";
    joint.lastIndex = at.position;
    const match = isQuoted ? undefined : joint.exec(at.line);
    const piece = isQuoted ? readSingleQuoted(lines.all, at) : (match?.[1] ?? match?.[2]);
    if (piece === undefined) return undefined;
    if (match) at.position = joint.lastIndex;
    pieces.push(piece);
    isJoined ||= !isQuoted;
  }
  if (!isJoined) return undefined;
  lines.index = at.index;
  return { text: pieces.join(''), quote: "'" };
}
