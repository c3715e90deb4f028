import { EnvFileError } from '../base/errors';

interface SourceEntry {
  readonly name: string;
  /** The source as shown to people: "the process", or a file's path. */
  readonly origin: string;
}

/** A string that has no quotes, escapes or references to resolve. */
export interface Literal extends SourceEntry {
  /**
   * `text` is from the process, and may be encrypted. `secret` is from a store, and is masked whatever its name.
   * `inherited` is from `objenv run`, which has decrypted, expanded and checked it already.
   */
  readonly kind: 'text' | 'secret' | 'inherited';
  readonly text: string;
  /** The parent process found the value in a place that holds secrets. */
  readonly isMasked?: boolean;
  /** The parent process found the value in a store. */
  readonly isStored?: boolean;
  /** The parent process found no value, and wrote the variable's default. */
  readonly isDefault?: boolean;
  /** The environment for which this package has written the value in a parent process or thread. */
  readonly exportedFor?: string;
}

/** A way of writing that other tools read differently. */
export type Ambiguity =
  'escaped-quote' | 'shell-escape' | 'vercel-backslash' | 'dollar' | 'two-dollars' | 'cut' | 'two-names' | 'wrapped';

/** A line of a .env file. */
export interface Assignment extends SourceEntry {
  readonly kind: 'assignment';
  /** The value as written: escapes and references are still in it. */
  readonly text: string;
  /** The quote around the value, or '' for none. */
  readonly quote: string;
  readonly line: number;
  readonly ambiguity: Ambiguity | undefined;
  /** Where a relative path in `text` starts. */
  readonly folder: string | undefined;
  /** The line is probably the end of the Base64 on the line above, so its name must never be shown. */
  readonly isContinuation?: boolean;
  /** The assignment of the same name higher up in the file. */
  readonly previous: Assignment | undefined;
}

/** A file that holds one value. Its origin is its path. */
export interface MountedFile extends SourceEntry {
  readonly kind: 'mounted';
}

/** One source's entry for one name. */
export type RawValue = Literal | Assignment | MountedFile;

export interface Source {
  readonly kind: 'process' | 'inherited' | 'secrets-directory' | 'store' | 'env-file';
  readonly origin: string;
  get(name: string): RawValue | undefined;
  names(): Iterable<string>;
  /** How a store was asked for a name, or `undefined` if it was not. */
  askedAs?(name: string): string | undefined;
  /** For a file that cannot be read, the error, and the environments that its text seems to name. */
  readonly failure?: { readonly error: unknown; readonly environments: readonly string[] };
  /** The empty folders that have turned up in place of a secret's file. */
  readonly folders?: ReadonlySet<string>;
  /** The files that a deployment's process will be filled from, strongest first. Values are read from these. */
  readonly parts?: readonly Source[];
}

/** How many references may stand behind one value. */
export const MAX_REFERENCE_DEPTH = 32;

/** The limit on one value, after expansion. */
export const MAX_VALUE_SIZE = 1 << 20;

/** The properties of an object, as the variables of a process. */
export function objectSource(values: object, origin: string, kind: Literal['kind'] = 'text'): Source {
  return {
    kind: 'process',
    origin,
    names: () => Object.keys(values),
    get(name) {
      const value: unknown = (values as Record<string, unknown>)[name];
      if (typeof value === 'string') return { kind, name, origin, text: value };
      if (value == null || !Object.hasOwn(values, name)) return undefined;
      // Parsed JSON and a worker's bindings hold more than strings.
      return { kind, name, origin, text: JSON.stringify(value) ?? '' };
    },
  };
}

/**
 * Wraps a source so that each name is read only once. Later changes to `process.env` or to a folder then have no
 * effect.
 */
export function readingOnce(source: Source): Source {
  const known = new Map<string, RawValue | undefined>();
  function get(name: string): RawValue | undefined {
    if (!known.has(name)) known.set(name, source.get(name));
    return known.get(name);
  }
  return { ...source, get };
}

/** `source`, except the entries that `isExcluded` picks. */
export function without<Given extends Source>(source: Given, isExcluded: (raw: RawValue) => boolean): Given {
  function get(name: string): RawValue | undefined {
    const raw = source.get(name);
    return raw && !isExcluded(raw) ? raw : undefined;
  }
  return { ...source, get, names: () => [...source.names()].filter(get) };
}

/** The names that `before` has and `after` lacks. */
export function namesLost(before: Source | undefined, after: Source | undefined): string[] {
  return before ? [...before.names()].filter((name) => !after?.get(name)) : [];
}

/** Several sources as the variables of one process. The first that has a name gives it. */
export function asOneProcess(sources: readonly Source[], origin: string): Source {
  return {
    kind: 'process',
    origin,
    names: () => new Set(sources.flatMap((source) => [...source.names()])),
    get: (name) => sources.find((source) => source.get(name))?.get(name),
  };
}

/** The string that a source has for a name, as it is written there. */
export function textIn(source: Source | undefined, name: string): string | undefined {
  const raw = source?.get(name);
  return raw?.kind === 'mounted' ? undefined : raw?.text;
}

/** Whether a store gave the value, to this process or to its parent. */
export function isFromStore(raw: RawValue): boolean {
  return raw.kind === 'secret' || ('isStored' in raw && !!raw.isStored);
}

/** Whether a parent process found no value, and wrote the variable's default. */
export function isParentsDefault(raw: RawValue): boolean {
  return 'isDefault' in raw && !!raw.isDefault;
}

export function placeOf(raw: RawValue): string {
  return raw.kind === 'assignment' ? `${raw.origin}:${raw.line}` : raw.origin;
}

/** `problem` completes "NAME …". */
export function rawValueError(raw: RawValue, problem: string): EnvFileError {
  return new EnvFileError(`${raw.name} ${problem}`, raw.origin, raw.kind === 'assignment' ? raw.line : undefined);
}
