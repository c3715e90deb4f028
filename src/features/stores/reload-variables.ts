import { isDefined } from '../../core/base/objects';
import { sharedSlot } from '../../core/base/platform/shared-slot';
import { MAX_DELAY, usageError } from '../../core/base/thrown';
import { currentEnvironment, globals } from '../../core/instance/bound';
import { instanceStates, loadedVars, replaceableState, replaceVars, stateFor } from '../../core/instance/instances';
import { retireSecrets } from '../../core/instance/secret-registry';
import { discoverSources, type FoundSources } from '../../core/plan/discover-sources';
import { createPlan, hasStores, type ClassPlan, type Plan } from '../../core/plan/plan';
import type { Resolution } from '../../core/plan/resolution';
import { searchStartOf, stackSources } from '../../core/plan/source-stack';
import { isMasked } from '../../core/secrets/secrecy';
import { exportToProcess } from '../../core/sources/inherited/exports';
import { valuesOfKey } from '../../core/sources/precedence';
import { isFromStore, isParentsDefault, namesLost, placeOf, without, type RawValue } from '../../core/sources/source';
import { commit } from '../../core/start/commit';
import { writesForLibraries } from '../../core/start/library-writes';
import { readInputs } from '../../core/start/read-inputs';
import { report } from '../../core/start/report';
import { resolve } from '../../core/start/resolve';
import { isActive, type VariableResult } from '../../core/variables/evaluate';
import { refuseFor } from '../../core/variables/spec';
import { loadStores } from './load-stores';

interface Reload {
  readonly changes: Promise<string[]>;
  /** Aborts a reload that a watcher has started. It is removed once `reloadVariables` waits for that reload too. */
  abort?: (() => void) | undefined;
}

/** The reload that is under way, by instance. */
const runningReloads = sharedSlot<WeakMap<object, Reload>>('runningReloads');

function isSame(before: VariableResult | undefined, after: VariableResult): boolean {
  if (before?.status !== 'set' || after.status !== 'set') return before?.status === after.status;
  return before.resolved.text === after.resolved.text;
}

/**
 * Both resolutions have the same declarations, so their results are in the same order.
 * @internal
 */
export function changedNames(before: Resolution, after: Resolution): string[] {
  return after.results.filter((result, index) => !isSame(before.results[index], result)).map(({ name }) => name);
}

/**
 * The plan that an instance was last loaded with.
 * @internal
 */
export function reloadablePlan(environment: object): ClassPlan {
  const plan = instanceStates.has(environment) ? loadedVars(environment).resolution.plan : undefined;
  if (plan?.selectedClass) return { ...plan, selectedClass: plan.selectedClass };
  throw usageError('Only an Environment from bindEnvironment(), createEnvironment() or loadEnvironment() can reload.');
}

/**
 * Leaves out what a parent process has set, to look it up again. A value stays if this process has no way to look it
 * up: it may not ask the store, or none of its own sources has had the value.
 */
function withoutParentsValues(found: FoundSources, plan: Plan): FoundSources {
  if (!found.inherited && !found.exported) return found;
  const asksStores = hasStores(plan);
  const { files } = stackSources(found, plan.profile, plan.profile);
  const own = [found.process, found.secretsDirectory, ...files, ...plan.sources.files].filter(isDefined);
  function isLookedUp(raw: RawValue): boolean {
    if (!plan.sources.exported?.get(raw.name)) return true;
    if (isFromStore(raw)) return asksStores;
    return isParentsDefault(raw) || plan.keysOf(raw.name).some((key) => valuesOfKey(key, own).length);
  }
  const exported = found.exported && without(found.exported, isLookedUp);
  const inherited = asksStores ? undefined : found.inherited && without(found.inherited, (raw) => !isFromStore(raw));

  const lost = new Set([...namesLost(found.inherited, inherited), ...namesLost(found.exported, exported)]);
  const keys = [...plan.specs].flatMap(([name, spec]) => (isActive(spec, plan.groups) ? plan.keysOf(name) : []));
  return {
    ...found,
    inherited,
    exported,
    supersededNames: keys.map(({ name }) => name).filter((name) => lost.has(name)),
  };
}

