// Quotes, escapes and variables in one word of a Dockerfile. The parser leaves them as they are written.

/** `undefined` is a value that only the build knows: an ARG with no default, or a variable of the base image. */
export type Scope = (name: string) => string | undefined;

const REFERENCE = /\$(?:(\w+)|\{(\w+)(\}|:?[-+?]|[^}]))/y;

class Word {
  private position = 0;
  private readonly text: string;
  private readonly escape: string;
  private readonly scope: Scope;

  constructor(text: string, escape: string, scope: Scope) {
    this.text = text;
    this.escape = escape;
    this.scope = scope;
  }

  /** Reads up to a closing quote or brace, or to the end. */
  read(end?: '"' | '}'): string | undefined {
    const parts: (string | undefined)[] = [];
    while (this.position < this.text.length && this.text[this.position] !== end) parts.push(this.readPart(end === '"'));
    this.position++;
    return parts.includes(undefined) ? undefined : parts.join('');
  }

  private readPart(isQuoted: boolean): string | undefined {
    REFERENCE.lastIndex = this.position;
    const reference = REFERENCE.exec(this.text);
    if (reference) return this.readReference(reference);
    const character = this.text[this.position++];
    const next = this.text[this.position] ?? '';
    if (character === this.escape && (!isQuoted || ['"', '$', this.escape].includes(next)))
      return this.text[this.position++] ?? '';
    if (isQuoted) return character;
    if (character === '"') return this.read('"');
    if (character !== "'") return character;
    const [quoted = ''] = this.text.slice(this.position).split("'", 1);
    this.position += quoted.length + 1;
    return quoted;
  }

  private readReference([whole, bare, braced = '', operator = '}']: RegExpExecArray): string | undefined {
    this.position += whole.length;
    const value = this.scope(bare ?? braced);
    if (operator === '}') return value;
    const word = this.read('}');
    const isSet = !!value || !operator.startsWith(':');
    if (value === undefined || !/[-+?]$/.test(operator)) return undefined;
    if (operator.endsWith('+')) return isSet ? word : '';
    return isSet ? value : word;
  }
}

export function expandWord(text: string, escape: string, scope: Scope): string | undefined {
  return new Word(text, escape, scope).read();
}
