// Says what the differences between two revisions of one class mean for whoever deploys it.
import { MASK } from '../../secrets/secrecy';
import { allKeyNames, keysOf } from '../../sources/keys';
import {
  byName,
  differences,
  type Difference,
  type Item,
  type Items,
  type RuleItem,
  type VariableItem,
} from '../describe/description';
import { groupBy } from '../group-by';
import type { ClassDescription, FileValue } from './revision';

export const SECTIONS = {
  set: 'Set before you deploy',
  stricter: 'Stricter',
  renamed: 'Renamed',
  changed: 'Changed',
  added: 'Added',
  removed: 'Removed',
  unset: 'Safe to unset after you deploy',
} as const;

export interface Change {
  readonly section: keyof typeof SECTIONS;
  readonly kind: 'environment' | 'setting' | 'variable' | 'file' | 'rule' | 'static';
  readonly name: string;
  readonly label: string;
  readonly detail: string;
}

function withOwner(text: string, { owner }: Item): string {
  return owner ? `${text} (${owner})` : text;
}

/** "before → after". A secret, or a change beyond the part that is shown, is only said to have changed. */
function transition(before: Item, after: Item, isSecret = false): string {
  const isShown = !isSecret && before.text !== after.text && before.text !== MASK && after.text !== MASK;
  return withOwner(isShown ? `${before.text} → ${after.text}` : 'changed', after);
}

/** The plain account of one item that was added, removed or changed. */
export function changeOf(
  kind: Change['kind'],
  { name, sides: [before, after] }: Difference<Item>,
  isSecret = false,
): Change {
  const item = (after ?? before)!;
  const detail = before && after ? transition(before, after, isSecret) : withOwner(isSecret ? MASK : item.text, item);
  return { section: !before ? 'added' : after ? 'changed' : 'removed', kind, name, label: item.label, detail };
}

/** The lines of a class's files that may give a variable its value. */
function linesFor({ name, formerNames }: VariableItem, { fileValues, aliasSuffixes }: ClassDescription): FileValue[] {
  return allKeyNames(keysOf(name, { formerNames, isSecret: true }, aliasSuffixes)).flatMap(
    (key) => fileValues.get(key) ?? [],
  );
}

/** Whether whoever deploys has to set a variable, since neither a default nor a committed file gives it. */
function mustBeSet(variable: VariableItem | undefined, environment: ClassDescription | undefined): boolean {
  if (!variable || !environment || !['required', 'sometimes'].includes(variable.demands.need)) return false;
  return linesFor(variable, environment).every(({ isBlank }) => isBlank && !variable.demands.allowsEmpty);
}

/** Whether a value that passed before may be refused now. */
function isStricter(
  { demands: before, formerNames }: VariableItem,
  { demands: after, ...variable }: VariableItem,
): boolean {
  if (after.need === 'ignored') return false;
  const takesSameTexts =
    after.type === before.type ||
    after.takesAnyText ||
    (!!after.choices && !!before.choices?.every((choice) => after.choices!.includes(choice)));
  return (
    !takesSameTexts ||
    (after.need !== before.need && after.need !== 'optional' && before.need !== 'required') ||
    after.need === 'forbidden' ||
    after.min > before.min ||
    after.max < before.max ||
    after.checks.some((check) => !before.checks.includes(check)) ||
    (before.allowsEmpty && !after.allowsEmpty) ||
    (!!before.groups && (after.groups?.some((group) => !before.groups!.includes(group)) ?? true)) ||
    formerNames.some((name) => !variable.formerNames.includes(name))
  );
}

/** The phrases of a declaration that differ, as in "default 20 → 50". */
function declarationChange(before: VariableItem, after: VariableItem, isSecret: boolean): string {
  const only = (one: VariableItem, other: VariableItem): string =>
    one.facts
      .filter((fact) => !other.facts.includes(fact))
      .map((fact) => (isSecret && fact.startsWith('default ') ? 'has a default' : fact))
      .join('; ');
  const [lost, gained] = [only(before, after), only(after, before)];
  if (lost === gained) return withOwner('changed', after);
  if (!lost || !gained)
    return withOwner(lost ? `no longer ${lost.replace(/^formerly /, 'read from ')}` : `now ${gained}`, after);
  return withOwner(`${lost} → ${lost.startsWith('default ') ? gained.replace(/^default /, '') : gained}`, after);
}

/** The variables of the base, with each one that has been renamed through `formerly()` under its new name. */
function underNewNames(before: ClassDescription | undefined, after: ClassDescription): Map<string, VariableItem> {
  const variables = new Map(before?.variables);
  for (const { name, formerNames } of after.variables.values()) {
    const former = variables.has(name)
      ? undefined
      : formerNames.find((old) => variables.has(old) && !after.variables.has(old));
    if (!former) continue;
    variables.set(name, { ...variables.get(former)!, fingerprint: 'renamed' });
    variables.delete(former);
  }
  return variables;
}

