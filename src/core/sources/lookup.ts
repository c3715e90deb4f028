// Gives a name its value: finds the winning entry, and then reads its file, or decrypts and expands it.
import type { Disk } from '../base/platform/interfaces';
import { attempt } from '../base/thrown';
import { ambiguityOfDecrypted, decrypt, mayBeEncrypted } from './dotenv/encrypted';
import { keysOf, type Key } from './keys';
import { rankedKeys, valuesOfKey, type KeyedValue } from './precedence';
import { Expander } from './references';
import type { ResolvedValue } from './resolved-value';
import { SecretFiles } from './secret-files';
import { rawValueError, type Assignment, type Literal, type Source } from './source';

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

/** Reads names from sources that are given strongest first. */
export class Lookup {
  readonly secretFiles: SecretFiles;
  private readonly expander = new Expander(this);
  /** What references have pulled in so far, by name. */
  readonly referenced: ReadonlyMap<string, ResolvedValue> = this.expander.referenced;
  private readonly sources: readonly Source[];
  private readonly options: LookupOptions;
  /** Decryption is slow, so its results are kept, by their encrypted texts. */
  private readonly plainTexts: Map<string, string>;

  constructor(sources: readonly Source[], options: LookupOptions = {}) {
    const { disk, earlier = [] } = options;
    this.sources = sources;
    this.options = options;
    this.secretFiles = new SecretFiles(
      disk,
      earlier.map(({ secretFiles }) => secretFiles),
    );
    this.plainTexts = new Map(earlier.flatMap(({ plainTexts }) => [...plainTexts]));
  }

  /** The keys that may give a name its value, in their order of precedence within one source. */
  keysOf(name: string): readonly Key[] {
    return (this.options.keysOf ?? keysOf)(name);
  }

  /** Every entry that could decide a name, strongest first. */
  candidatesOf(name: string): KeyedValue[] {
    return rankedKeys(this.keysOf(name), this.sources).flatMap((key) => valuesOfKey(key, this.sources));
  }

  /**
   * The winning value of a name. `referrer` is the assignment whose `${name}` is being expanded: a value that refers to
   * its own name means the next weaker entry.
   * @throws EnvFileError if a file, a reference or an encrypted value cannot be read.
   */
  read(name: string, referrer?: Assignment, depth = 0): ResolvedValue | undefined {
    const keys = rankedKeys(this.keysOf(name), this.sources);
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

  private readKey(wanted: Key, referrer: Assignment | undefined, depth: number): ResolvedValue | undefined {
    const candidates = valuesOfKey(wanted, this.sources);
    const index = referrer ? candidates.findIndex(({ raw }) => raw === referrer) + 1 : 0;
    const winner = candidates[index];
    if (!winner) return undefined;
    const { key, raw } = winner;
    if (raw.kind === 'mounted') return { text: this.secretFiles.mounted(raw), depth: 0, raw, key, isSecret: true };
    if (key.role !== 'file') return this.readEntry(raw, key, depth);

    // NAME and NAME_FILE in one source must agree, as they do in a child that has inherited an exported secret.
    const next = candidates[index + 1];
    const direct = next?.key === wanted && next.raw.kind === raw.kind && next.raw.origin === raw.origin && next.raw;
    const directText = direct && this.readEntry(direct, wanted, depth).text;
    if (!directText) return this.readPointer(raw, key, depth);
    const fromFile = attempt(() => this.readPointer(raw, key, depth));
    if (fromFile?.text !== directText) throw rawValueError(raw, `and ${wanted.name} are both set. Remove one.`);
    return fromFile;
  }

  private readEntry(written: Literal | Assignment, key: Key, depth: number): ResolvedValue {
    const decrypted = this.options.decrypts && mayBeEncrypted(written) ? this.decrypt(written) : undefined;
    const isSecret =
      decrypted !== undefined || written.kind === 'secret' || ('isMasked' in written && !!written.isMasked);
    if (written.kind !== 'assignment')
      return { text: decrypted ?? written.text, depth: 0, raw: written, key, isSecret };
    const raw = decrypted ? { ...written, ambiguity: ambiguityOfDecrypted(decrypted, written) } : written;
    return { ...this.expander.expand(written, decrypted, depth), raw, key, isSecret };
  }

  private readPointer(pointer: Literal | Assignment, key: Key, depth: number): ResolvedValue {
    const { text: path, references } = this.readEntry(pointer, key, depth);
    const text = this.secretFiles.pointedTo(pointer, path, this.options.cwd);
    return { text, depth: 0, raw: pointer, key, isSecret: true, references };
  }

  private decrypt(raw: Literal | Assignment): string | undefined {
    const text =
      this.plainTexts.get(raw.text) ??
      decrypt(raw, {
        sources: this.sources,
        entries: this.candidatesOf(raw.name).map((candidate) => candidate.raw),
        disk: this.options.disk,
        read: (name) => this.read(name)?.text,
      });
    if (text !== undefined) this.plainTexts.set(raw.text, text);
    return text;
  }
}
