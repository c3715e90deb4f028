import { platform } from '../../platform';
import type { Contract } from '../../variables/evaluate';
import { follows } from '../classes/class-info';
import type { Entry, RegistryIndex } from '../classes/registry';
import type { Sourcing, StageOptions } from '../options';
import { contractOfClass } from './contract';
import { detectFacts, type Facts } from './detect-facts';
import { findSources, type Surroundings } from './find-sources';
import { isolate } from './isolate';
import { chooseEntry } from './resolve';

/** The first half of start-up: the class, what it asks for, and where the values may be. No variable is read yet. */
export interface Choice {
  readonly options: StageOptions;
  readonly surroundings: Surroundings;
  readonly facts: Facts;
  readonly entry: Entry;
  readonly contract: Contract;
}

/** The surroundings of a start with these classes, before one is chosen. */
export function surroundingsFor(index: RegistryIndex, sourcing: Sourcing): Surroundings {
  return findSources(sourcing, follows(index.environments.get('TEST')?.Class, 'isolated'));
}

/** What a class may see of them. */
export function seenBy(Class: object, surroundings: Surroundings): Surroundings {
  return follows(Class, 'isolated') ? isolate(surroundings) : surroundings;
}

/** The command passes surroundings and facts of its own. */
export function choose(
  index: RegistryIndex,
  options: StageOptions,
  found = surroundingsFor(index, options.sourcing),
  facts = detectFacts(found, options.identity, platform),
): Choice {
  const entry = chooseEntry(index, facts);
  const surroundings = seenBy(entry.Class, found);
  return { options, surroundings, facts, entry, contract: contractOfClass(entry, index, surroundings, options.scope) };
}
