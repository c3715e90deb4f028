// What to set before a change is deployed, and what may be unset after it.
import { isControlVariable } from '../../../../core/sources/control-variables';
import { allKeyNames, keysOf } from '../../../../core/sources/keys';
import type { VariableItem } from '../../../app/describe/description';
import { isToolVariable } from '../../../app/tool-variables';
import type { Change, ChangeContext } from './change';
import type { FileValue } from './file-values';
import type { ClassDescription } from './revision';

export function variableChange(section: Change['section'], name: string, detail: string): Change {
  return { section, kind: 'variable', name, label: name, detail };
}

function keyNamesOf({ name, formerNames }: VariableItem, { aliasSuffixes }: ClassDescription): string[] {
  return allKeyNames(keysOf(name, { formerNames, isSecret: true }, aliasSuffixes));
}

/** The lines of a class's files that may give a variable its value, and those that they refer to in turn. */
export function linesBehind(variable: VariableItem, environment: ClassDescription): FileValue[] {
  const lines = new Set(linesFor(variable, environment));
  // A Set's loop also visits what is added during it.
  for (const { references } of lines)
    for (const name of references) if (environment.fileValues.has(name)) lines.add(environment.fileValues.get(name)!);
  return [...lines];
}

function linesFor(variable: VariableItem, environment: ClassDescription): FileValue[] {
  return keyNamesOf(variable, environment).flatMap((key) => environment.fileValues.get(key) ?? []);
}

/** Whether whoever deploys has to set a variable, since neither a default nor a committed file gives it. */
function mustBeSet(variable: VariableItem | undefined, environment: ClassDescription | undefined): boolean {
  if (!variable || !environment || !['required', 'sometimes'].includes(variable.demands.need)) return false;
  return linesFor(variable, environment).every(({ isBlank }) => isBlank && !variable.demands.allowsEmpty);
}

/** The variables of the base, with each one that has been renamed through `formerly()` under its new name. */
export function underNewNames(
  before: ClassDescription | undefined,
  after: ClassDescription,
): Map<string, VariableItem> {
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
  const lines = new Set([...environment.variables.values()].flatMap((variable) => linesBehind(variable, environment)));
  return [...lines].flatMap((line) =>
    [...new Set(line.needs)]
      .filter((name) => !environment.fileValues.has(name))
      .map((name) => ({ name, detail: `${line.name} refers to it (${line.owner})` })),
  );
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

/** What a store's own client reads. */
const STORE_VARIABLE = /^(?:VAULT|AWS|AZURE|GOOGLE|DOTENV)_/;

/** Whether nothing that can be seen from here reads a name any more. */
export function isSafeToUnset(
  { name, demands, isExported }: VariableItem,
  after: ClassDescription,
  { isInCode }: ChangeContext,
): boolean {
  const keys = [...after.variables.values()].flatMap((variable) => keyNamesOf(variable, after));
  const referred = [...after.fileValues.values()].flatMap(({ references }) => references);
  const isReadByOthers = isExported || isControlVariable(name) || isToolVariable(name) || STORE_VARIABLE.test(name);
  // A variable is declared as ignored because another tool reads it.
  const hadValue = demands.need !== 'forbidden' && demands.need !== 'ignored';
  return hadValue && !isReadByOthers && !keys.includes(name) && !referred.includes(name) && !isInCode(name);
}

/** A new variable that need not be set takes its default in silence, where a server has the old one's value. */
export function possibleRenames(gone: readonly VariableItem[], added: readonly VariableItem[]): Change[] {
  const lost = gone.filter(({ demands }) => demands.need !== 'forbidden' && demands.need !== 'ignored');
  return added.flatMap(({ name, demands }) => {
    const alike = lost.filter((old) => old.demands.type === demands.type);
    const names = (alike.length ? alike : lost).map((old) => old.name);
    if (demands.need !== 'optional' || !names.length) return [];
    const detail = `if it replaces ${names.join(' or ')}, a server's value is lost: set it, or add formerly('${names[0]}')`;
    return variableChange('set', name, detail);
  });
}
