// Finds slips of the hand in .env files and in OBJENV_USER.
import { didYouMean, fold, isPair, isSlip } from '../base/names';
import type { Plan } from '../plan/plan';
import { finding, warning, type Diagnostic } from '../plan/resolution';
import { accountName, className } from '../plan/select-class';
import { isControlVariable } from '../sources/control-variables';
import { isLibraryVariable } from '../sources/library-variables';
import { placeOf, type Assignment, type Source } from '../sources/source';
import { isActive } from '../variables/evaluate';
import { declarationsOf } from './deployed';
import type { Reading } from './other-files';

/** Each undeclared key is compared with every unset variable, so only this many are. `objenv check` looks at all. */
const MAX_KEYS = 200;

function linesIn(files: readonly Source[]): Assignment[] {
  const entries = files.flatMap((file) => Array.from(file.names(), (name) => file.get(name)));
  return entries.filter((raw) => raw?.kind === 'assignment').filter(({ isContinuation }) => !isContinuation);
}

/** The keys that a line inside a quoted value seems to assign. */
export function keysInside({ text }: Assignment): string[] {
  return text.includes('\n') ? (text.match(/(?<=\n[ \t]*(?:export +)?)[A-Za-z_][\w.-]*(?= *=)/g) ?? []) : [];
}

/** A quote that was left open, and that has taken a declared variable's line into its value. */
export function swallowedNames({ sources, specs }: Plan): Diagnostic[] {
  return linesIn(sources.files).flatMap((line) => {
    const name = !specs.get(line.name)?.isVerbatim && keysInside(line).find((key) => specs.has(key));
    if (!name) return [];
    const message = `${placeOf(line)}: ${line.name} runs over the line that sets ${name}. Close its quote, or declare it verbatim() if that is meant.`;
    return finding('swallowed', message, true, name);
  });
}

/** A key of a file that nothing reads, and that is one edit from a variable which is unset. */
export function misspeltKeys(plan: Plan, { values, lookup }: Reading): Diagnostic[] {
  const { sources, specs, groups, selectedClass } = plan;
  const strangers = linesIn(sources.files).filter(({ name }) => !specs.has(name) && !isControlVariable(name));
  if (!strangers.length) return [];
  const unset = [...specs].filter(([name, spec]) => !values.has(name) && !spec.role && isActive(spec, groups));
  const folded = unset.map(([name]) => [name, fold(name)] as const);
  return strangers.slice(0, MAX_KEYS).flatMap((line) => {
    const key = fold(line.name);
    const [meant] = folded.find(([name, other]) => isSlip(other, key) && !isPair(name, line.name)) ?? [];
    const isRead = (): boolean =>
      lookup.referenced.has(line.name) || isLibraryVariable(line.name) || !!declarationsOf(line.name, plan).length;
    if (!meant || isRead()) return [];
    return warning(
      'undeclared',
      `${placeOf(line)}: ${line.name} is not declared${selectedClass ? ' by any class' : ''}. Did you mean ${meant}?`,
    );
  });
}

/** Most accounts have no class, but one that somebody has named is meant to. It need not have one in this environment. */
export function unknownUser({ identity, selectedClass, sources }: Plan, reading: Reading): Diagnostic[] {
  if (!selectedClass || ![...reading.sources, ...sources.excludedFiles].some((source) => source.get('OBJENV_USER')))
    return [];
  const { environments, users, userHosts } = selectedClass.registry;
  const { value, origin, raw } = identity.user();
  const account = accountName(value ?? '');
  const user = fold(account);
  const hasClass =
    [...environments.keys()].some((environment) => users.has(user + environment)) ||
    [...userHosts.keys()].some((key) => key.startsWith(user));
  if (raw?.name !== 'OBJENV_USER' || !user || hasClass) return [];
  const guess = didYouMean(
    className([account, identity.name.value]),
    Array.from(users.values(), ({ key }) => key),
  );
  return [warning('unknown-user', `${origin} matches no class.${guess} Correct it, or run "objenv generate user".`)];
}