/** The same class, name and groups, with the files opened anew from the folder where they were found. */
function refreshPlan(plan: ClassPlan): ClassPlan {
  const directory = plan.options.directory ?? searchStartOf(plan.sources) ?? plan.sources.inherited?.folder;
  // The class is already chosen, so the name is explicit. An invalid value must reject the reload, even if the start
  // was lazy.
  const options = { ...plan.options, directory, validate: 'eager', onInvalid: undefined } as const;
  const identity = { ...plan.identity, presumed: plan.profile, isExplicit: true };
  return createPlan(options, identity, plan, withoutParentsValues(discoverSources(options), plan));
}

/**
 * Stops a value that has disappeared from its store from falling back to a .env file, and a secret from falling back to
 * its default. Those values are often meant for a laptop.
 */
function withoutFallbacks(before: Resolution, after: Resolution): Resolution {
  const results = after.results.map((result, index): VariableResult => {
    const earlier = before.results[index];
    if (earlier?.status !== 'set') return result;
    if (!isFromStore(earlier.resolved.raw) && earlier.resolved.raw.kind !== 'mounted') return result;
    const { name, spec } = result;
    const line = result.status === 'set' && result.resolved.raw.kind === 'assignment' ? result.resolved.raw : undefined;
    if (!line && !(result.status === 'default' && isMasked({ name, spec }))) return result;
    const hint = `It is no longer in its store, and would fall back to ${line ? placeOf(line) : 'its default'}. Put it back, or restart the app if that is meant.`;
    return { name, spec, status: 'invalid', refusal: refuseFor({ kind: 'unreadable', code: undefined }, hint) };
  });
  return { ...after, results };
}

async function reload(environment: object, background?: AbortSignal): Promise<string[]> {
  const plan = refreshPlan(reloadablePlan(environment));
  const stored = await loadStores(plan, background);
  background?.throwIfAborted();
  const { resolution: before, vars } = loadedVars(environment);
  const resolution = withoutFallbacks(before, resolve(plan, readInputs(plan, stored)));
  report(resolution);

  const names = changedNames(before, resolution);
  const { retired, exports } = replaceableState(environment);
  const isBound = environment === globals.objenv;
  const forLibraries = isBound && exports ? writesForLibraries(resolution, before.inputs.forLibraries) : [];
  if (!names.length) {
    exportToProcess(forLibraries);
    return names;
  }
  commit(resolution, { exports, isBound, forLibraries }, () =>
    replaceVars(environment, { loaded: stateFor(resolution, vars), retired: retireSecrets(before, retired) }),
  );
  return names;
}

/**
 * The reload that is under way, or else a new one.
 * @internal
 */
export function sharedReload(environment: object, isBackground: boolean): Reload {
  const running = runningReloads.getOrCreate(() => new WeakMap());
  const current = running.get(environment);
  if (current) return current;
  const controller = isBackground ? new AbortController() : undefined;
  const forget = (): void => void (running.get(environment) === started && running.delete(environment));
  const started: Reload = { changes: reload(environment, controller?.signal).finally(forget) };
  if (controller) {
    started.abort = () => {
      forget();
      controller.abort();
    };
  }
  running.set(environment, started);
  return started;
}

/**
 * Reads every source and store again, replaces `vars` as a whole, and resolves to the names that have changed. Calls
 * that overlap share one load.
 * @throws InvalidVariablesError, SecretStoreError or EnvFileError, as a rejection. Nothing has changed then.
 * @example
 * const changed = await reloadVariables();
 * if (changed.includes('DATABASE_URL')) await closeResources(undefined, { only: ['db'] });
 */
export async function reloadVariables(environment: object = currentEnvironment<object>()): Promise<string[]> {
  reloadablePlan(environment);
  const shared = sharedReload(environment, false);
  shared.abort = undefined;
  // A watcher's reload does not keep the process alive, but this caller is waiting for it.
  const keepAlive = setInterval(() => undefined, MAX_DELAY);
  try {
    return [...(await shared.changes)];
  } finally {
    clearInterval(keepAlive);
  }
}
