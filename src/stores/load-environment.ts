import { choose } from '../environment/choosing/choose';
import { indexRegistry, type InstanceOf, type Registry } from '../environment/classes/registry';
import { readOptions, type Options } from '../environment/options';
import { start } from '../environment/start-up';
import { pointingAtCaller, usageError } from '../errors/thrown';
import { isObject } from '../objects/objects';
import { platform } from '../platform';
import { shared } from '../platform/shared-state';
import { askStores, DEFAULT_TIMEOUT, MAX_DELAY } from './ask-stores';

export interface LoadOptions extends Options {
  /** One deadline for all the stores, in milliseconds. Default: 10,000. */
  readonly timeout?: number | undefined;
}

/** Like `bindEnvironment`, but first asks the chosen class's secret stores. If that fails, an earlier bind stays. */
export async function loadEnvironment<Classes extends Registry>(
  registry: Classes,
  loadOptions: LoadOptions = {},
): Promise<InstanceOf<Classes>> {
  if (!isObject(loadOptions as unknown)) throw usageError('Pass options as an object, as in { timeout: 5000 }.');
  const { timeout = DEFAULT_TIMEOUT, ...options } = loadOptions;
  if (typeof timeout !== 'number' || !(timeout > 0 && timeout <= MAX_DELAY))
    throw usageError('The timeout option must be a positive number of milliseconds.');
  shared.command?.capture(registry, options, timeout);
  try {
    const stages = { ...readOptions(options, platform.callerOf(loadEnvironment)), storeTimeout: timeout };
    const choice = choose(indexRegistry(registry), stages);
    return start(choice, await askStores(choice), true) as InstanceOf<Classes>;
  } catch (error) {
    throw pointingAtCaller(error, loadEnvironment);
  }
}
