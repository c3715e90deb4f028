// What a change does to the values that each listed deployment really gets.
import { isString } from '../../../../core/base/objects';
import { MASK } from '../../../../core/secrets/credentials';
import { byName, differences } from '../../../app/describe/description';
import { inWords } from '../../../app/display';
import type { DeployedValue, DeploymentDescription } from '../../../deployments/description';
import type { Change, ChangeContext } from './change';
import type { ClassDescription } from './revision';

function row(section: Change['section'], name: string, detail: string): Change {
  return { section, kind: 'deployment', name, label: name, detail };
}

/** The settings that read a variable, by themselves or through others. */
function readersOf(name: string, { settings }: ClassDescription): string {
  const readers = new Set([...settings.values()].filter(({ reads }) => reads.includes(name)));
  // A Set's loop also visits what is added during it.
  for (const reader of readers)
    for (const other of settings.values()) if (other.calls.includes(reader.name)) readers.add(other);
  return readers.size ? `; read by ${Array.from(readers, ({ label }) => label).join(', ')}` : '';
}

const isLacking = ({ status }: DeployedValue): boolean => ['missing', 'invalid', 'forbidden'].includes(status);

function toSet(
  before: DeploymentDescription | undefined,
  after: DeploymentDescription,
  { variables }: ClassDescription,
): Change[] {
  const declaration = (name: string): string =>
    inWords(variables.get(name)?.facts.filter(({ kind }) => kind !== 'required') ?? [], true);
  const lacking = [...after.values.values()].filter(isLacking);
  const stored = [...after.values.values()].filter(
    ({ name, isStored }) => isStored && !before?.values.get(name)?.isStored,
  );
  const elsewhere = after.setElsewhere.filter((name) => !before?.setElsewhere.includes(name));
  return [
    ...lacking.map(({ name, status }) => row('set', name, `${status}: ${declaration(name)}`)),
    ...stored.map(({ name }) => row('set', name, 'in a secret store, since no layer has it')),
    ...elsewhere.map((name) => row('set', name, 'new in setElsewhere')),
    ...after.problems.map((problem) => row('set', 'the start', problem)),
  ];
}

function unreadChanges(
  before: DeploymentDescription | undefined,
  after: DeploymentDescription,
  context: ChangeContext,
): Change[] {
  return after.unread
    .filter((name) => !before?.unread.includes(name))
    .map((name) => {
      const old = before?.values.get(name);
      if (!old) return row('unread', name, 'nothing reads it');
      const isShown = old.status === 'set' && !old.isHidden && !(context.gainsSecret && old.text.includes('"'));
      return row(
        'unread',
        name,
        `its value${isShown ? ` ${old.text}` : ''} is lost. After a rename, add formerly('${name}')`,
      );
    });
}

function valueChanges(
  before: DeploymentDescription,
  after: DeploymentDescription,
  description: ClassDescription,
  context: ChangeContext,
): Change[] {
  const isAbsent = (value: DeployedValue | undefined): boolean =>
    !value || ['unset', 'inactive'].includes(value.status);
  const earlier = new Map(before.values);
  for (const { name, formerNames } of description.variables.values()) {
    const former = formerNames.find((old) => earlier.has(old));
    if (former && !earlier.has(name)) earlier.set(name, earlier.get(former)!);
  }
  const values = differences([earlier, after.values]).flatMap(({ name, sides: [old, now] }) => {
    // The class's own row says that a variable is gone.
    if (!now || isLacking(now) || (isAbsent(old) && isAbsent(now))) return [];
    // A value that has become a secret may be the same one.
    const isSecret =
      (now.isHidden && (now.status !== 'unknown' || !!old?.text.includes('"'))) || context.secretNames.has(name);
    const text = (value: DeployedValue): string =>
      isSecret && ['set', 'default'].includes(value.status) ? MASK : value.text;
    const detail = !old ? text(now) : text(old) === text(now) ? 'changed' : `${text(old)} → ${text(now)}`;
    return row(old ? 'changed' : 'added', name, detail + readersOf(name, description));
  });
  const others = differences([before.others, after.others])
    .filter(({ name }) => !after.values.has(name) && !(after.unread.includes(name) && !before.unread.includes(name)))
    .map(({ name, sides: [old, now] }) => {
      if (!old) return row('added', name, 'set, and not declared');
      return now ? row('changed', name, 'changed, and not declared') : row('removed', name, 'no longer set');
    });
  return [...values, ...others];
}

/** The changes of each deployment that a class lists in either revision, by its label. */
export function deploymentChanges(
  before: ClassDescription | undefined,
  after: ClassDescription | undefined,
  context: ChangeContext,
): Map<string, Change[]> {
  const labels = new Set([before, after].flatMap((side) => [...(side?.deployments.keys() ?? [])]));
  return new Map(
    Array.from(labels, (label) => {
      const [given, now] = [before?.deployments.get(label), after?.deployments.get(label)];
      if (!now || isString(now)) return [label, [row('removed', label, 'a deployment')]];
      const old = isString(given) ? undefined : given;
      const changes = old
        ? valueChanges(old, now, after!, context)
        : [
            given
              ? row('changed', label, 'any value may have, since the base cannot be read')
              : row('added', label, 'a deployment'),
          ];
      return [label, [...toSet(old, now, after!), ...unreadChanges(old, now, context), ...changes]];
    }),
  );
}

/** The base of a class, with today's default for each variable that all its deployments set in both revisions. */
export function withReplacedDefaults(before: ClassDescription, after: ClassDescription): ClassDescription {
  const deployments = [before, after].flatMap((side) => [...side.deployments.values()]);
  if (!before.deployments.size || !after.deployments.size) return before;
  const isSetBy =
    (name: string) =>
    (one: DeploymentDescription | string): boolean =>
      !isString(one) && !!one.values.get(name)?.isGiven;
  const variables = Array.from(before.variables.values(), (old) => {
    const now = after.variables.get(old.name);
    const isReplaced =
      now?.fingerprintWithoutDefault === old.fingerprintWithoutDefault && deployments.every(isSetBy(old.name));
    return isReplaced ? now : old;
  });
  return { ...before, variables: byName(variables) };
}
