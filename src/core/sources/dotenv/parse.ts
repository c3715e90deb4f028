// The parser is our own, because dotenv and util.parseEnv give no line numbers, cut values at # and misread other
// encodings without a word.
import { trimStartFully } from '../../base/characters';
import { EnvFileError } from '../../base/errors';
import type { Assignment } from '../source';
import { ambiguityOf } from './ambiguities';
import { endsStatement, type Fault, type Lines, type WrittenValue } from './lines';
import { readQuoted } from './quoted';
import { readAnsiQuoted, readJoinedPieces } from './shell-words';

/** Captures a shell's keyword, and the name. */
const ASSIGNMENT =
  /^(export\s+|(?:declare|typeset)\s+(?:-[a-zA-Z-]+\s+)+)?([\w.-]+)(?:[\s\u200b-\u200f\u2060]*=|:(?=\s|$))/;
/** `export -p` lists a name that has no value in this way. */
const EXPORT_ALONE = /^(?:export|(?:declare|typeset) -[a-zA-Z-]+) [\w ]+;?$/;
const VERCEL_HEADER = '# Created by Vercel CLI';

/** `written` is all that follows the equals sign. */
function readBare(written: string, isShell: boolean): WrittenValue {
  const comment = written.includes('#') ? written.search(/\s#/) : -1;
  const text = (comment < 0 ? written : written.slice(0, comment)).trim();
  if (!isShell && !text.includes('; export ')) return { text, quote: '' };
  const semicolon = text.indexOf(';');
  if (semicolon >= 0 && text[semicolon - 1] !== '\\' && endsStatement(text, semicolon))
    return { text: text.slice(0, semicolon).trimEnd(), quote: '' };
  return { text, quote: '', ambiguity: / [A-Z_][A-Z\d_]*=/.test(text) ? 'two-names' : undefined };
}

function readValue(written: string, isShell: boolean, lines: Lines): WrittenValue | Fault {
  const rest = trimStartFully(written);
  const first = rest[0];
  if (rest.startsWith("$'")) return readAnsiQuoted(rest) ?? readBare(written, isShell);
  if (rest.startsWith("\\'")) return readJoinedPieces(rest, lines) ?? readBare(written, isShell);
  if (first === "'") return readJoinedPieces(rest, lines) ?? readQuoted(rest, lines);
  if (first === '"' || first === '`') return readQuoted(rest, lines);
  if (first && '“”„‘’'.includes(first)) return { fault: 'starts with a curly quote. Use straight quotes.' };
  return readBare(written, isShell);
}

/** Only a shell writes `declare`, and it escapes a backtick too. */
function asDeclared(value: WrittenValue): WrittenValue {
  if (value.quote !== '"') return value;
  return { ...value, text: value.text.replace(/\\./g, (escape) => (escape === '\\`' ? '`' : escape)) };
}

/** Whether a line such as `dGVzdA==` is the padded end of Base64 on the line above, and only looks like an assignment. */
function endsBase64({ name, text, quote, line }: Assignment, above: Assignment): boolean {
  const isPadding = !quote && (text === '=' || (!text && /[a-z]/.test(name) && /[A-Z\d]/.test(name)));
  const length = above.text.length + name.length + 1 + text.length;
  return isPadding && line === above.line + 1 && !above.quote && length % 4 === 0 && /^[\w+/-]{16,}$/.test(above.text);
}

/** Splits a .env file into its assignments. Escapes and references wait until a value is asked for. */
export function parseAssignments(content: string, origin = '', folder?: string): Map<string, Assignment> {
  const assignments = new Map<string, Assignment>();
  const isFromVercel = content.startsWith(VERCEL_HEADER);
  const lines: Lines = { all: content.includes('\r') ? content.split(/\r\n?|\n/) : content.split('\n'), index: 0 };
  let last: Assignment | undefined;
  for (; lines.index < lines.all.length; lines.index++) {
    const statement = trimStartFully(lines.all[lines.index] ?? '');
    if (!statement || statement.startsWith('#')) continue;
    const line = lines.index + 1;
    const match = ASSIGNMENT.exec(statement);
    if (!match) {
      if (EXPORT_ALONE.test(statement)) continue;
      const problem = 'expected NAME=value. Start a comment with #, and quote a value that has several lines.';
      throw new EnvFileError(problem, origin, line);
    }
    const { 0: start, 1: keyword, 2: name = '' } = match;
    const read = readValue(statement.slice(start.length), !!keyword, lines);
    if ('fault' in read) throw new EnvFileError(`${name} ${read.fault}`, origin, line);

    const value = keyword?.startsWith('declare') ? asDeclared(read) : read;
    const { text, quote } = value;
    const mayDiffer = text.includes('\\') || text.includes('$');
    const ambiguity = value.ambiguity ?? (mayDiffer ? ambiguityOf(value, isFromVercel) : undefined);
    const previous = assignments.get(name);
    let assignment: Assignment = { kind: 'assignment', name, text, quote, origin, line, folder, ambiguity, previous };
    if (last && text.length < 2 && endsBase64(assignment, last)) {
      assignments.set(last.name, { ...last, ambiguity: 'wrapped' });
      assignment = { ...assignment, isContinuation: true };
    }
    assignments.set(name, (last = assignment));
  }
  return assignments;
}
