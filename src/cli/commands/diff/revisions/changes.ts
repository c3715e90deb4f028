// Says what the differences between two revisions of one class mean for whoever deploys it.
import { groupBy } from '../../../../core/base/group-by';
import { differences, type Difference, type Items, type RuleItem } from '../../../app/describe/description';
import { changeOf, type Change } from './change';
import type { ClassDescription } from './revision';
import { changedValues, variableChanges } from './variable-changes';

function settingChanges(
  before: ClassDescription,
  after: ClassDescription,
  changedStatics: readonly string[],
): Change[] {
  const direct = differences([before.settings, after.settings]).map((difference): Change => {
    const [old, now] = difference.sides;
    const change = changeOf('setting', difference, old?.isSecret || now?.isSecret);
    if (!old || !now || old.code !== now.code) return change;
    const used = Object.keys({ ...old.uses, ...now.uses }).filter((name) => old.uses[name] !== now.uses[name]);
    return { ...change, detail: `${used[0]!.startsWith('super.') ? 'calls' : 'uses'} ${used.join(', ')}` };
  });

  const values = changedValues(before, after);
  const changed = new Set([...direct.map(({ name }) => name), ...changedStatics]);
  const others = [...after.settings.values()].filter(({ name }) => !changed.has(name));
  for (const { name, reads } of others) if (reads.some((read) => values.has(read))) changed.add(name);
  const callers = groupBy(
    others.flatMap(({ name, calls }) => calls.map((called) => ({ name, called }))),
    ({ called }) => called,
  );
  // A Set's loop also visits what is added during it.
  for (const called of changed) for (const { name } of callers.get(called) ?? []) changed.add(name);

  const indirect = others
    .filter(({ name }) => changed.has(name))
    .map(({ name, label, calls, reads }): Change => {
      const causes = calls.filter((called) => changed.has(called));
      const called = causes.flatMap((other) => (after.settings.get(other) ?? before.settings.get(other))?.label ?? []);
      const read = [
        ...reads.filter((variable) => values.has(variable)),
        ...causes.filter((other) => changedStatics.includes(other)),
      ];
      const detail = [called.length && `calls ${called.join(', ')}`, read.length && `reads ${read.join(', ')}`]
        .filter(Boolean)
        .join('; ');
      return { section: 'changed', kind: 'setting', name, label, detail };
    });
  return [...direct, ...indirect];
}

/** A rule that is new or changed may refuse a start, and so may a guard that is switched on. */
function ruleChange(kind: 'rule' | 'static', difference: Difference<RuleItem>): Change {
  const [, after] = difference.sides;
  const isGuardOn =
    ['strict', 'isolated', 'deployed', 'option strictName'].includes(difference.name) && after?.text === 'true';
  const change = changeOf(kind, difference);
  return after?.reads || isGuardOn ? { ...change, section: 'stricter' } : change;
}

export function optionChanges(before: Items, after: Items): Change[] {
  return differences([before, after]).map((difference) => ruleChange('static', difference));
}

/** `secretNames` has each variable that either revision takes for a secret. */
export function changesIn(
  before: ClassDescription,
  after: ClassDescription,
  secretNames: ReadonlySet<string>,
): Change[] {
  const statics = differences([before.statics, after.statics]);
  // The values in the files say more than their list.
  const rules = differences([before.rules, after.rules]).filter(({ name }) => name !== 'files');
  return [
    ...settingChanges(
      before,
      after,
      statics.map(({ name }) => name),
    ),
    ...variableChanges(before, after, secretNames),
    ...differences([before.fileValues, after.fileValues]).map((difference) =>
      changeOf('file', difference, secretNames.has(difference.name)),
    ),
    ...rules.map((difference) => ruleChange('rule', difference)),
    ...statics.map((difference) => ruleChange('static', difference)),
  ];
}
