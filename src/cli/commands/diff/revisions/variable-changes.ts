// What the differences between two revisions' variables mean for a deployment.
import { allKeyNames, keysOf } from '../../../../core/sources/keys';
import { byName, differences, type Items, type VariableItem } from '../../../app/describe/description';
import { inWords, type Fact } from '../../../app/display';
import { withOwner, type Change } from './change';
import type { ClassDescription, FileValue } from './revision';

function variableChange(section: Change['section'], name: string, detail: string): Change {
  return { section, kind: 'variable', name, label: name, detail };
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
  const only = (one: VariableItem, other: VariableItem): Fact[] =>
    one.facts.filter((fact) => !other.facts.some(({ text }) => text === fact.text));
  const [lostFacts, gainedFacts] = [only(before, after), only(after, before)];
  // A default is hidden if either revision takes the variable for a secret.
  const [lost, gained] = [inWords(lostFacts, isSecret), inWords(gainedFacts, isSecret)];
  if (lost === gained) return withOwner('changed', after);
  if (!lost) return withOwner(`now ${gained}`, after);
  if (!gained)
    return withOwner(
      `no longer ${lostFacts[0]?.kind === 'former-names' ? `read from ${before.formerNames.join(' or ')}` : lost}`,
      after,
    );
  const isOneDefault = lostFacts[0]?.kind === 'default' && gainedFacts[0]?.kind === 'default';
  return withOwner(`${lost} → ${isOneDefault ? gained.replace(/^default /, '') : gained}`, after);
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
    .map(({ name, facts }) => {
      const kept = facts
        .filter(({ kind }) => kind !== 'required')
        .map(({ kind, text }) => (kind === 'default' ? 'its default is refused here' : text));
      return { name, detail: kept.join('; ') };
    });
  const neededBefore = new Set(before ? namesReferredTo(before).map(({ name }) => name) : []);
  const referred = namesReferredTo(after).filter(
    ({ name }) => !neededBefore.has(name) && !declared.some((other) => other.name === name),
  );
  return [...declared, ...referred].map(({ name, detail }) => variableChange('set', name, detail));
}

function withoutFormerNames(item: VariableItem): VariableItem {
  return { ...item, facts: item.facts.filter(({ kind }) => kind !== 'former-names') };
}

/** The changes to a variable that both revisions declare, perhaps under different names. */
function redeclarationChanges(old: VariableItem, now: VariableItem, secretNames: ReadonlySet<string>): Change[] {
  const { name } = now;
  const section = isStricter(old, now) ? 'stricter' : 'changed';
  const isSecret = secretNames.has(name) || secretNames.has(old.name);
  if (old.name === name) return [variableChange(section, name, declarationChange(old, now, isSecret))];
  const renamed = variableChange('renamed', name, `was ${old.name}, which still works`);
  if (section === 'changed' && old.valueFingerprint === now.valueFingerprint) return [renamed];
  const detail = declarationChange(withoutFormerNames(old), withoutFormerNames(now), isSecret);
  return [renamed, variableChange(section, name, detail)];
}

export function variableChanges(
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
    ({ name, sides: [old, now] }) => {
      if (!now) {
        const section = stillRead.has(name) || old!.demands.need === 'forbidden' ? 'removed' : 'unset';
        return variableChange(section, name, 'no longer declared');
      }
      const { need } = now.demands;
      if (need === 'forbidden') return variableChange('stricter', name, withOwner('must not be set', now));
      if (need === 'ignored') return variableChange(old ? 'changed' : 'added', name, withOwner('ignored', now));
      if (old) return redeclarationChanges(old, now, secretNames);
      if (toSet.some((other) => other.name === name)) return [];
      return variableChange('added', name, withOwner(inWords(now.facts, secretNames.has(name)), now));
    },
  );
  return [...toSet, ...changes];
}

/** The variables whose value may differ, since their default, type, transforms or committed lines do. */
export function changedValues(before: ClassDescription, after: ClassDescription): Set<string> {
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
