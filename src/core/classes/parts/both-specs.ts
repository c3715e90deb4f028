import { isSameData } from '../../base/objects';
import { disk } from '../../base/platform';
import { convert, convertDefault, convertUnset } from '../../variables/convert';
import { isRefusal, refuse, refuseFor, type Spec } from '../../variables/spec';

function joined<Item>(a: readonly Item[] | undefined, b: readonly Item[] | undefined): Item[] | undefined {
  return a || b ? [...new Set([a ?? [], b ?? []].flat() as Item[])] : undefined;
}

/** Returns the value that a declaration gives when its variable is not set, or a refusal if its default is invalid. */
function whenUnset(spec: Spec): unknown {
  if (spec.fallback) return convertDefault(spec, disk);
  if (spec.type.whenUnset) return convertUnset(spec);
  return spec.isOptional ? undefined : refuseFor({ kind: 'rejected', reason: 'It is required.' });
}

/**
 * Merges two parts' declarations of one variable, so that both are checked and each part gets the value that it would
 * get alone. Returns `undefined` if that is impossible.
 */
export function bothSpecs(a: Spec, b: Spec): Spec | undefined {
  if (a.role || b.role) return a.role === b.role ? a : undefined;
  const unset = [a, b].map(whenUnset);
  const isRequired = unset.some(isRefusal);
  if (!isRequired && !isSameData(unset[0], unset[1])) return undefined;

  const isAlike = a.type.expected === b.type.expected;
  return {
    type: {
      ...a.type,
      expected: isAlike ? a.type.expected : `${a.type.expected}, and ${b.type.expected}`,
      isScalar: a.type.isScalar && b.type.isScalar,
      parts: [a, b],
      keepsSpaces: true,
      whenUnset: isRequired || unset[0] === undefined ? undefined : () => unset[0],
      parse(text, files) {
        const values = [a, b].map((spec) => convert(spec, text, files));
        const disagreement = 'Two parts declare it, and read this text as different values. Give it one type in both.';
        return values.find(isRefusal) ?? (isSameData(values[0], values[1]) ? values[0] : refuse(disagreement));
      },
    },
    // The parts' transforms already run inside `parse`. This last step marks where they end, so that a later default()
    // is not transformed again.
    steps: [...a.steps, ...b.steps].some(({ kind }) => kind === 'transform')
      ? [{ kind: 'transform', run: (value) => value }]
      : [],
    isOptional: !isRequired,
    isSecret: a.isSecret || b.isSecret,
    isPublic: a.isPublic && b.isPublic,
    isExported: a.isExported || b.isExported,
    allowsEmpty: a.allowsEmpty && b.allowsEmpty,
    isVerbatim: a.isVerbatim || b.isVerbatim,
    description: a.description ?? b.description,
    example: a.example ?? b.example,
    deprecation: b.deprecation === undefined ? undefined : a.deprecation,
    groups: a.groups && b.groups && joined(a.groups, b.groups),
    formerNames: joined(a.formerNames, b.formerNames),
    requiredWhen: joined(a.requiredWhen, b.requiredWhen),
  };
}
