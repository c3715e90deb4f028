// What the differences between two revisions' variables mean for a deployment.
import { byName, differences, type Comparison, type Items, type VariableItem } from '../../../app/describe/description';
import { inWords, type Fact } from '../../../app/display';
import { isSafeToUnset, linesBehind, possibleRenames, variableChange, variablesToSet } from './advice';
import { withOwner, type Change, type ChangeContext } from './change';
import type { ClassDescription } from './revision';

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

function withoutFormerNames(item: VariableItem): VariableItem {
  return { ...item, facts: item.facts.filter(({ kind }) => kind !== 'former-names') };
}

/** The changes to a variable that both revisions declare, perhaps under different names. */
function redeclarationChanges(old: VariableItem, now: VariableItem, secretNames: ReadonlySet<string>): Change[] {
  const { name } = now;
  const section = isStricter(old, now) ? 'stricter' : 'changed';
  const isSecret = secretNames.has(name) || secretNames.has(old.name);
  if (old.name === name) return [variableChange(section, name, declarationChange(old, now, isSecret))];
  const renamed = { ...variableChange('renamed', name, `was ${old.name}, which still works`), formerName: old.name };
  if (section === 'changed' && old.valueFingerprint === now.valueFingerprint) return [renamed];
  const detail = declarationChange(withoutFormerNames(old), withoutFormerNames(now), isSecret);
  return [renamed, variableChange(section, name, detail)];
}

export function variableChanges(
  before: ClassDescription,
  after: ClassDescription,
  found: Comparison['variables'],
  context: ChangeContext,
): Change[] {
  const { secretNames } = context;
  const toSet = context.hasDeployments ? [] : variablesToSet(before, after);
  const gone = found.flatMap(({ sides: [old, now] }) => (now ? [] : old!));
  const added = found.flatMap(({ sides: [old, now] }) => (old ? [] : now!));
  const renames = context.hasDeployments ? [] : possibleRenames(gone, added);
  const changes = found.flatMap(({ name, sides: [old, now] }) => {
    if (!now) {
      const isSafe = !renames.length && !context.stillSet?.has(name) && isSafeToUnset(old!, after, context);
      return variableChange(isSafe ? 'unset' : 'removed', name, 'no longer declared');
    }
    const { need } = now.demands;
    if (need === 'forbidden') return variableChange('stricter', name, withOwner('must not be set', now));
    if (need === 'ignored') return variableChange(old ? 'changed' : 'added', name, withOwner('ignored', now));
    if (old) return redeclarationChanges(old, now, secretNames);
    if (toSet.some((other) => other.name === name)) return [];
    return variableChange('added', name, withOwner(inWords(now.facts, secretNames.has(name)), now));
  });
  const differing = new Set(found.map(({ name }) => name));
  const reworded = [...after.variables.values()]
    .filter(({ name, description }) => !differing.has(name) && before.variables.get(name)?.description !== description)
    .map(({ name }) => variableChange('changed', name, 'its description'));
  return [...toSet, ...(after.isDeployed ? renames : []), ...changes, ...reworded];
}

/** The variables whose value may differ, since their default, type, transforms or committed lines do. */
export function changedValues(before: ClassDescription, after: ClassDescription): Set<string> {
  const valuesOf = (environment: ClassDescription): Items =>
    byName(
      Array.from(environment.variables.values(), (variable) => ({
        ...variable,
        fingerprint: [
          variable.valueFingerprint,
          ...linesBehind(variable, environment).map(({ name, fingerprint }) => name + fingerprint),
        ].join(),
      })),
    );
  return new Set(differences([valuesOf(before), valuesOf(after)]).map(({ name }) => name));
}
