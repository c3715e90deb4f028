import type { Disk } from '../platform/platform';
import { EnvFileError } from '../util/errors';
import { ambiguityOfDecrypted, decrypt } from './dotenv/encrypted';
import { expand, type Expansion, type References } from './dotenv/expand';
import { readText } from './dotenv/file';
import { keysOf, overtakes, type Key } from './keys';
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

/** The winning value of a name, after decryption and expansion. It may be blank. */
export interface ResolvedValue extends Expansion {
  readonly raw: RawValue;
  /** The key that won. */
  readonly key: Key;
  /** The value came from a place that holds secrets. */
  readonly isSecret: boolean;
  /** What the references in the value gave. */
  readonly references?: readonly ResolvedValue[] | undefined;
}

/** One source's entry, with the key that it was found under. */
export interface KeyedValue {
  readonly key: Key;
  readonly raw: RawValue;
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
  /** The keys of a name. Default: just the name itself. */
  readonly keysOf?: (name: string) => readonly Key[];
  /** Lookups whose secret files and decrypted values are used again, so that no file is read twice. */
  readonly earlier?: readonly Lookup[];
  /** Without this, an encrypted value is given as it is written. */
  readonly decrypts?: boolean;
}

const TOO_LARGE =
  'the file is over the limit of 1 MiB. Give its path in a v.path() variable, and read it in a setting.';

/** Most values have no escape and no reference. */
function needsExpanding(text: string): boolean {
  return text.includes('${') || text.includes('\\') || text.length > MAX_VALUE_SIZE;
}

/**
 * Whether a value looks encrypted. A value from a store or from `objenv run` is always literal, so it is never
 * decrypted.
 */
function mayBeEncrypted({ kind, text }: Literal | Assignment): boolean {
  return (kind === 'text' || kind === 'assignment') && (text.startsWith('encrypted:') || text.startsWith('ENC['));
}

/** dotenvx resolved the escapes before it encrypted. References expand afterwards, except in single quotes. */
function asPlainText(assignment: Assignment, text: string): Assignment {
  return { ...assignment, text, quote: assignment.quote === "'" ? "'" : '' };
}

