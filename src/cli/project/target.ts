import { assess, type Assessment } from '../../environment/assess';
import { choose, surroundingsFor, type Choice } from '../../environment/choosing/choose';
import { detectFacts, type Facts, type Machine } from '../../environment/choosing/detect-facts';
import { isLocalName } from '../../environment/choosing/detect-name';
import type { Fact } from '../../environment/choosing/fact';
import type { Surroundings } from '../../environment/choosing/find-sources';
import { usageError } from '../../errors/thrown';
import { fold } from '../../names/fold';
import { platform } from '../../platform';
import type { Disk } from '../../platform/platform';
import { objectSource } from '../../sources/object-source';
import { inPrecedence, type Source } from '../../sources/source';
import { askStores } from '../../stores/ask-stores';
import { isRequired, withUnsetFacts } from '../classes/display';
import type { App } from './load-app';
import type { SelectionFlags } from './selection';
import { contained } from './user-code';

/** The class that the app would choose, and what it would make of its variables. */
export interface Target extends Choice, Assessment {}

export interface StoreFlags extends SelectionFlags {
  /** False with --no-stores. */
  readonly stores: boolean;
}

/** For answers that must not depend on who asks: only a user or host that is given by name counts. */
export const NO_MACHINE: Machine = { user: () => undefined, host: () => undefined };

/** The app's sources on this machine, for the environment that the flags name. */
export function localSurroundings({ index, options }: App, { environment }: SelectionFlags): Surroundings {
  if (environment?.trim() === '') throw usageError('-e needs the name of an environment.');
  return surroundingsFor(index, { ...options.sourcing, name: environment ?? options.sourcing.name });
}

/** The facts that the app would detect, except where a flag gives one. */
export function factsFor(
  app: App,
  flags: SelectionFlags,
  machine: Machine = platform,
  surroundings = localSurroundings(app, flags),
): Facts {
  const detected = detectFacts(surroundings, app.options.identity, machine);
  function flagged(key: 'user' | 'host'): Fact<string | null> {
    // An empty --user or --host asks for the class without overrides.
    return flags[key] === undefined ? detected[key]() : { value: flags[key].trim() || null, from: `--${key}` };
  }
  return {
    name: flags.environment ? { ...detected.name, from: 'the command line' } : detected.name,
    user: () => flagged('user'),
    host: () => flagged('host'),
  };
}

/** -e stands for the variables that name an environment, so a class that requires them gets them if nothing else has. */
function withNamingVariables(choice: Choice): Choice {
  const { surroundings, contract } = choice;
  const name = surroundings.name.value;
  const nodeEnv = isLocalName(name) ? (fold(name) === 'TEST' ? 'test' : 'development') : 'production';
  const lacking = Object.entries({ APP_ENV: name, NODE_ENV: nodeEnv }).filter(([key]) => {
    const spec = contract.specs.get(key);
    return (
      spec && !spec.role && isRequired(withUnsetFacts(spec)) && !surroundings.sources.some((source) => source.get(key))
    );
  });
  if (!lacking.length) return choice;
  const sources = inPrecedence([...surroundings.sources, objectSource(Object.fromEntries(lacking), 'the -e flag')]);
  return { ...choice, surroundings: { ...surroundings, sources } };
}

/** What the app would choose, here or in other surroundings. */
export function choiceFor(
  app: App,
  flags: SelectionFlags,
  machine: Machine = platform,
  surroundings = localSurroundings(app, flags),
): Choice {
  const { scope } = app.options;
  const options = { ...app.options, scope: { ...scope, groups: flags.groups ?? scope.groups } };
  const choice = choose(app.index, options, surroundings, factsFor(app, flags, machine, surroundings));
  return flags.environment ? withNamingVariables(choice) : choice;
}

export function targetOf(choice: Choice, answers?: readonly Source[], disk?: Disk): Target {
  return { ...choice, ...assess(choice, answers, disk) };
}

/** The only way by which the command reaches the network. */
export async function targetWithStores(choice: Choice, { stores }: StoreFlags): Promise<Target> {
  return targetOf(choice, stores ? await contained(() => askStores(choice)) : []);
}
