import { discoverSources } from '../../plan/discover-sources';
import { detectIdentity, isLocalName, type Identity, type Machine } from '../../plan/identity';
import type { ResolvedOptions } from '../../plan/options';
import { createPlan, subjectOf, type ClassPlan } from '../../plan/plan';
import type { Resolution } from '../../plan/resolution';
import { hasIsolatedTest, selectClass } from '../../plan/select-class';
import { inPrecedence } from '../../plan/source-stack';
import { platform } from '../../platform';
import { asOneProcess, objectSource } from '../../sources/source';
import type { Detected } from '../../sources/steering';
import { commit } from '../../startup/commit';
import { resolve } from '../../startup/resolve';
import { instantiate } from '../../startup/start';
import { loadStores } from '../../stores/load-stores';
import { fold } from '../../util/names';
import { usageError } from '../../util/thrown';
import { isRequired, withUnsetFacts } from '../classes/display';
import type { App } from './load-app';
import type { SelectionFlags } from './selection';
import { contained } from './user-code';

export interface StoreFlags extends SelectionFlags {
  /** False with --no-stores. */
  readonly stores: boolean;
}

/** The command always selects a class. */
export type ClassResolution = Resolution<ClassPlan>;

/** For answers that must not depend on who asks: only a user or host that is given by name counts. */
export const NO_MACHINE: Machine = { user: () => undefined, host: () => undefined };

/** The app's options, with the flags in place of those that they stand for. */
export function optionsFor({ options }: App, { environment, groups }: SelectionFlags): ResolvedOptions {
  if (environment?.trim() === '') throw usageError('-e needs the name of an environment.');
  return { ...options, name: environment ?? options.name, groups: groups ?? options.groups };
}

/** The name, user and host that the app would detect, except where a flag gives one. */
export function identityFor(
  app: App,
  flags: SelectionFlags,
  machine: Machine = platform,
  found = discoverSources(optionsFor(app, flags)),
): Identity {
  const identity = detectIdentity(optionsFor(app, flags), found, hasIsolatedTest(app.index), machine);
  function flagged(key: 'user' | 'host'): Detected<string | null> {
    // An empty --user or --host asks for the class without overrides.
    return flags[key] === undefined ? identity[key]() : { value: flags[key].trim() || null, origin: `--${key}` };
  }
  return {
    ...identity,
    name: flags.environment ? { ...identity.name, origin: 'the command line' } : identity.name,
    user: () => flagged('user'),
    host: () => flagged('host'),
  };
}

/** -e stands for the variables that name an environment, so a class that requires them gets them if nothing else has. */
function withNamingVariables(plan: ClassPlan): ClassPlan {
  const { sources, specs } = plan;
  const name = plan.identity.name.value;
  const nodeEnv = isLocalName(name) ? (fold(name) === 'TEST' ? 'test' : 'development') : 'production';
  const lacking = Object.entries({ APP_ENV: name, NODE_ENV: nodeEnv }).filter(([key]) => {
    const spec = specs.get(key);
    const isSet = inPrecedence(sources, name).some((source) => source.get(key));
    return spec && !spec.role && isRequired(withUnsetFacts(spec)) && !isSet;
  });
  if (!lacking.length) return plan;
  const flagged = objectSource(Object.fromEntries(lacking), 'the -e flag');
  return {
    ...plan,
    sources: { ...sources, process: asOneProcess([sources.process, flagged], sources.process.origin) },
  };
}

/** The plan that the app would make, from this machine's sources or from others. */
export function planApp(
  app: App,
  flags: SelectionFlags,
  machine: Machine = platform,
  found = discoverSources(optionsFor(app, flags)),
): ClassPlan {
  const identity = identityFor(app, flags, machine, found);
  const plan = createPlan(optionsFor(app, flags), identity, subjectOf(selectClass(app.index, identity)), found);
  return flags.environment ? withNamingVariables(plan) : plan;
}

/** The only way by which the command reaches the network. */
export async function resolveWithStores(plan: ClassPlan, { stores }: StoreFlags): Promise<ClassResolution> {
  return resolve(plan, stores ? await contained(() => loadStores(plan)) : []);
}

/** The instance that the app would get under lazy validation. */
export function construct(resolution: ClassResolution): object {
  commit(resolution, { exports: true, isBound: false });
  return instantiate(resolution, true);
}
