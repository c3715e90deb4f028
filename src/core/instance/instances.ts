import { defineHidden } from '../base/objects';
import { sharedSlot } from '../base/platform/shared-slot';
import { usageError } from '../base/thrown';
import type { Context } from '../classes/context';
import type { EnvironmentClass } from '../classes/registry';
import type { Resolution } from '../plan/resolution';
import type { Resources } from '../resources/builds';
import type { VariableValue } from '../secrets/secrecy';
import { createVars, type Vars } from './vars';

/** An instance's variables, and the resolution that they are from. */
export interface CurrentVars {
  readonly vars: Vars;
  readonly resolution: Resolution;
}

/** What an instance is made from, and the variables that it has now. */
export interface InstanceState extends CurrentVars {
  readonly Class: EnvironmentClass;
  readonly key: string;
  readonly context: Context | undefined;
  readonly exports: boolean;
  readonly resources?: Resources | undefined;
  /** The variables as the sources gave them, once a test has put others over them. */
  readonly loaded?: CurrentVars;
  readonly overlay?: ((loaded: CurrentVars) => CurrentVars) | undefined;
  /** The secrets that reloads have replaced. */
  readonly retired?: readonly VariableValue[];
}

export const instanceStates = sharedSlot<WeakMap<object, InstanceState>>('instances').getOrCreate(() => new WeakMap());

/** The state that the instance under construction is about to receive. */
export const underConstruction = sharedSlot<InstanceState>('underConstruction');

/** `earlier` is the `vars` that these replace. */
export function stateFor(resolution: Resolution, earlier?: Vars): CurrentVars {
  return { vars: createVars(resolution, earlier), resolution };
}

/** The state of an instance whose variables can be replaced. */
export function replaceableState(instance: object): InstanceState {
  const state = instanceStates.get(instance);
  if (!state) throw usageError('The bound class has no variables, since it does not extend Environment.');
  return state;
}

/** An instance's variables as its sources gave them, whatever a test has put over them. */
export function loadedVars(instance: object): CurrentVars {
  const { loaded, vars, resolution } = replaceableState(instance);
  return loaded ?? { vars, resolution };
}

/** Swaps `vars` whole, for what a reload has loaded or a test lays over that. Neither undoes the other. */
export function replaceVars(instance: object, change: Pick<InstanceState, 'loaded' | 'overlay' | 'retired'>): void {
  const next = { ...replaceableState(instance), loaded: loadedVars(instance), ...change };
  const current = next.overlay?.(next.loaded) ?? next.loaded;
  defineHidden(instance, 'vars', current.vars);
  instanceStates.set(instance, { ...next, ...current });
}