/** The names that the committed lines of a class's variables refer to, and that only the deployment can give. */
function namesReferredTo(environment: ClassDescription): { name: string; detail: string }[] {
  return [...environment.variables.values()]
    .flatMap((variable) => linesFor(variable, environment))
    .flatMap((line) => line.needs.map((name) => ({ name, detail: `${line.name} refers to it (${line.owner})` })));
}

/** The variables that have to be set now, and did not have to before. `before` is absent for a new environment. */
export function variablesToSet(before: ClassDescription | undefined, after: ClassDescription): Change[] {
  const earlier = underNewNames(before, after);
  const declared = [...after.variables.values()]
    .filter((variable) => {
      const old = earlier.get(variable.name);
      if (after.unmet.has(variable.name) && !(old && before?.unmet.has(old.name))) return true;
      return (
        mustBeSet(variable, after) &&
        (!mustBeSet(old, before) || (old!.demands.need === 'sometimes' && variable.demands.need === 'required'))
      );
    })
    .map(({ name, facts, demands }) => {
      const kept = facts
        .filter((fact) => fact !== 'required')
        .map((fact) =>
          demands.need === 'optional' && /^default |^has a default/.test(fact) ? 'its default is refused here' : fact,
        );
      return { name, detail: kept.join('; ') };
    });
  const neededBefore = new Set(before ? namesReferredTo(before).map(({ name }) => name) : []);
  const referred = namesReferredTo(after).filter(
    ({ name }) => !neededBefore.has(name) && !declared.some((other) => other.name === name),
  );
  return [...declared, ...referred].map(({ name, detail }) => ({
    section: 'set',
    kind: 'variable',
    name,
    label: name,
    detail,
  }));
}

function variableChanges(
  before: ClassDescription,
  after: ClassDescription,
  secretNames: ReadonlySet<string>,
): Change[] {
  const toSet = variablesToSet(before, after);
  const stillRead = new Set(
    [...after.variables.values()]
      .flatMap(({ formerNames }) => formerNames)
      .concat([...after.fileValues.values()].flatMap(({ references }) => references)),
  );
  const changes = differences([underNewNames(before, after), after.variables]).flatMap(
    ({ name, sides: [old, now] }): Change[] => {
      const change = (section: Change['section'], detail: string): Change => ({
        section,
        kind: 'variable',
        name,
        label: name,
        detail,
      });
      if (!now)
        return [
          stillRead.has(name) || old!.demands.need === 'forbidden'
            ? change('removed', 'no longer declared')
            : change('unset', 'no longer declared'),
        ];
      if (now.demands.need === 'forbidden') return [change('stricter', withOwner('must not be set', now))];
      if (now.demands.need === 'ignored') return [change(old ? 'changed' : 'added', withOwner('ignored', now))];
      const isSecret = secretNames.has(name);
      if (!old)
        return toSet.some((other) => other.name === name)
          ? []
          : [
              change(
                'added',
                withOwner(
                  now.facts
                    .map((fact) => (isSecret && fact.startsWith('default ') ? 'has a default' : fact))
                    .join('; '),
                  now,
                ),
              ),
            ];
      const withoutFormer = (item: VariableItem): VariableItem => ({
        ...item,
        facts: item.facts.filter((fact) => !fact.startsWith('formerly ')),
      });
      const section = isStricter(old, now) ? 'stricter' : 'changed';
      if (old.name === name) return [change(section, declarationChange(old, now, isSecret))];
      const isAlsoChanged = section === 'stricter' || old.valueFingerprint !== now.valueFingerprint;
      const others = isAlsoChanged
        ? [
            change(
              section,
              declarationChange(withoutFormer(old), withoutFormer(now), isSecret || secretNames.has(old.name)),
            ),
          ]
        : [];
      return [change('renamed', `was ${old.name}, which still works`), ...others];
    },
  );
  return [...toSet, ...changes];
}

/** The variables whose value may differ, since their default, type, transforms or committed lines do. */
function changedValues(before: ClassDescription, after: ClassDescription): Set<string> {
  const valuesOf = (environment: ClassDescription): Items =>
    byName(
      Array.from(environment.variables.values(), (variable) => ({
        ...variable,
        fingerprint: [
          variable.valueFingerprint,
          ...linesFor(variable, environment).map(({ name, fingerprint }) => name + fingerprint),
        ].join(),
      })),
    );
  return new Set(differences([valuesOf(before), valuesOf(after)]).map(({ name }) => name));
}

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
