import type { Disk } from '../platform/platform';
import { definitionError } from './definition-error';
import { readText } from './dotenv/decode';
import { decrypt, ambiguityOfDecrypted } from './dotenv/encrypted';
import { expand, type Expansion, type References } from './dotenv/expand';
import { MAX_DEPTH, MAX_VALUE_SIZE } from './dotenv/limits';
import { handoverOf, placeOf, type Assignment, type Definition, type Literal, type Source } from './source';

/** The text that decides a name, which may be blank. */
export interface Reading extends Expansion {
  readonly definition: Definition;
  /** The text came from a place that holds secrets. */
  readonly isSecret: boolean;
  /** What its own references gave. */
  readonly references?: readonly Reading[] | undefined;
}

type Expanded = Pick<Reading, 'text' | 'depth' | 'references'>;

/** A reading, and all that its references lead to. */
export function readingsBehind(reading: Reading): Reading[] {
  if (!reading.references) return [reading];
  const found = new Map([[reading.definition, reading]]);
  // A Map's loop also visits what is added during it.
  for (const { references = [] } of found.values()) for (const next of references) found.set(next.definition, next);
  return [...found.values()];
}

export interface LookupOptions {
  readonly disk?: Disk | undefined;
  /** With `_TEST`, `NAME_TEST` beats `NAME`. */
  readonly aliasSuffix?: string | undefined;
  /** Whether `NAME_FILE` may stand for a name. */
  readonly allowsFile?: (name: string) => boolean;
  readonly formerNames?: (name: string) => readonly string[] | undefined;
  /** Otherwise an encrypted value is given as it is written. */
  readonly decrypts?: boolean;
}

/** Most values have no escape and no reference. */
function needsExpanding(text: string): boolean {
  return text.includes('${') || text.includes('\\') || text.length > MAX_VALUE_SIZE;
}

/** A store's value is never taken for anything but itself. */
function mayBeEncrypted({ kind, text }: Literal | Assignment): boolean {
  return kind !== 'secret' && (text.startsWith('encrypted:') || text.startsWith('ENC['));
}

/** dotenvx resolved the escapes before it encrypted. References expand afterwards, except in single quotes. */
function asPlainText(assignment: Assignment, text: string): Assignment {
  return { ...assignment, text, quote: assignment.quote === "'" ? "'" : '' };
}

/** Applies precedence to sources that are given strongest first. */
export class Lookup {
  /** What references have pulled in so far, by name. */
  readonly referenced = new Map<string, Reading>();
  private readonly sources: readonly Source[];
  private readonly options: LookupOptions;
  private readonly expansions = new Map<Assignment, Expanded | 'in progress'>();
  /** Kept, because a secret's file may be a pipe that gives its text once. */
  private readonly fileTexts = new Map<string, string>();

  constructor(sources: readonly Source[], options: LookupOptions = {}) {
    this.sources = sources;
    this.options = options;
  }

  /** The keys that may give a name its value, in the order that counts within one source. */
  keysOf(name: string): string[] {
    const { aliasSuffix, formerNames } = this.options;
    const names = [name].concat(formerNames?.(name) ?? []);
    return aliasSuffix ? names.flatMap((key) => [key + aliasSuffix, key]) : names;
  }

  /** The paths of the files that have each given one secret so far. */
  secretFiles(): string[] {
    return [...this.fileTexts.keys()];
  }

  /** Every definition that could decide a name, strongest first. */
  mentions(name: string): Definition[] {
    return this.rankedKeys(name).flatMap((key) => this.definitionsOf(key, name));
  }

  /**
   * Throws `EnvFileError`. `referrer` is the assignment whose `${name}` is being resolved: a value that refers to its
   * own name means the next weaker definition.
   */
  read(name: string, referrer?: Assignment, depth = 0): Reading | undefined {
    const keys = this.rankedKeys(name);
    let blank: Reading | undefined;
    // Within a key's own value, those before it have already had their turn.
    for (const key of referrer && keys.includes(referrer.name) ? keys.slice(keys.indexOf(referrer.name)) : keys) {
      const reading = this.readKey(key, name, referrer, depth);
      if (reading?.text.trim()) return reading;
      if (key === name) blank = reading;
    }
    return blank;
  }

  /** Whether a key in a stronger source beats an earlier key of the same name. An alias yields only to an alias. */
  overtakes(key: string, earlier: string, name: string): boolean {
    const plain = [name, ...(this.options.formerNames?.(name) ?? [])];
    return plain.includes(earlier) || !plain.includes(key);
  }

  /** `key` is one of the keys of `name`. In each source, `key_FILE` comes before `key`. */
  definitionsOf(key: string, name: string, sources = this.sources): Definition[] {
    const allowsFile = this.options.allowsFile?.(name);
    const found: Definition[] = [];
    for (const source of sources) {
      const pointer = allowsFile ? source.get(`${key}_FILE`) : undefined;
      if (pointer && (pointer.kind === 'mounted' || pointer.text.trim())) found.push(pointer);
      let definition = source.get(key);
      // No chain of references reaches further back, and the bound keeps a file full of duplicates linear.
      for (let count = 0; definition && count <= MAX_DEPTH; count++) {
        found.push(definition);
        definition = definition.kind === 'assignment' ? definition.previous : undefined;
      }
    }
    return found;
  }

