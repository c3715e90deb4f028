import { shared } from '../platform/shared-state';
import { isText } from '../objects/objects';

/** One mention of a name in one source. */
export interface Definition {
  readonly name: string;
  /** As written: a file's escapes and references are still in it. */
  readonly text: string;
  /** "the process", or a file's path as shown to people. */
  readonly origin: string;
  readonly line?: number;
  /** The quote around a value in a .env file, or '' for none. Other sources are never expanded. */
  readonly quote?: string;
  /** The assignment of the same name higher up in the file. */
  readonly previous?: Definition | undefined;
  /** Where a relative path in `text` starts. */
  readonly folder?: string | undefined;
  /** `text` is the path of a file that holds the value. */
  readonly isMounted?: boolean;
  /** The source holds nothing but secrets. */
  readonly isSecret?: boolean;
}

export interface Source {
  get(name: string): Definition | undefined;
  keys(): Iterable<string>;
}

export function placeOf({ origin, line }: Definition): string {
  return line ? `${origin}:${line}` : origin;
}

export function objectSource(values: object, origin: string): Source {
  return {
    keys: () => Object.keys(values),
    get(name) {
      const value: unknown = (values as Record<string, unknown>)[name];
      if (isText(value)) return { name, text: value, origin };
      // Parsed JSON and a worker's bindings hold more than text.
      return value == null || !Object.hasOwn(values, name)
        ? undefined
        : { name, text: JSON.stringify(value) ?? '', origin };
    },
  };
}

/** The process as it was before `exported()` wrote to it, so that one environment's values never feed the next. */
export function processSource(values: Record<string, string | undefined>): Source {
  const source = objectSource(values, 'the process');
  const { exported } = shared;
  if (!exported) return source;
  return {
    keys: source.keys,
    get(name) {
      const definition = source.get(name);
      const written = exported.get(name);
      if (!definition || written?.text !== definition.text) return definition;
      return isText(written.before) ? { ...definition, text: written.before } : undefined;
    },
  };
}
