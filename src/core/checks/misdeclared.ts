// Finds an environment whose class would lose guards that its name promises.
import { fold, kebabCase } from '../base/names';
import { ownVariant, staticsOf } from '../classes/class-info';
import { hasProductionsName, parentEnvironments, profileOf, type Environments } from '../plan/profile';
import { finding, type Diagnostic } from '../plan/resolution';
import { className } from '../plan/select-class';

/** The part of a class's name after its parent's, in kebab case: `eu` for `ProductionEu` under `Production`. */
export function suggestedVariant(key: string, parentKey: string): string | undefined {
  const [own, parent] = [kebabCase(key), kebabCase(parentKey)];
  return own.startsWith(parent) ? /^(?:-|(?=\d))(.+)/.exec(own.slice(parent.length))?.[1] : undefined;
}

/** A subclass whose name or `static variant` suggests a variant, and that is an environment of its own. */
export function falseVariant(name: string, environments: Environments): Diagnostic | undefined {
  const entry = environments.get(fold(name));
  const variant = entry && ownVariant(entry.Class);
  if (!entry || variant === false) return undefined;
  const { key, Class } = entry;
  const [parent] = parentEnvironments(Class, environments);
  if (!parent && !variant) return undefined;
  const { names, kind } = profileOf(key, environments);
  if (names.length > 1) return undefined;
  if (!parent)
    return finding(
      'not-a-variant',
      `static variant of ${key} does nothing, since the class extends no environment.`,
      false,
    );

  const meant = suggestedVariant(key, parent.key);
  const base = profileOf(parent.key, environments).name;
  const misses = `So it does not read .env.${base}, is('${base}') is false in it, and no guard takes it for ${base}.`;
  const message = variant
    ? `static variant of ${key} does nothing, since its name is not its parent's plus the variant. ${misses} Rename the class to ${className([parent.key, variant])}${meant ? `, or set the static to '${meant}'` : ''}.`
    : meant &&
      `${key} looks like a variant of ${parent.key}, but is not one. ${misses} Add "static variant = '${meant}'", or "static variant = false" if it is none.`;
  return message ? finding('not-a-variant', message, !!meant && kind === 'deployed') : undefined;
}

/** A class with a production's name that is local only because a parent is. */
function localProduction(name: string, environments: Environments): Diagnostic | undefined {
  const entry = environments.get(fold(name));
  if (!entry || staticsOf(entry.Class).deployed !== false) return undefined;
  const profile = profileOf(name, environments);
  const isMeant = profile.names.some((own) => Object.hasOwn(environments.get(fold(own))?.Class ?? {}, 'deployed'));
  if (isMeant || !hasProductionsName(profile)) return undefined;
  const message = `${entry.key} inherits "static deployed = false", so it would read a laptop's files and have no guards. Add "static deployed = true" to it.`;
  return finding('not-deployed', message, true);
}

/** What is surely wrong with the class of an environment, whatever the variables. */
export function misdeclaredEnvironment(name: string, environments: Environments): Diagnostic | undefined {
  return [localProduction(name, environments), falseVariant(name, environments)].find((found) => found?.isSure);
}