/** Every entry of one key, strongest first. In each source, its `_FILE` key comes first. */
export function valuesOfKey(key: Key, sources: readonly Source[]): KeyedValue[] {
  const found: KeyedValue[] = [];
  for (const source of sources) {
    const pointer = key.file && source.get(key.file.name);
    if (pointer && (pointer.kind === 'mounted' || pointer.text.trim())) found.push({ key: key.file, raw: pointer });
    let raw = source.get(key.name);
    // No chain of references reaches further back, and the bound keeps a file full of duplicates linear.
    for (let count = 0; raw && count <= MAX_REFERENCE_DEPTH; count++) {
      found.push({ key, raw });
      raw = raw.kind === 'assignment' ? raw.previous : undefined;
    }
  }
  return found;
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
  private readonly plainTexts = new Map<string, string>();

  constructor(sources: readonly Source[], options: LookupOptions = {}) {
    this.sources = sources;
    this.options = options;
  }

  /** The keys that may give a name its value, in their order of precedence within one source. */
  keysOf(name: string): readonly Key[] {
    return (this.options.keysOf ?? keysOf)(name);
  }

  /** The paths of the secret files that have been read so far. */
  secretFiles(): string[] {
    return [...this.fileTexts.keys()];
  }

  /** Every entry that could decide a name, strongest first. */
  candidatesOf(name: string): KeyedValue[] {
    return this.rankedKeys(name).flatMap((key) => valuesOfKey(key, this.sources));
  }

  /**
   * The winning value of a name. `referrer` is the assignment whose `${name}` is being expanded: a value that refers to
   * its own name means the next weaker entry.
   * @throws EnvFileError if a file, a reference or an encrypted value cannot be read.
   */
  read(name: string, referrer?: Assignment, depth = 0): ResolvedValue | undefined {
    const keys = this.rankedKeys(name);
    // When expanding a self-reference, skip the higher-priority keys, because they were already tried.
    const position = referrer ? keys.findIndex((key) => key.name === referrer.name) : 0;
    let blank: ResolvedValue | undefined;
    for (const key of position > 0 ? keys.slice(position) : keys) {
      const resolved = this.readKey(key, referrer, depth);
      if (resolved?.text.trim()) return resolved;
      if (key.role === 'own') blank = resolved;
    }
    return blank;
  }

  /** The keys in the order that they are tried. The first that is not blank decides. */
  private rankedKeys(name: string): readonly Key[] {
    const keys = this.keysOf(name);
    if (keys.length === 1) return keys;
    const rankOf = (key: Key): number => this.sources.findIndex((source) => valuesOfKey(key, [source]).length);
    const ranked: Key[] = [];
    for (const key of keys.filter((candidate) => rankOf(candidate) >= 0)) {
      const staysAhead = (earlier: Key): boolean => rankOf(earlier) <= rankOf(key) || !overtakes(key, earlier);
      ranked.splice(ranked.findLastIndex(staysAhead) + 1, 0, key);
    }
    return ranked;
  }

  private readKey(wanted: Key, referrer: Assignment | undefined, depth: number): ResolvedValue | undefined {
    const candidates = valuesOfKey(wanted, this.sources);
    const index = referrer ? candidates.findIndex(({ raw }) => raw === referrer) + 1 : 0;
    const winner = candidates[index];
    if (!winner) return undefined;
    const { key, raw } = winner;
    if (raw.kind === 'mounted') return this.readFile(raw, key, raw.origin, raw.origin);
    if (key.role !== 'file') return this.readValue(raw, key, depth);

    const next = candidates[index + 1];
    const direct = next?.key === wanted && next.raw.kind === raw.kind && next.raw.origin === raw.origin && next.raw;
    const directText = direct && this.readValue(direct, wanted, depth).text;
    return directText ? this.readAgreeing(raw, key, directText, depth) : this.readPointer(raw, key, depth);
  }

  private readValue(written: Literal | Assignment, key: Key, depth: number): ResolvedValue {
    const decrypted = this.options.decrypts && mayBeEncrypted(written) ? this.decrypted(written) : undefined;
    const text = decrypted ?? written.text;
    const isSecret =
      decrypted !== undefined || written.kind === 'secret' || ('isMasked' in written && !!written.isMasked);
    if (written.kind !== 'assignment') return { text, depth: 0, raw: written, key, isSecret };
    const raw = decrypted ? { ...written, ambiguity: ambiguityOfDecrypted(decrypted, written) } : written;
    if (!needsExpanding(text)) return { text, depth: 0, raw, key, isSecret };
    return { ...this.expandOnce(written, decrypted, depth), raw, key, isSecret };
  }

  /** What this lookup or an earlier one has read already. */
  private cached(cache: 'fileTexts' | 'plainTexts', id: string): string | undefined {
    return [this, ...(this.options.earlier ?? [])].find((lookup) => lookup[cache].has(id))?.[cache].get(id);
  }

  private decrypted(raw: Literal | Assignment): string | undefined {
    const text =
      this.cached('plainTexts', raw.text) ??
      decrypt(raw, {
        sources: this.sources,
        entries: this.candidatesOf(raw.name).map((candidate) => candidate.raw),
        disk: this.options.disk,
        read: (name) => this.read(name)?.text,
      });
    if (text !== undefined) this.plainTexts.set(raw.text, text);
    return text;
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
        has: (name) => this.candidatesOf(name).length > 0,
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
  private readPointer(pointer: Literal | Assignment, key: Key, depth: number): ResolvedValue {
    const disk = this.diskFor(pointer);
    const folder = pointer.kind === 'assignment' ? pointer.folder : undefined;
    const { text, references } = this.readValue(pointer, key, depth);
    const path = disk.resolve(folder ?? this.options.cwd ?? '', text.trim());
    // The path is not shown: people put the secret itself there by mistake.
    return { ...this.readFile(pointer, key, path, `${pointer.name} (${placeOf(pointer)})`), references };
  }

  /** `NAME` and `NAME_FILE` in one source must agree, as they do in a child that inherited an exported secret. */
  private readAgreeing(pointer: Literal | Assignment, key: Key, directText: string, depth: number): ResolvedValue {
    try {
      const resolved = this.readPointer(pointer, key, depth);
      if (resolved.text === directText) return resolved;
    } catch {
      // Having both is the mistake to report.
    }
    throw rawValueError(pointer, `and ${key.base?.name} are both set. Remove one.`);
  }

  private diskFor(raw: RawValue): Disk {
    if (!this.options.disk) throw rawValueError(raw, 'needs a file system.');
    return this.options.disk;
  }

  private readFile(raw: RawValue, key: Key, path: string, shownAs: string): ResolvedValue {
    const text = this.cached('fileTexts', path) ?? readText(this.diskFor(raw), path, shownAs).replace(/\r?\n$/, '');
    if (text.length > MAX_VALUE_SIZE) throw new EnvFileError(TOO_LARGE, shownAs);
    this.fileTexts.set(path, text);
    return { text, depth: 0, raw, key, isSecret: true };
  }
}
