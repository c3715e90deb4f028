import { MAX_REFERENCE_DEPTH, MAX_VALUE_SIZE, rawValueError, type Assignment } from '../source';
import { isWindowsPath } from './lines';

const AS_TEXT = 'Put the value in single quotes to keep it as text.';
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', t: '\t', '"': '"', $: '$', '\\': '\\' };
/** The name, and what follows it: the closing brace, or one of Compose's operators. */
const REFERENCE = /\$\{([\w.-]+)(\}|:?[-?+])?/y;

export interface Expansion {
  readonly text: string;
  /** The longest chain of references behind the text. */
  readonly depth: number;
}

/** The other values that an assignment can refer to. */
export interface References {
  has(name: string): boolean;
  /** `depth` is how many references down this one stands. */
  follow(name: string, depth: number): Expansion | undefined;
}

/** Returns a reference's name if it is safe to print. Anything but an upper-case name may be part of a password. */
function shownName(name: string): string {
  return /^[A-Z][A-Z\d_]*$/.test(name) ? name : 'a name';
}

/** Walks once through an assignment's text. Where `isNeeded` is false it only scans, so references need not exist. */
class Expander {
  deepest = 0;
  private position = 0;
  private readonly assignment: Assignment;
  private readonly references: References;
  private readonly startDepth: number;
  private readonly isPath: boolean;

  constructor(assignment: Assignment, references: References, startDepth: number) {
    this.assignment = assignment;
    this.references = references;
    this.startDepth = startDepth;
    this.isPath = isWindowsPath(assignment.text);
  }

  /** Reads to the end of the text or, `level` references down, to the brace that closes the innermost. */
  readText(level: number, isNeeded: boolean): string {
    const { text, quote } = this.assignment;
    if (quote === "'") return this.limited(text);
    const special = /\\|\$\{|[{}]/g;
    let result = '';
    let openBraces = 0;
    for (;;) {
      special.lastIndex = this.position;
      const match = special.exec(text);
      result = this.limited(result + text.slice(this.position, match?.index));
      if (!match) return level ? this.refuse(`has a \${ that never closes. ${AS_TEXT}`) : result;
      this.position = match.index;
      const [token] = match;
      if (token === '\\') {
        result += this.readEscape();
      } else if (token === '${') {
        result += this.readReference(level + 1, isNeeded);
      } else {
        this.position++;
        if (token === '}' && level && !openBraces) return result;
        openBraces += token === '{' ? 1 : -1;
        result += token;
      }
    }
  }

  private readEscape(): string {
    const { text, quote } = this.assignment;
    const next = ++this.position;
    const isEscape = !this.isPath && (quote === '"' || text.startsWith('${', next));
    const escaped = isEscape ? ESCAPES[text.charAt(next)] : undefined;
    if (escaped) this.position++;
    return escaped ?? '\\';
  }

  /** A name may have dashes, so `${A-b}` is a name if that is set, and otherwise `A` with a fallback. */
  private readNameAndOperator(): { name: string; operator: string } {
    REFERENCE.lastIndex = this.position;
    const [, whole = '', ending] = REFERENCE.exec(this.assignment.text) ?? [];
    const [head = ''] = whole.split('-', 1);
    const isName = head === whole || ending === ':-' || this.references.has(whole);
    // A misspelt ${my-key} must stay an error.
    const hasFallback = !isName && (/^[A-Z_][A-Z\d_]*$/.test(head) || this.references.has(head));
    const [name, operator] = hasFallback ? [head, '-'] : [whole, ending];
    if (!operator)
      this.refuse(`has a \${ that does not start a reference such as \${NAME} or \${NAME:-fallback}. ${AS_TEXT}`);
    this.position += '${'.length + name.length + operator.length;
    return { name, operator };
  }

  private readReference(level: number, isNeeded: boolean): string {
    const { name, operator } = this.readNameAndOperator();
    this.reach(level);
    const found = isNeeded ? this.references.follow(name, this.startDepth + level) : undefined;
    this.reach(level + (found?.depth ?? 0));
    if (operator === '}') {
      if (found || !isNeeded) return found?.text ?? '';
      this.refuse(`refers to ${shownName(name)}, which is not set. Set it, add a :-fallback, or use single quotes.`);
    }

    // With a colon, an empty value counts as unset.
    const value = operator.startsWith(':') ? found?.text || undefined : found?.text;
    const isSet = value !== undefined;
    if (operator.endsWith('-')) {
      const fallback = this.readText(level, isNeeded && !isSet);
      return value ?? fallback;
    }
    if (operator.endsWith('+')) {
      const replacement = this.readText(level, isNeeded && isSet);
      return isSet ? replacement : '';
    }
    // The message after the ? is not repeated, since the whole may be a password.
    this.readText(level, false);
    if (isNeeded && !isSet)
      this.refuse(`requires ${shownName(name)}, which is ${found ? 'empty' : 'not set'}. Set it.`);
    return value ?? '';
  }

  private reach(depth: number): void {
    this.deepest = Math.max(this.deepest, depth);
    if (this.startDepth + depth > MAX_REFERENCE_DEPTH)
      this.refuse('has references over the limit of 32 deep. Shorten the chain.');
  }

  private limited(text: string): string {
    return text.length > MAX_VALUE_SIZE
      ? this.refuse('is over the limit of 1 MiB. Keep it in a file of its own.')
      : text;
  }

  private refuse(problem: string): never {
    throw rawValueError(this.assignment, problem);
  }
}

/** Resolves the escapes and references of a value that itself stands `startDepth` references down. */
export function expand(assignment: Assignment, references: References, startDepth: number): Expansion {
  const expander = new Expander(assignment, references, startDepth);
  return { text: expander.readText(0, true), depth: expander.deepest };
}

/** A value with its escapes resolved, but with anything that looks like a reference left as text. */
export function unescaped({ text, quote }: Assignment): string {
  if (quote !== '"' || isWindowsPath(text)) return text;
  return text.replace(/\\(.)/g, (escape, letter: string) => ESCAPES[letter] ?? escape);
}
