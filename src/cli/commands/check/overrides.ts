// What a user's or a host's class may lose without its owner noticing.
import { fold } from '../../../core/base/names';
import { isSameData } from '../../../core/base/objects';
import { specsOfClass } from '../../../core/classes/class-info';
import { entriesOf } from '../../../core/classes/registry';
import { warning, type Diagnostic } from '../../../core/plan/resolution';
import { placeOf } from '../../../core/sources/source';
import { evaluateUnset, type VariableResult } from '../../../core/variables/evaluate';
import type { App } from '../../app/loading/load-app';
import type { ClassCatalog } from '../../app/members';
import type { ClassResolution } from '../../app/plan-app';
import { isShipped } from '../../files/git';
import { brokenOverrides } from './class-problems';

/** The faults of the overrides that are not chosen here. Whoever renames a setting can mend them before their owners pull. */
export function othersOverrides(
  { plan: { selectedClass } }: ClassResolution,
  app: App,
  catalog: ClassCatalog,
): Diagnostic[] {
  const own = brokenOverrides([selectedClass], app, catalog).map(({ message }) => message);
  const overrides = entriesOf(app.index).filter(({ level }) => level !== 'environments');
  return brokenOverrides(overrides, app, catalog).flatMap(({ code, message }) =>
    own.includes(message) ? [] : warning(code, message),
  );
}

/** Every source beats a default, so a file that the whole team has would undo a developer's own. */
export function lostDefault(
  result: VariableResult,
  { plan: { selectedClass, profile } }: ClassResolution,
): string | undefined {
  const { name, spec, resolved } = result;
  const { Class, key, level, registry } = selectedClass;
  if (level === 'environments' || result.status !== 'set' || resolved?.raw.kind !== 'assignment' || !spec.fallback)
    return undefined;
  const environment = registry.environments.get(fold(profile.name));
  const isOwn =
    !environment || specsOfClass(environment.Class).get(name)?.fallback !== specsOfClass(Class).get(name)?.fallback;
  if (!isOwn || isSameData(evaluateUnset(name, spec).value, result.value) || !isShipped(resolved.raw)) return undefined;
  return `${key} gives ${name} a default, but ${placeOf(resolved.raw)} beats it. Move that line into a default of the environment, or set your value in .env.${profile.name}.local.`;
}
