import type { Disk } from '../platform/platform';
import { ambiguityOfDecrypted, decrypt } from './dotenv/encrypted';
import { expand, type Expansion, type References } from './dotenv/expand';
import { readText } from './dotenv/file';
import {
  MAX_REFERENCE_DEPTH,
  MAX_VALUE_SIZE,
  placeOf,
  rawValueError,
  type Assignment,
  type Literal,
  type RawValue,
  type Source,
} from './source';

/** The entry that wins for a name, decrypted and expanded. Its string may be blank. */
export interface ResolvedValue extends Expansion {
  readonly raw: RawValue;
  /** The value came from a place that holds secrets. */
  readonly isSecret: boolean;
  /** What the references in the value gave. */
  readonly references?: readonly ResolvedValue[] | undefined;
}

type Expanded = Pick<ResolvedValue, 'text' | 'depth' | 'references'>;

/** A value, and all those that its references lead to. */
export function valuesBehind(resolved: ResolvedValue): ResolvedValue[] {
  if (!resolved.references) return [resolved];
  const found = new Map([[resolved.raw, resolved]]);
  // A Map's loop also visits what is added during it.
  for (const { references = [] } of found.values()) for (const next of references) found.set(next.raw, next);
  return [...found.values()];
}

export interface LookupOptions {
  readonly disk?: Disk | undefined;
  /** Where a relative path in the process's `NAME_FILE` starts. */
  readonly cwd?: string | undefined;
  /** With `_TEST`, `NAME_TEST` beats `NAME`. */
  readonly aliasSuffix?: string | undefined;
  /** Whether `NAME_FILE` may stand for a name. */
  readonly allowsFile?: (name: string) => boolean;
  readonly formerNames?: (name: string) => readonly string[] | undefined;
  /** Without this, an encrypted value is given as it is written. */
  readonly decrypts?: boolean;
}

/** Most values have no escape and no reference. */
function needsExpanding(text: string): boolean {
  return text.includes('${') || text.includes('\\') || text.length > MAX_VALUE_SIZE;
}

/** A value from a store or from `objenv run` is never taken for anything but itself. */
function mayBeEncrypted({ kind, text }: Literal | Assignment): boolean {
  return (kind === 'text' || kind === 'assignment') && (text.startsWith('encrypted:') || text.startsWith('ENC['));
}

/** dotenvx resolved the escapes before it encrypted. References expand afterwards, except in single quotes. */
function asPlainText(assignment: Assignment, text: string): Assignment {
  return { ...assignment, text, quote: assignment.quote === "'" ? "'" : '' };
}

/** Applies precedence to sources that are given strongest first. */
export class Lookup {
  /** What references have pulled in so far, by name. */
  readonly referenced = new Map<string, ResolvedValue>();
  private readonly sources: readonly Source[];
  private readonly options: LookupOptions;
  private readonly expansions = new Map<Assignment, Expanded | 'in progress'>();
  /** Each secret file's content is kept, because the file may be a pipe that gives it only once. */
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

  /** Every entry that could decide a name, strongest first. */
  rawValuesOf(name: string): RawValue[] {
    return this.rankedKeys(name).flatMap((key) => this.rawValuesOfKey(key, name));
  }

  /**
   * Throws `EnvFileError`. `referrer` is the assignment whose `${name}` is being resolved: a value that refers to its
   * own name means the next weaker entry.
   */
  read(name: string, referrer?: Assignment, depth = 0): ResolvedValue | undefined {
    const keys = this.rankedKeys(name);
    let blank: ResolvedValue | undefined;
    // Within a key's own value, those before it have already had their turn.
    for (const key of referrer && keys.includes(referrer.name) ? keys.slice(keys.indexOf(referrer.name)) : keys) {
      const resolved = this.readKey(key, name, referrer, depth);
      if (resolved?.text.trim()) return resolved;
      if (key === name) blank = resolved;
    }
    return blank;
  }

  /** Whether a key in a stronger source beats an earlier key of the same name. An alias yields only to an alias. */
  overtakes(key: string, earlier: string, name: string): boolean {
    const plain = [name, ...(this.options.formerNames?.(name) ?? [])];
    return plain.includes(earlier) || !plain.includes(key);
  }

  /** `key` is one of the keys of `name`. In each source, `key_FILE` comes before `key`. */
  rawValuesOfKey(key: string, name: string, sources = this.sources): RawValue[] {
    const allowsFile = this.options.allowsFile?.(name);
    const found: RawValue[] = [];
    for (const source of sources) {
      const pointer = allowsFile ? source.get(`${key}_FILE`) : undefined;
      if (pointer && (pointer.kind === 'mounted' || pointer.text.trim())) found.push(pointer);
      let raw = source.get(key);
      // No chain of references reaches further back, and the bound keeps a file full of duplicates linear.
      for (let count = 0; raw && count <= MAX_REFERENCE_DEPTH; count++) {
        found.push(raw);
        raw = raw.kind === 'assignment' ? raw.previous : undefined;
      }
    }
    return found;
  }

