import type { Context } from '../classes/context';
import type { EnvironmentClass } from '../classes/registry';
import type { Resolution } from '../plan/resolution';
import { sharedSlot } from '../platform/shared-slot';
import { defineHidden } from '../util/objects';
import { usageError } from '../util/thrown';
import { Resources } from './resources';
import { shareValues, type SharedValue, type SharedValues } from './secret-registry';
import { createVars, type Vars } from './vars';

/** An instance's variables, and the resolution that they are from. */
export interface CurrentVars {
  readonly vars: Vars;
  /** Older copies of the package look for theirs under `resolution`, and must not find this newer shape there. */
  readonly outcome: Resolution;
  /** The same values for whichever copy of the package masks them. Older copies know the field by this name. */
  readonly evaluation: SharedValues;
}

/** What an instance is made from, and the variables that it has now. */
export interface InstanceState extends Omit<CurrentVars, 'outcome'> {
  readonly Class: EnvironmentClass;
  readonly key: string;
  readonly context: Context | undefined;
  readonly exports: boolean;
  readonly resources?: Resources | undefined;
  /** Absent if an older copy of the package has made the instance. */
  readonly outcome?: Resolution;
  /** The variables as the sources gave them, once a test has put others over them. */
  readonly loaded?: CurrentVars;
  readonly overlay?: ((loaded: CurrentVars) => CurrentVars) | undefined;
  /** The secrets that reloads have replaced. */
  readonly retired?: readonly SharedValue[];
}

export const instanceStates = sharedSlot<WeakMap<object, InstanceState>>('constructions').getOrCreate(
  () => new WeakMap(),
);

/** The state that the instance under construction is about to receive. */
export const underConstruction = sharedSlot<InstanceState>('pending');

/** `earlier` is the `vars` that these replace. */
export function stateFor(resolution: Resolution, earlier?: Vars): CurrentVars {
  return { vars: createVars(resolution, earlier), outcome: resolution, evaluation: shareValues(resolution) };
}

/** The state of an instance whose variables can be replaced. */
export function replaceableState(instance: object): InstanceState & CurrentVars {
  const state = instanceStates.get(instance);
  if (!state) throw usageError('The bound class has no variables, since it does not extend Environment.');
  if (!state.outcome)
    throw usageError('An older copy of objectified-environments has made this environment. Install just one version.');
  return { ...state, outcome: state.outcome };
}

/** An instance's variables as its sources gave them, whatever a test has put over them. */
export function loadedVars(instance: object): CurrentVars {
  const { loaded, vars, outcome, evaluation } = replaceableState(instance);
  return loaded ?? { vars, outcome, evaluation };
}

/** Swaps `vars` whole, for what a reload has loaded or a test lays over that. Neither undoes the other. */
export function replaceVars(instance: object, change: Pick<InstanceState, 'loaded' | 'overlay' | 'retired'>): void {
  const next = { ...replaceableState(instance), loaded: loadedVars(instance), ...change };
  const current = next.overlay?.(next.loaded) ?? next.loaded;
  defineHidden(instance, 'vars', current.vars);
  instanceStates.set(instance, { ...next, ...current });
}
