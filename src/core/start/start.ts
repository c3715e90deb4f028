import { UnableToInstantiateEnvironmentError } from '../base/errors';
import { platform } from '../base/platform';
import { pointingAtCaller, usageError } from '../base/thrown';
import { lineage, ownInfo } from '../classes/class-info';
import { indexRegistry, type InstanceOf, type Registry } from '../classes/registry';
import { bindAndReplace } from '../instance/bound';
import { commandHooks } from '../instance/command-hooks';
import { stateFor, underConstruction } from '../instance/instances';
import { attachResources, resourcesFor } from '../instance/resources';
import { createVars } from '../instance/vars';
import { createContext } from '../plan/identity';
import { resolveOptions, type Options } from '../plan/options';
import { hasUnaskedStores, planClass, planSubject, type ClassPlan, type Plan } from '../plan/plan';
import type { Resolution } from '../plan/resolution';
import { maskThrown } from '../reporting/redact';
import { secretsOf } from '../reporting/secret-values';
import { closeAll } from '../resources/closing';
import type { Source } from '../sources/source';
import { specsOf, type Declarations, type Values } from '../variables/variable';
import { commit } from './commit';
import { closeReloaded, reloadableScript } from './hot-reload';
import { writesForLibraries } from './library-writes';
import { readInputs } from './read-inputs';
import { report } from './report';
import { resolve } from './resolve';

/**
 * Constructs a class around its resolved variables.
 * @internal
 */
export function instantiate(resolution: Resolution<ClassPlan>, exports: boolean): object {
  const { Class, key } = resolution.plan.selectedClass;
  const context = createContext(resolution.plan);
  const resources = resourcesFor(Class, key);
  const outer = underConstruction.get();
  // The base constructor picks this up, so a subclass need not pass anything to super().
  underConstruction.set({ Class, key, context, exports, resources, ...stateFor(resolution) });
  try {
    const instance = new Class(context);
    for (const ancestor of lineage(Class)) ownInfo(ancestor)?.afterConstruction?.forEach((finish) => finish(instance));
    if (resources) attachResources(resources, instance);
    return instance;
  } catch (error) {
    // Nobody else could close what the constructor has built.
    if (resources) closeAll(() => [resources]).catch(() => undefined);
    throw new UnableToInstantiateEnvironmentError(key, maskThrown(error, secretsOf(resolution)));
  } finally {
    underConstruction.set(outer);
  }
}

/**
 * The part of start-up that follows the stores.
 * @internal
 */
export function start(plan: ClassPlan, stored: readonly Source[], isBound: boolean): object {
  const resolution = resolve(plan, readInputs(plan, stored));
  report(resolution);
  const exports = isBound || !plan.options.source;
  return commit(resolution, { exports, isBound, forLibraries: isBound ? writesForLibraries(resolution) : [] }, () => {
    const instance = instantiate(resolution, exports);
    return isBound ? bindAndReplace(instance) : instance;
  });
}

/** A synchronous start would take the values of weaker sources in place of the stores'. */
function refuseStores(plan: Plan): void {
  if (!hasUnaskedStores(plan)) return;
  throw usageError(
    `${plan.className} has secret stores, which cannot be read synchronously. Use loadEnvironment() from ` +
      'objectified-environments/stores, start the app with "objenv run", or leave them out with OBJENV_STORES=off.',
  );
}

function startAtOnce(registry: Registry, given: Options, isBound: boolean, caller: string | undefined): object {
  commandHooks.get()?.capture({ registry, options: given, creator: isBound ? undefined : caller });
  try {
    const options = resolveOptions(given, caller);
    const index = indexRegistry(registry);
    const plan = planClass(index, options);
    refuseStores(plan);
    const instance = start(plan, [], isBound);
    const script = isBound && reloadableScript(bindEnvironment);
    if (script) closeReloaded(script, index, instance);
    return instance;
  } catch (error) {
    throw pointingAtCaller(error, isBound ? bindEnvironment : createEnvironment);
  }
}

/**
 * Creates an environment as `bindEnvironment` does, but does not make it the global `objenv`. Use it to test another
 * environment's class.
 * @throws The same errors as `bindEnvironment`.
 * @example
 * class Production extends Environment.withVariables({ PORT: v.port() }) {}
 * const production = createEnvironment({ environments: { Production } }, { name: 'production', source: { PORT: '80' } });
 */
export function createEnvironment<Classes extends Registry>(
  registry: Classes,
  options: Options = {},
): InstanceOf<Classes> {
  return startAtOnce(registry, options, false, platform.callerOf(createEnvironment)) as InstanceOf<Classes>;
}

/**
 * Chooses the most specific class for the environment, user and host, checks its variables, and makes the new instance
 * the global `objenv`. Call it once, in the file that the app imports `objenv` from. If it throws, an earlier instance
 * stays bound.
 * @param registry The classes to choose from. `objenv sync` writes it.
 * @throws InvalidVariablesError if a variable is missing or invalid, or a rule is broken. One error lists them all.
 * @throws EnvironmentMissingError if no class has the environment's name.
 * @throws EnvFileError if a .env file cannot be read.
 * @throws UnableToInstantiateEnvironmentError if the class's constructor throws.
 * @example
 * class Development extends Environment.withVariables({ PORT: v.port().default(3000) }) {}
 * const objenv = bindEnvironment({ environments: { Development } });
 * console.log(objenv.vars.PORT);
 */
export function bindEnvironment<Classes extends Registry>(
  registry: Classes,
  options: Options = {},
): InstanceOf<Classes> {
  return startAtOnce(registry, options, true, platform.callerOf(bindEnvironment)) as InstanceOf<Classes>;
}

/**
 * Reads and checks variables without any class, from the process and the .env files. Returns their values, frozen.
 * @throws InvalidVariablesError if a variable is missing or invalid. One error lists them all.
 * @throws EnvFileError if a .env file cannot be read.
 * @example
 * const { PORT } = readVariables({ PORT: v.port().default(3000) });
 */
export function readVariables<Declared extends Declarations>(
  declarations: Declared,
  options: Options = {},
): Values<Declared> {
  try {
    const resolved = resolveOptions(options, platform.callerOf(readVariables));
    const plan = planSubject({ specs: specsOf(declarations) }, resolved);
    const resolution = resolve(plan, readInputs(plan));
    report(resolution);
    return commit(
      resolution,
      { exports: !options.source, isBound: false, forLibraries: writesForLibraries(resolution) },
      () => createVars(resolution) as Values<Declared>,
    );
  } catch (error) {
    throw pointingAtCaller(error, readVariables);
  }
}
