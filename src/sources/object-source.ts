import type { Literal, Source } from './source';

/** The properties of an object, ranking as the process does. */
export function objectSource(values: object, origin: string, kind: Literal['kind'] = 'text'): Source {
  return {
    kind: 'process',
    origin,
    names: () => Object.keys(values),
    get(name) {
      const value: unknown = (values as Record<string, unknown>)[name];
      if (typeof value === 'string') return { kind, name, origin, text: value };
      if (value == null || !Object.hasOwn(values, name)) return undefined;
      // Parsed JSON and a worker's bindings hold more than text.
      return { kind, name, origin, text: JSON.stringify(value) ?? '' };
    },
  };
}
