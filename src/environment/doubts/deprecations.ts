import { placeOf } from '../../sources/source';
import type { Outcome } from '../../variables/evaluate';

export function formerName({ name, spec, state, reading }: Outcome): string | undefined {
  if (!spec.formerNames || state !== 'set') return undefined;
  const { definition } = reading!;
  // The key may also have an alias's suffix, or _FILE.
  const [key] = [name, ...spec.formerNames]
    .filter((candidate) => `${definition.name}_`.startsWith(`${candidate}_`))
    .sort((a, b) => b.length - a.length);
  return key && key !== name ? `${placeOf(definition)}: ${key} is deprecated. Rename it to ${name}.` : undefined;
}

export function deprecation({ name, spec, state }: Outcome): string | undefined {
  if (spec.deprecation === undefined || state !== 'set') return undefined;
  return `${name} is deprecated. ${spec.deprecation}`.trim();
}
