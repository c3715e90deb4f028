import { EnvironmentMissingError } from '../base/errors';
import { didYouMean, fold, wordsIn } from '../base/names';
import { hasHost, indexKey, LEVELS, type Entry, type Level, type RegistryIndex } from '../classes/registry';
import type { Identity } from './identity';
import { profileOf } from './profile';

/** `CORP\joe` is `joe`. */
export function accountName(user: string): string {
  return user.slice(user.lastIndexOf('\\') + 1);
}

/** A dotted host is tried whole and then by its first label, but an IP address only whole. */
function hostNames(host: string): string[] {
  const [firstLabel = ''] = host.split('.');
  const isWholeOnly = fold(firstLabel) === fold(host) || /^[\d.]+$|:/.test(host);
  return isWholeOnly ? [host] : [host, firstLabel];
}

/** The parts of each name to try at one level, most specific first. */
export function candidateParts(level: Level, identity: Identity): string[][] {
  let prefixes: string[][] = [[]];
  if (hasHost(level)) prefixes = hostNames(identity.host().value ?? '').map((host) => [host]);
  if (level === 'users' || level === 'userHosts')
    prefixes = prefixes.map((hosts) => [accountName(identity.user().value ?? ''), ...hosts]);
  return prefixes.map((prefix) => [...prefix, identity.name.value]).filter((parts) => parts.every(fold));
}

/** The host among a candidate's parts, which stands just before the environment's name. */
export function hostPart(level: Level, parts: readonly string[]): string | undefined {
  return hasHost(level) ? parts.at(-2) : undefined;
}

function capitalised([first = '', ...rest]: string): string {
  return first.toUpperCase() + rest.join('');
}

/** The conventional spelling of a candidate: `acid_burn` and `development` give `AcidBurnDevelopment`. */
export function className(parts: readonly string[], separator = ''): string {
  const name = parts.flatMap(wordsIn).map(capitalised).join(separator);
  return /^\d/.test(name) ? `_${name}` : name;
}

export function entryFor(index: RegistryIndex, level: Level, parts: readonly string[]): Entry | undefined {
  const name = parts.map(fold).join('');
  return index[level].get(indexKey(name, hostPart(level, parts))) ?? index[level].get(name);
}

export function findEntry(index: RegistryIndex, identity: Identity): Entry | undefined {
  for (const level of LEVELS) {
    // An empty level needs no user or host, which saves asking the system.
    if (!index[level].size) continue;
    for (const parts of candidateParts(level, identity)) {
      const entry = entryFor(index, level, parts);
      if (entry) return entry;
    }
  }
  return undefined;
}

/** A class that the identity has chosen, and the registry that it is from. */
export interface SelectedClass extends Entry {
  readonly registry: RegistryIndex;
}

/** The most specific class for a name, user and host. */
export function selectClass(index: RegistryIndex, identity: Identity): SelectedClass {
  const entry = findEntry(index, identity);
  if (!entry) throw missingError(index, identity);
  return { ...entry, registry: index };
}

export function missingError(index: RegistryIndex, identity: Identity): EnvironmentMissingError {
  const { value: name, origin } = identity.name;
  const known = Array.from(index.environments.values(), ({ key }) => profileOf(key, index.environments).name);
  const tried = LEVELS.flatMap((level) =>
    candidateParts(level, identity).map((parts) => `${level}.${className(parts)}`),
  );
  return new EnvironmentMissingError(
    [
      `There is no class for the environment ${JSON.stringify(name)} (from ${origin}).${didYouMean(name, known)}`,
      `User: ${identity.user().value ?? 'unknown'}. Host: ${identity.host().value ?? 'unknown'}.`,
      `Tried: ${tried.join(', ')}`,
      `Known: ${known.join(', ')}`,
      'If its class file exists, add it to the registry: objenv sync',
      `To create it, run: objenv generate environment ${/^\w[\w.-]*$/.test(name) ? name : className([name])}`,
    ].join('\n  '),
  );
}
