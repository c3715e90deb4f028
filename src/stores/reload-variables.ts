import { discoverSources } from '../plan/discover-sources';
import { hasStores, lookupFor, sourcesFor, type ClassPlan, type Plan } from '../plan/plan';
import type { Resolution } from '../plan/resolution';
import { searchStartOf, type SourceStack } from '../plan/source-stack';
import { sharedSlot } from '../platform/shared-slot';
import { currentEnvironment, globals } from '../runtime/bound';
import { instanceStates, loadedVars, replaceableState, replaceVars, stateFor } from '../runtime/instances';
import { retireSecrets } from '../runtime/secret-registry';
import { isMasked } from '../secrets/secrecy';
import { isFromStore, placeOf, without } from '../sources/source';
import { commit } from '../startup/commit';
import { report } from '../startup/report';
import { resolve } from '../startup/resolve';
import { usageError } from '../util/thrown';
import { exportedText, isActive, type VariableResult } from '../variables/evaluate';
import { refuseFor } from '../variables/spec';
import { loadStores } from './load-stores';

/** The reload that is under way, by instance. */
const runningReloads = sharedSlot<WeakMap<object, Promise<string[]>>>('reloads');

function isSame(before: VariableResult | undefined, after: VariableResult): boolean {
  if (before?.status !== 'set') return before?.status === after.status;
  // An older `objenv run` passes a default on as a value that is set.
  const isComparable = after.status === 'set' || before.resolved.raw.kind === 'inherited';
  return isComparable && before.resolved.text === exportedText(after);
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

/** Drops what `objenv run` has set, to look it up again. A store's value stays if this process may not ask that store. */
function withoutInherited(plan: Plan): SourceStack {
  const { sources } = plan;
  const { inherited } = sources;
  if (!inherited) return sources;
  const kept = hasStores(plan) ? undefined : without(inherited, (raw) => !isFromStore(raw));
  const lookup = lookupFor(plan, []);
  const keys = [...plan.specs].flatMap(([name, spec]) => (isActive(spec, plan.groups) ? lookup.keysOf(name) : []));
  return { ...sources, inherited: kept, supersededNames: keys.filter((key) => inherited.get(key) && !kept?.get(key)) };
}

/** The same class, name and groups, with the files opened anew from the folder where they were found. */
function refreshPlan(plan: ClassPlan): ClassPlan {
  const name = plan.identity.name.value;
  const directory = plan.options.directory ?? searchStartOf(plan.sources) ?? plan.sources.inherited?.folder;
  // The class is chosen, so the name is settled. A bad value must reject the reload, whatever the start allowed.
  const options = { ...plan.options, directory, validate: 'eager', onInvalid: undefined } as const;
  const identity = { ...plan.identity, searchName: name, isSettled: true };
  const sources = sourcesFor(plan, identity, discoverSources(options));
  return { ...plan, options, identity, sources: withoutInherited({ ...plan, sources }) };
}

/** What has left its store must not fall back to a .env file, nor a secret to its default. Those are often a laptop's. */
function withoutFallbacks(before: Resolution, after: Resolution): Resolution {
  const results = after.results.map((result, index): VariableResult => {
    const earlier = before.results[index];
    if (earlier?.status !== 'set') return result;
    if (!isFromStore(earlier.resolved.raw) && earlier.resolved.raw.kind !== 'mounted') return result;
    const { name, spec } = result;
    const line = result.status === 'set' && result.resolved.raw.kind === 'assignment' ? result.resolved.raw : undefined;
    if (!line && !(result.status === 'default' && isMasked({ name, spec }))) return result;
    const hint = `It has gone from its store, and would fall back to ${line ? placeOf(line) : 'its default'}. Put it back, or restart the app if that is meant.`;
    return { name, spec, status: 'invalid', refusal: refuseFor({ kind: 'unreadable', code: undefined }, hint) };
  });
  return { ...after, results };
}

async function reload(environment: object): Promise<string[]> {
  const plan = refreshPlan(reloadablePlan(environment));
  const found = resolve(plan, await loadStores(plan));
  const { resolution: before, vars } = loadedVars(environment);
  const resolution = withoutFallbacks(before, found);
  report(resolution);

  const names = changedNames(before, resolution);
  if (!names.length) return names;
  const { retired, exports } = replaceableState(environment);
  replaceVars(environment, { loaded: stateFor(resolution, vars), retired: retireSecrets(before, retired) });
  commit(resolution, { exports, isBound: environment === globals.objenv });
  return names;
}

/**
 * Reads every source and store again. If all is valid it swaps `vars` whole, and resolves to the names that changed.
 * Otherwise it rejects, and nothing changes. Calls that overlap share one load.
 */
export async function reloadVariables(environment: object = currentEnvironment<object>()): Promise<string[]> {
  reloadablePlan(environment);
  const running = runningReloads.getOrCreate(() => new WeakMap());
  const reloading = running.get(environment) ?? reload(environment).finally(() => running.delete(environment));
  running.set(environment, reloading);
  return [...(await reloading)];
}
