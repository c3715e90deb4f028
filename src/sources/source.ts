interface Mention {
  readonly name: string;
  /** The source as shown to people: "the process", or a file's path. */
  readonly origin: string;
}

/** A value that is taken as it stands. A `secret` one is masked, whatever its variable is called. */
export interface Literal extends Mention {
  readonly kind: 'text' | 'secret';
  readonly text: string;
  /** Set if `objenv run` put the value into the process. */
  readonly handover?: Handover;
}

/** What `objenv run` tells its command of the values that it has set. */
export interface Handover {
  /** The environment that they were found for. */
  readonly environment: string;
  readonly isIsolated: boolean;
  /** The folder of its .env files. */
  readonly folder?: string | undefined;
  /** By name. They tell a value of the command's own, which has replaced one, from those that were handed over. */
  readonly fingerprints: Readonly<Record<string, number>>;
  /** The names whose values a store gave. */
  readonly stored: readonly string[];
  /** The names that were not looked up, since their groups were off. */
  readonly inactive?: readonly string[];
  /** The names whose values came from a place that holds secrets, and stay masked. */
  readonly masked?: readonly string[];
}

/** A way of writing that other tools read differently. */
export type Ambiguity =
  'escaped-quote' | 'shell-escape' | 'vercel-backslash' | 'dollar' | 'two-dollars' | 'cut' | 'two-names';

/** A line of a .env file. */
export interface Assignment extends Mention {
  readonly kind: 'assignment';
  /** As written: escapes and references are still in it. */
  readonly text: string;
  /** The quote around the value, or '' for none. */
  readonly quote: string;
  readonly line: number;
  readonly ambiguity: Ambiguity | undefined;
  /** Where a relative path in `text` starts. */
  readonly folder: string | undefined;
  /** The assignment of the same name higher up in the file. */
  readonly previous: Assignment | undefined;
}

/** A file that holds one value. Its origin is its path. */
export interface MountedFile extends Mention {
  readonly kind: 'mounted';
}

/** What one source says of one name. */
export type Definition = Literal | Assignment | MountedFile;

/** Strongest first. */
const PRECEDENCE = ['process', 'secrets-directory', 'store', 'env-file'] as const;

export interface Source {
  readonly kind: (typeof PRECEDENCE)[number];
  readonly origin: string;
  get(name: string): Definition | undefined;
  names(): Iterable<string>;
  /** Of a store: how it was asked for a name, or nothing if it was not. */
  askedAs?(name: string): string | undefined;
}

export function outranks(kind: Source['kind'], other: Source['kind']): boolean {
  return PRECEDENCE.indexOf(kind) < PRECEDENCE.indexOf(other);
}

/** Strongest first. Sources of one kind keep their order. */
export function inPrecedence(sources: readonly Source[]): Source[] {
  return PRECEDENCE.flatMap((kind) => sources.filter((source) => source.kind === kind));
}

/** The source, less the definitions that `isLeftOut` picks. */
export function without(source: Source, isLeftOut: (definition: Definition) => boolean): Source {
  function get(name: string): Definition | undefined {
    const definition = source.get(name);
    return definition && !isLeftOut(definition) ? definition : undefined;
  }
  return { ...source, get, names: () => [...source.names()].filter(get) };
}

export function handoverOf(definition: Definition | undefined): Handover | undefined {
  return definition?.kind === 'text' ? definition.handover : undefined;
}

export function placeOf(definition: Definition): string {
  return definition.kind === 'assignment' ? `${definition.origin}:${definition.line}` : definition.origin;
}
