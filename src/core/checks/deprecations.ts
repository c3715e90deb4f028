import { isString } from '../base/objects';
import { keyWithRole } from '../sources/keys';
import { placeOf } from '../sources/source';
import type { SetResult, VariableResult } from '../variables/evaluate';

function formerName({ name, resolved: { key, raw } }: SetResult): string | undefined {
  const former = keyWithRole(key, 'former');
  return former && `${placeOf(raw)}: ${former.name} is deprecated. Rename it to ${name}.`;
}

/** The warnings about a variable's name: it is set under a former one, or is deprecated itself. */
export function deprecations(result: VariableResult): string[] {
  const { name, spec } = result;
  if (result.status !== 'set' || (!spec.formerNames && spec.deprecation === undefined)) return [];
  const reason = spec.deprecation === undefined ? undefined : `${name} is deprecated. ${spec.deprecation}`.trim();
  return [formerName(result), reason].filter(isString);
}
