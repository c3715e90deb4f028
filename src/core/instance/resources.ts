import { RESOURCES } from '../classes/class-info';
import { secretTexts } from '../reporting/secret-values';
import type { Resources } from '../resources/builds';
import { createResources, installResources } from '../resources/caching';
import { replaceableState } from './instances';
import { valuesOfInstance } from './secret-registry';

/** The resources for a new instance of a class, or `undefined` if it has none. */
export function resourcesFor(Class: object, className: string): Resources | undefined {
  return RESOURCES in Class ? createResources(Class, className) : undefined;
}

export function attachResources(resources: Resources, instance: object): void {
  resources.secrets = () => secretTexts(valuesOfInstance(replaceableState(instance)));
  installResources(resources, instance);
}
