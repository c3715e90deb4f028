import { platform } from '../../core/base/platform';
import { usageError } from '../../core/base/thrown';
import { discoverSources } from '../../core/plan/discover-sources';
import { detectIdentity, type Identity, type Machine } from '../../core/plan/identity';
import type { ResolvedOptions } from '../../core/plan/options';
import { createPlan, subjectOf, type ClassPlan, type Plan } from '../../core/plan/plan';
import { nodeEnvOf } from '../../core/plan/profile';
import type { Inputs, Resolution } from '../../core/plan/resolution';
import { selectClass } from '../../core/plan/select-class';
import { inPrecedence } from '../../core/plan/source-stack';
import type { Detected } from '../../core/sources/control-variables';
import { asOneProcess, objectSource } from '../../core/sources/source';
import { commit } from '../../core/start/commit';
import { Environment } from '../../core/start/environment';
import { writesForLibraries } from '../../core/start/library-writes';
import { readInputs } from '../../core/start/read-inputs';
import { resolve } from '../../core/start/resolve';
import { closeResources } from '../../core/start/resources';
import { instantiate } from '../../core/start/start';
import { loadStores } from '../../features/stores/load-stores';
import { maskInErrors } from '../terminal/errors';
import { isRequired, withUnsetFacts } from './display';
import type { App } from './loading/load-app';
import type { SelectionFlags } from './loading/selection';
import { contained } from './loading/user-code';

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
  const identity = detectIdentity(optionsFor(app, flags), found, app.index.environments, machine);
  function flagged(key: 'user' | 'host'): Detected<string | null> {
    // An empty --user or --host asks for the class without overrides.
    return flags[key] === undefined ? identity[key]() : { value: flags[key].trim() || null, origin: `--${key}` };
  }
  return {
    ...identity,
    name: flags.environment ? { ...identity.name, origin: 'the command line' } : identity.name,
    isFlagged: identity.isFlagged || !!flags.environment,
    user: () => flagged('user'),
    host: () => flagged('host'),
  };
}

/** -e stands for the variables that name an environment. These are the ones that the class requires and nothing sets. */
function namingVariables({ sources, specs, profile }: Plan): [string, string][] {
  const { name } = profile;
  return Object.entries({ APP_ENV: name, NODE_ENV: nodeEnvOf(profile) }).filter(([key]) => {
    const spec = specs.get(key);
    const isSet = inPrecedence(sources, name).some((source) => source.get(key));
    return spec && !spec.role && isRequired(withUnsetFacts(spec)) && !isSet;
  });
}

/** The plan that the app would make, from this machine's sources or from others. */
export function planApp(
  app: App,
  flags: SelectionFlags,
  machine: Machine = platform,
  found = discoverSources(optionsFor(app, flags)),
): ClassPlan {
  const identity = identityFor(app, flags, machine, found);
  const [options, subject] = [optionsFor(app, flags), subjectOf(selectClass(app.index, identity))];
  const plan = createPlan(options, identity, subject, found);
  const lacking = flags.environment ? namingVariables(plan) : [];
  if (!lacking.length) return plan;
  const flagged = objectSource(Object.fromEntries(lacking), 'the -e flag');
  const parts = found.process.parts && [...found.process.parts, flagged];
  const process = { ...asOneProcess([found.process, flagged], found.process.origin), ...(parts && { parts }) };
  return createPlan(options, identity, subject, { ...found, process });
}

/** The only way by which the command reaches the network. */
export async function readWithStores(plan: ClassPlan, { stores }: StoreFlags): Promise<Inputs> {
  return readInputs(plan, stores ? await contained(() => loadStores(plan)) : []);
}

/** Every resolution of the command is made here, so that its secrets are masked in any error that follows. */
export function resolveApp(plan: ClassPlan, inputs = readInputs(plan)): ClassResolution {
  const resolution = resolve(plan, inputs);
  maskInErrors(resolution);
  return resolution;
}

export async function resolveWithStores(plan: ClassPlan, flags: StoreFlags): Promise<ClassResolution> {
  return resolveApp(plan, await readWithStores(plan, flags));
}

const CLOSE_TIMEOUT_MS = 2000;

/** Constructs the class for `use`, and then closes any resource that the constructor or `use` has built. */
export function withInstance<Result>(
  resolution: ClassResolution,
  use: (instance: object) => Result | Promise<Result>,
): Promise<Result> {
  return contained(async () => {
    const instance = construct(resolution);
    try {
      return await use(instance);
    } finally {
      // The command exits next, which also ends whatever fails to close.
      await closeResources(instance as Environment, { timeout: CLOSE_TIMEOUT_MS }).catch(() => undefined);
    }
  });
}

/** The instance that the app would get under lazy validation. */
export function construct(resolution: ClassResolution): object {
  const reach = { exports: true, isBound: false, forLibraries: writesForLibraries(resolution) };
  return commit(resolution, reach, () => instantiate(resolution, true));
}
