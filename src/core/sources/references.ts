import { expand, type References } from './dotenv/expand';
import type { ResolvedValue } from './resolved-value';
import { MAX_VALUE_SIZE, rawValueError, type Assignment } from './source';

/** A line's value, with what its references gave. */
export type Expanded = Pick<ResolvedValue, 'text' | 'depth' | 'references'>;

/** Where the names in references are looked up. */
interface Names {
  candidatesOf(name: string): readonly unknown[];
  read(name: string, referrer: Assignment, depth: number): ResolvedValue | undefined;
}

/** Expands the `${NAME}` references in lines of .env files, each line once. */
export class Expander {
  /** What references have pulled in so far, by name. */
  readonly referenced = new Map<string, ResolvedValue>();
  private readonly names: Names;
  private readonly expansions = new Map<Assignment, Expanded | 'in progress'>();

  constructor(names: Names) {
    this.names = names;
  }

  /** `decrypted` is the line's text, if it was encrypted. */
  expand(line: Assignment, decrypted: string | undefined, depth: number): Expanded {
    const text = decrypted ?? line.text;
    // Most values have no escape and no reference.
    if (!text.includes('${') && !text.includes('\\') && text.length <= MAX_VALUE_SIZE) return { text, depth: 0 };
    const known = this.expansions.get(line);
    if (known === 'in progress')
      throw rawValueError(line, 'is part of a cycle of references. Give one of them a value.');
    if (known) return known;
    this.expansions.set(line, 'in progress');
    try {
      const expanded = this.expandNow(line, decrypted, depth);
      this.expansions.set(line, expanded);
      return expanded;
    } catch (error) {
      this.expansions.delete(line);
      throw error;
    }
  }

  private expandNow(line: Assignment, decrypted: string | undefined, depth: number): Expanded {
    const followed: ResolvedValue[] = [];
    const references: References = {
      has: (name) => this.names.candidatesOf(name).length > 0,
      follow: (name, level) => {
        const resolved = this.names.read(name, line, level);
        if (!resolved) return undefined;
        this.referenced.set(name, resolved);
        followed.push(resolved);
        return resolved;
      },
    };
    // dotenvx resolved the escapes before it encrypted. References expand afterwards, except in single quotes.
    const source = decrypted === undefined ? line : { ...line, text: decrypted, quote: line.quote === "'" ? "'" : '' };
    return { ...expand(source, references, depth), references: followed };
  }
}
