import { seenBy, type Choice } from '../environment/choosing/choose';
import { findSources } from '../environment/choosing/find-sources';
import { usesStores } from '../environment/choosing/uses-stores';
import { handoverIn } from '../sources/handover';
import { handoverOf, without, type Definition } from '../sources/source';

/** Whether a store or the secrets directory gave it, or a store gave it to `objenv run`. */
export function isStored(definition: Definition): boolean {
  const { kind, name } = definition;
  return kind === 'secret' || kind === 'mounted' || !!handoverOf(definition)?.stored.includes(name);
}

function withoutHandedOver(choice: Choice, isKept: (definition: Definition) => boolean): Choice {
  const [process, ...others] = choice.surroundings.sources;
  const own = without(process!, (definition) => !!handoverOf(definition) && !isKept(definition));
  return { ...choice, surroundings: { ...choice.surroundings, sources: [own, ...others] } };
}

/** `objenv run` turns the stores off for its command, but only for the start. */
export function asksStoresAgain(choice: Choice): boolean {
  return usesStores(withoutHandedOver(choice, () => false));
}

/**
 * The same class and name, with its files opened anew from the folder where they were found. What `objenv run` has
 * handed over is looked up again too, unless it came from a store that this process does not ask.
 */
export function withFreshSources(choice: Choice): Choice {
  const { name, envFiles, sources } = choice.surroundings;
  const { sourcing } = choice.options;
  const folder = envFiles ? (envFiles.start ?? envFiles.folder) : handoverIn(sources[0]!)?.folder;
  const found = findSources({ ...sourcing, name: name.value, directory: sourcing.directory ?? folder });
  const fresh = { ...choice, surroundings: seenBy(choice.entry.Class, found) };
  return withoutHandedOver(fresh, (definition) => isStored(definition) && !asksStoresAgain(choice));
}
