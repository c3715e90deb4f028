import { isText } from '../../objects/objects';
import { howKnown, type Published } from '../../secrets/known';
import { isNamedAsSecret, isSurelySecret } from '../../secrets/names';
import { placeOf } from '../../sources/source';
import { writtenDefault } from '../../variables/convert';
import type { Contract, Outcome } from '../../variables/evaluate';
import type { Scene } from './warning';

/** The values that stand in the code for a name. Another class's default counts: it is the one that gets copied. */
function publishedValues(name: string, { specs, otherSpecs, sample }: Contract): Published[] {
  const declared = [specs.get(name)!, ...(otherSpecs?.(name) ?? [])];
  const isSecret = isSurelySecret(name) || declared.some((spec) => spec.isSecret);
  return [
    ...declared.map((spec) => ({ text: (isSecret && writtenDefault(spec)) || '', as: 'the default in the code' })),
    ...declared.map((spec) => ({ text: spec.example ?? '', as: 'its example()' })),
    { text: sample?.values.get(name) ?? '', as: `the value in ${sample?.file}` },
  ];
}

/** A secret that anyone could know. */
export function knownSecret({ name, spec, state, reading, value }: Outcome, scene: Scene): string | undefined {
  const text = state === 'set' ? reading!.text : state === 'default' ? writtenDefault(spec) : undefined;
  if (!text || spec.isPublic || typeof value === 'boolean') return undefined;
  // Not whatever a store gave, since stores hold user names and log levels too.
  const isSecret = !!spec.isSecret || (!spec.type.isScalar && typeof value !== 'number' && isNamedAsSecret(name));
  if (!isSecret && !text.includes('@')) return undefined;
  const items = Array.isArray(value) ? value.filter(isText) : [];
  const how = [text, ...items]
    .map((candidate) => howKnown(name, candidate, isSecret, () => publishedValues(name, scene.evaluation.contract)))
    .find(Boolean);
  const place = state === 'set' ? `${placeOf(reading!.definition)}: ` : '';
  return how && `${place}${name} ${how}, so anyone could know it. Set a real secret, or declare it public().`;
}