  /** The keys in the order that they are tried. The first that is not blank decides. */
  private rankedKeys(name: string): string[] {
    const keys = this.keysOf(name);
    if (keys.length === 1) return keys;
    const rankOf = (key: string): number =>
      this.sources.findIndex((source) => this.rawValuesOfKey(key, name, [source]).length);
    const ranked: string[] = [];
    for (const key of keys.filter((candidate) => rankOf(candidate) >= 0)) {
      const staysAhead = (earlier: string): boolean =>
        rankOf(earlier) <= rankOf(key) || !this.overtakes(key, earlier, name);
      ranked.splice(ranked.findLastIndex(staysAhead) + 1, 0, key);
    }
    return ranked;
  }

  private readKey(
    key: string,
    name: string,
    referrer: Assignment | undefined,
    depth: number,
  ): ResolvedValue | undefined {
    const rawValues = this.rawValuesOfKey(key, name);
    const index = referrer ? rawValues.indexOf(referrer) + 1 : 0;
    const raw = rawValues[index];
    if (!raw) return undefined;
    if (raw.kind === 'mounted') return this.readFile(raw, raw.origin, raw.origin);
    if (raw.name === key) return this.readValue(raw, depth);

    const next = rawValues[index + 1];
    const rival = next?.name === key && next.kind === raw.kind && next.origin === raw.origin ? next : undefined;
    const rivalText = rival && this.readValue(rival, depth).text;
    return rivalText ? this.readAgreeing(raw, key, rivalText, depth) : this.readPointer(raw, depth);
  }

  private readValue(written: Literal | Assignment, depth: number): ResolvedValue {
    const decrypted = this.options.decrypts && mayBeEncrypted(written) ? this.decrypted(written) : undefined;
    const text = decrypted ?? written.text;
    const isSecret =
      decrypted !== undefined || written.kind === 'secret' || ('isMasked' in written && !!written.isMasked);
    if (written.kind !== 'assignment') return { text, depth: 0, raw: written, isSecret };
    const raw = decrypted ? { ...written, ambiguity: ambiguityOfDecrypted(decrypted, written) } : written;
    if (!needsExpanding(text)) return { text, depth: 0, raw, isSecret };
    return { ...this.expandOnce(written, decrypted, depth), raw, isSecret };
  }

  private decrypted(raw: Literal | Assignment): string | undefined {
    return decrypt(raw, {
      sources: this.sources,
      entries: this.rawValuesOf(raw.name),
      disk: this.options.disk,
      read: (name) => this.read(name)?.text,
    });
  }

  private expandOnce(assignment: Assignment, decrypted: string | undefined, depth: number): Expanded {
    const known = this.expansions.get(assignment);
    if (known === 'in progress')
      throw rawValueError(assignment, 'is part of a cycle of references. Give one of them a value.');
    if (known) return known;
    this.expansions.set(assignment, 'in progress');
    try {
      const followed: ResolvedValue[] = [];
      const references: References = {
        has: (name) => this.rawValuesOf(name).length > 0,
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

  private follow(
    name: string,
    referrer: Assignment,
    depth: number,
    followed: ResolvedValue[],
  ): ResolvedValue | undefined {
    const resolved = this.read(name, referrer, depth);
    if (!resolved) return undefined;
    this.referenced.set(name, resolved);
    followed.push(resolved);
    return resolved;
  }

  /** Reads the file that `NAME_FILE` points to. */
  private readPointer(pointer: Literal | Assignment, depth: number): ResolvedValue {
    const disk = this.diskFor(pointer);
    const folder = pointer.kind === 'assignment' ? pointer.folder : undefined;
    const { text, references } = this.readValue(pointer, depth);
    const path = disk.resolve(folder ?? this.options.cwd ?? '', text.trim());
    // The path is not shown: people put the secret itself there by mistake.
    return { ...this.readFile(pointer, path, `${pointer.name} (${placeOf(pointer)})`), references };
  }

  /** `NAME` and `NAME_FILE` in one source must agree, as they do in a child that inherited an exported secret. */
  private readAgreeing(pointer: Literal | Assignment, key: string, rivalText: string, depth: number): ResolvedValue {
    try {
      const resolved = this.readPointer(pointer, depth);
      if (resolved.text === rivalText) return resolved;
    } catch {
      // Having both is the mistake to report.
    }
    throw rawValueError(pointer, `and ${key} are both set. Remove one.`);
  }

  private diskFor(raw: RawValue): Disk {
    if (!this.options.disk) throw rawValueError(raw, 'needs a file system.');
    return this.options.disk;
  }

  private readFile(raw: RawValue, path: string, shownAs: string): ResolvedValue {
    const text = this.fileTexts.get(path) ?? readText(this.diskFor(raw), path, shownAs).replace(/\r?\n$/, '');
    this.fileTexts.set(path, text);
    return { text, depth: 0, raw, isSecret: true };
  }
}
