// Says what the differences between two revisions of one class mean for whoever deploys it.
import { groupBy } from '../../../../core/base/group-by';
import { isMasked } from '../../../../core/secrets/secrecy';
import {
  compareDescriptions,
  differences,
  type Comparison,
  type Difference,
  type Item,
  type Items,
  type RuleItem,
} from '../../../app/describe/description';
import { namesDerivedFrom } from '../../../syntax/secrets-in-code';
import { underNewNames } from './advice';
import { changeOf, withoutStrings, type Change, type ChangeContext } from './change';
import type { FileValue } from './file-values';
import type { ClassDescription } from './revision';
import { changedValues, variableChanges } from './variable-changes';

/** The settings that read a secret, by themselves or through others. */
function drawingOnSecrets({ settings }: ClassDescription, { secretNames }: ChangeContext): Set<string> {
  const members = Array.from(settings.values(), ({ name, wholeText, reads, calls }) => ({
    name,
    source: [wholeText, ...reads, ...calls].join(' '),
  }));
  return namesDerivedFrom(secretNames, members);
}

/** A string that has gone from a setting may be the value of a secret that takes its place. */
function withOldStringsHidden<Kind extends Item>(
  { name, sides: [old, now] }: Difference<Kind>,
  isHidden: boolean,
): Difference<Kind> {
  return { name, sides: [old && isHidden ? withoutStrings(old, now?.text) : old, now] };
}

function settingChanges(
  before: ClassDescription,
  after: ClassDescription,
  { settings, statics }: Comparison,
  context: ChangeContext,
): Change[] {
  const changedStatics = statics.map(({ name }) => name);
  const secretSettings = drawingOnSecrets(after, context);
  const mayHaveMoved = (name: string): boolean =>
    secretSettings.has(name) || (context.gainsSecret && !after.settings.has(name));
  const direct = settings.map((difference): Change => {
    const [old, now] = difference.sides;
    const sides = old && now ? [old, now].map((item) => ({ ...item, text: item.wholeText })) : difference.sides;
    const shown = withOldStringsHidden({ ...difference, sides }, mayHaveMoved(difference.name));
    const change = changeOf('setting', shown, old?.isSecret || now?.isSecret);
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
  const called = differences([before.results, after.results]).flatMap((difference): Change[] => {
    const { name, sides } = withOldStringsHidden(difference, mayHaveMoved(difference.name));
    const [old, now] = [before.settings.get(name), after.settings.get(name)];
    if (!old || !now || !sides[0] || !sides[1]) return [];
    const change = changeOf(
      'setting',
      { name, sides: [sides[0], { ...sides[1], owner: now.owner }] },
      old.isSecret || now.isSecret,
    );
    return [{ ...change, label: now.label }];
  });
  // A value says more than its source.
  return [...new Map([...direct, ...indirect, ...called].map((change) => [change.name, change])).values()];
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

function fileChange(difference: Difference<FileValue>, { secretNames, gainsSecret }: ChangeContext): Change {
  const [old, now] = difference.sides;
  const isHidden =
    secretNames.has(difference.name) || now?.references.some((name) => secretNames.has(name) || isMasked({ name }));
  return changeOf('file', difference, !!(isHidden && old) || (gainsSecret && !now));
}

/** What newly stops a start, or no longer does, even where no other row says why. */
function startChanges(before: ClassDescription, after: ClassDescription): Change[] {
  const only = (one: ClassDescription, other: ClassDescription): string =>
    one.refusals.filter((refusal) => !other.refusals.includes(refusal)).join(', ');
  const row = { kind: 'environment', name: 'start', label: 'the start' } as const;
  const [gained, lost] = [only(after, before), only(before, after)];
  if (gained) return [{ ...row, section: 'stricter', detail: `fails with only the committed values: ${gained}` }];
  return lost ? [{ ...row, section: 'changed', detail: `no longer fails for this: ${lost}` }] : [];
}

export function changesIn(before: ClassDescription, after: ClassDescription, context: ChangeContext): Change[] {
  const comparison = compareDescriptions([{ ...before, variables: underNewNames(before, after) }, after]);
  const hidingStrings = <Kind extends Item>(difference: Difference<Kind>): Difference<Kind> =>
    withOldStringsHidden(difference, context.gainsSecret && !difference.sides[1]);
  const parts: Record<keyof Comparison | 'files' | 'start', Change[]> = {
    settings: settingChanges(before, after, comparison, context),
    variables: variableChanges(before, after, comparison.variables, context),
    files: differences([before.fileValues, after.fileValues]).map((difference) => fileChange(difference, context)),
    // The values in the files say more than their list.
    rules: comparison.rules
      .filter(({ name }) => name !== 'files')
      .map((rule) => ruleChange('rule', hidingStrings(rule))),
    statics: comparison.statics.map((difference) => ruleChange('static', hidingStrings(difference))),
    start: startChanges(before, after),
  };
  return Object.values(parts).flat();
}
