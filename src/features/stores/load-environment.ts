import { isObject } from '../../core/base/objects';
import { platform } from '../../core/base/platform';
import { checkTimeout, pointingAtCaller, usageError } from '../../core/base/thrown';
import { indexRegistry, type InstanceOf, type Registry } from '../../core/classes/registry';
import { commandHooks } from '../../core/instance/command-hooks';
import { resolveOptions, type Options } from '../../core/plan/options';
import { planClass } from '../../core/plan/plan';
import { closeReloaded, reloadableScript } from '../../core/start/hot-reload';
import { start } from '../../core/start/start';
import { DEFAULT_TIMEOUT, loadStores } from './load-stores';

export interface LoadOptions extends Options {
  /** One deadline for all the stores, in milliseconds. Default: 10,000. */
  readonly timeout?: number | undefined;
}

/**
 * Asks the chosen class's secret stores, and then binds the environment as `bindEnvironment` does. If it rejects, an
 * earlier instance stays bound.
 * @throws SecretStoreError if a store fails or misses the deadline, and every error that `bindEnvironment` throws.
 * @example
 * class Production extends Environment.withVariables({ API_KEY: v.string().secret() }) {
 *   static secretStores = () => [vault({ path: 'shop' })];
 * }
 * const objenv = await loadEnvironment({ environments: { Production } }, { timeout: 5000 });
 */
export async function loadEnvironment<Classes extends Registry>(
  registry: Classes,
  loadOptions: LoadOptions = {},
): Promise<InstanceOf<Classes>> {
  if (!isObject(loadOptions as unknown)) throw usageError('Pass options as an object, as in { timeout: 5000 }.');
  const { timeout = DEFAULT_TIMEOUT, ...options } = loadOptions;
  checkTimeout(timeout);
  commandHooks.get()?.capture({ registry, options, storeTimeout: timeout });
  try {
    const resolved = { ...resolveOptions(options, platform.callerOf(loadEnvironment)), storeTimeout: timeout };
    const index = indexRegistry(registry);
    const plan = planClass(index, resolved);
    const script = reloadableScript(loadEnvironment);
    const instance = start(plan, await loadStores(plan), true);
    if (script) closeReloaded(script, index, instance);
    return instance as InstanceOf<Classes>;
  } catch (error) {
    throw pointingAtCaller(error, loadEnvironment);
  }
}
