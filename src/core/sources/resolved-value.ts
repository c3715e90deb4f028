import type { Expansion } from './dotenv/expand';
import type { Key } from './keys';
import type { RawValue } from './source';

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

/** A value, and all those that its references lead to. */
export function valuesBehind(resolved: ResolvedValue): ResolvedValue[] {
  if (!resolved.references) return [resolved];
  const found = new Map([[resolved.raw, resolved]]);
  // A Map's loop also visits what is added during it.
  for (const { references = [] } of found.values()) for (const next of references) found.set(next.raw, next);
  return [...found.values()];
}
