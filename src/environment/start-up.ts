import { disk, platform } from '../platform';
import { shared } from '../platform/shared-state';
import { evaluate } from '../variables/evaluate';
import { bind } from './bind';
import { contractOfClass } from './contract';
import { detectFacts } from './detect-facts';
import { enforce } from './enforce';
import { findSources } from './find-sources';
import { instantiate } from './instantiate';
import { readOptions, type Options } from './options';
import { indexRegistry, type InstanceOf, type Registry } from './registry';
import { chooseEntry } from './resolve';
import { refuseStores } from './uses-stores';

/** Chooses the most specific class, checks its variables and returns a new instance. */
export function createEnvironment<Classes extends Registry>(
  registry: Classes,
  options: Options = {},
): InstanceOf<Classes> {
  shared.command?.capture(registry, options);
  const { sourcing, identity, scope, enforcement, stores } = readOptions(options);
  const index = indexRegistry(registry);

  const surroundings = findSources(sourcing);
  const facts = detectFacts(surroundings, identity, platform);
  const entry = chooseEntry(index, facts);
  refuseStores(entry, surroundings.sources, stores);
  const contract = contractOfClass(entry, index, surroundings, scope);
  const evaluation = evaluate(contract, surroundings.sources, disk);
  enforce(evaluation, surroundings, enforcement, entry.key);
  return instantiate(entry, facts, evaluation) as InstanceOf<Classes>;
}

/** Creates the environment and makes it the global `objenv`. If that fails, an earlier one stays bound. */
export function bindEnvironment<Classes extends Registry>(registry: Classes, options?: Options): InstanceOf<Classes> {
  return bind(createEnvironment(registry, options));
}