  /** The keys in the order that they are tried. The first that is not blank decides. */
  private rankedKeys(name: string): string[] {
    const keys = this.keysOf(name);
    if (keys.length === 1) return keys;
    const rankOf = (key: string): number =>
      this.sources.findIndex((source) => this.definitionsOf(key, name, [source]).length);
    const ranked: string[] = [];
    for (const key of keys.filter((candidate) => rankOf(candidate) >= 0)) {
      const staysAhead = (earlier: string): boolean =>
        rankOf(earlier) <= rankOf(key) || !this.overtakes(key, earlier, name);
      ranked.splice(ranked.findLastIndex(staysAhead) + 1, 0, key);
    }
    return ranked;
  }

  private readKey(key: string, name: string, referrer: Assignment | undefined, depth: number): Reading | undefined {
    const definitions = this.definitionsOf(key, name);
    const index = referrer ? definitions.indexOf(referrer) + 1 : 0;
    const definition = definitions[index];
    if (!definition) return undefined;
    if (definition.kind === 'mounted') return this.readFile(definition, definition.origin, definition.origin);
    if (definition.name === key) return this.readValue(definition, depth);

    const next = definitions[index + 1];
    const rival = next?.name === key && next.origin === definition.origin && next.kind !== 'mounted' ? next : undefined;
    const rivalText = rival && this.readValue(rival, depth).text;
    return rivalText ? this.readAgreeing(definition, key, rivalText, depth) : this.readPointer(definition, depth);
  }

  private readValue(written: Literal | Assignment, depth: number): Reading {
    const decrypted = this.options.decrypts && mayBeEncrypted(written) ? this.decrypted(written) : undefined;
    const text = decrypted ?? written.text;
    const isSecret =
      decrypted !== undefined || written.kind === 'secret' || !!handoverOf(written)?.masked?.includes(written.name);
    if (written.kind !== 'assignment') return { text, depth: 0, definition: written, isSecret };
    const definition = decrypted ? { ...written, ambiguity: ambiguityOfDecrypted(decrypted, written) } : written;
    if (!needsExpanding(text)) return { text, depth: 0, definition, isSecret };
    return { ...this.expandOnce(written, decrypted, depth), definition, isSecret };
  }

  private decrypted(definition: Literal | Assignment): string | undefined {
    return decrypt(definition, {
      sources: this.sources,
      mentions: this.mentions(definition.name),
      disk: this.options.disk,
      read: (name) => this.read(name)?.text,
    });
  }

  private expandOnce(assignment: Assignment, decrypted: string | undefined, depth: number): Expanded {
    const known = this.expansions.get(assignment);
    if (known === 'in progress')
      throw definitionError(assignment, 'is part of a cycle of references. Give one of them a value.');
    if (known) return known;
    this.expansions.set(assignment, 'in progress');
    try {
      const followed: Reading[] = [];
      const references: References = {
        has: (name) => this.mentions(name).length > 0,
        follow: (name, level) => this.follow(name, assignment, level, followed),
      };
      const source = decrypted === undefined ? assignment : asPlainText(assignment, decrypted);
      const expansion = { ...expand(source, references, depth), references: followed };
      this.expansions.set(assignment, expansion);
      return expansion;
    } catch (error) {
      this.expansions.delete(assignment);
      throw error;
    }
  }

  private follow(name: string, referrer: Assignment, depth: number, followed: Reading[]): Reading | undefined {
    const reading = this.read(name, referrer, depth);
    if (!reading) return undefined;
    this.referenced.set(name, reading);
    followed.push(reading);
    return reading;
  }

  /** Reads the file that `NAME_FILE` points to. */
  private readPointer(pointer: Literal | Assignment, depth: number): Reading {
    const { disk } = this.options;
    if (!disk) throw definitionError(pointer, 'needs a file system.');
    const folder = pointer.kind === 'assignment' ? pointer.folder : undefined;
    const { text, references } = this.readValue(pointer, depth);
    const path = disk.resolve(folder ?? '', text.trim());
    // The path is not shown: people put the secret itself there by mistake.
    return { ...this.readFile(pointer, path, `${pointer.name} (${placeOf(pointer)})`), references };
  }

  /** `NAME` and `NAME_FILE` in one source must agree, as they do in a child that inherited an exported secret. */
  private readAgreeing(pointer: Literal | Assignment, key: string, rivalText: string, depth: number): Reading {
    try {
      const reading = this.readPointer(pointer, depth);
      if (reading.text === rivalText) return reading;
    } catch {
      // Having both is the mistake to report.
    }
    throw definitionError(pointer, `and ${key} are both set. Remove one.`);
  }

  private readFile(definition: Definition, path: string, shownAs: string): Reading {
    const text = this.fileTexts.get(path) ?? readText(this.options.disk!, path, shownAs).replace(/\r?\n$/, '');
    this.fileTexts.set(path, text);
    return { text, depth: 0, definition, isSecret: true };
  }
}
