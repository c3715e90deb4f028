import { usageError } from '../../errors/objenv-error';
import { gatherFacts, type Facts, type Machine } from '../../environment/context';
import type { Entry } from '../../environment/registry';
import { chooseEntry, evaluateClass } from '../../environment/resolve';
import { platform } from '../../platform';
import { loadSources, type LoadedSources } from '../../sources/load';
import type { Evaluation } from '../../variables/evaluate';
import type { Options } from '../../variables/options';
import type { App } from './load-app';
import type { SelectionFlags } from './selection';

/** The class that the app would choose, and what it would make of its variables. */
export interface Target {
  readonly facts: Facts;
  readonly entry: Entry;
  readonly evaluation: Evaluation;
}

/** For answers that must not depend on who asks: only a user or host that is given by name counts. */
export const NO_MACHINE: Machine = { user: () => undefined, host: () => undefined };

/** The app's options under the flags. */
function optionsFor({ options }: App, { environment, user, host, groups }: SelectionFlags): Options {
  if (environment?.trim() === '') throw usageError('-e needs the name of an environment.');
  // An empty --user or --host asks for the class without overrides.
  const chosen = (flag: string | undefined, option: string | null | undefined): string | null | undefined =>
    flag === undefined ? option : flag || null;
  return {
    ...options,
    name: environment ?? options.name,
    user: chosen(user, options.user),
    host: chosen(host, options.host),
    groups: groups ?? options.groups,
  };
}

export function factsFor(
  app: App,
  flags: SelectionFlags,
  machine: Machine = platform,
  given?: LoadedSources,
): { facts: Facts; loaded: LoadedSources } {
  const options = optionsFor(app, flags);
  const loaded = given ?? loadSources(options);
  const facts = gatherFacts(options, loaded, machine);
  const flagged =
    (key: 'user' | 'host'): Facts['user'] =>
    () =>
      flags[key] === undefined ? facts[key]() : { ...facts[key](), from: `--${key}` };
  return {
    loaded,
    facts: {
      name: flags.environment ? { ...facts.name, from: 'the command line' } : facts.name,
      user: flagged('user'),
      host: flagged('host'),
    },
  };
}

export function findTarget(app: App, flags: SelectionFlags, machine?: Machine, given?: LoadedSources): Target {
  const { facts, loaded } = factsFor(app, flags, machine, given);
  const entry = chooseEntry(app.index, facts);
  return { facts, entry, evaluation: evaluateClass(entry.Class, app.index, loaded, optionsFor(app, flags)) };
}
