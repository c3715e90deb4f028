import { defineHidden } from '../../objects/objects';
import { constructions, type Construction, type Loaded } from './construction';

/** An instance's variables as its sources gave them, whatever a test has put over them. */
export function loadedOf(instance: object): Loaded {
  const { loaded, surroundings, evaluation, vars } = constructions.get(instance)!;
  return loaded ?? { surroundings, evaluation, vars };
}

/** Swaps `vars` whole, for what a reload has loaded or a test lays over that. Neither undoes the other. */
export function replaceVars(instance: object, change: Pick<Construction, 'loaded' | 'overlay' | 'retired'>): void {
  const next = { ...constructions.get(instance)!, loaded: loadedOf(instance), ...change };
  const current = next.overlay?.(next.loaded) ?? next.loaded;
  defineHidden(instance, 'vars', current.vars);
  constructions.set(instance, { ...next, ...current });
}
