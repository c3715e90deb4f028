import { ObjenvError } from '../errors/objenv-error';
import { shared } from '../platform/shared-state';
import { platform } from '../platform';
import { loadSources } from '../sources/load';
import { enforce } from '../variables/enforce';
import { checkOptions, type Options } from '../variables/options';
import { gatherFacts } from './context';
import { instantiate } from './instantiate';
import { indexRegistry, type Registry } from './registry';
import { chooseEntry, evaluateClass } from './resolve';

/** The type that the app gave the global `objenv`. */
export type BoundEnvironment = typeof globalThis extends { objenv: infer Instance } ? Instance : object;

type InstanceOf<Classes extends Registry> = InstanceType<Classes['environments'][keyof Classes['environments']]>;

/** Chooses the most specific class, checks its variables and returns a new instance. */
export function createEnvironment<Classes extends Registry>(
  registry: Classes,
  options: Options = {},
): InstanceOf<Classes> {
  shared.command?.capture(registry, options);
  checkOptions(options);
  const index = indexRegistry(registry);
  const loaded = loadSources(options);
  const facts = gatherFacts(options, loaded, platform);
  const entry = chooseEntry(index, facts);
  const evaluation = evaluateClass(entry.Class, index, loaded, options);
  enforce(evaluation, options, entry.key);
  return instantiate(entry, facts, evaluation) as InstanceOf<Classes>;
}

/** Creates the environment and makes it the global `objenv`. If that fails, an earlier one stays bound. */
export function bindEnvironment<Classes extends Registry>(registry: Classes, options?: Options): InstanceOf<Classes> {
  return ((globalThis as { objenv?: unknown }).objenv = createEnvironment(registry, options));
}

/** The bound instance, whichever copy of the package bound it. */
export function currentEnvironment<Instance = BoundEnvironment>(): Instance {
  const bound = (globalThis as { objenv?: unknown }).objenv;
  if (!bound)
    throw new ObjenvError(
      'OBJENV_NOT_BOUND',
      'No environment is bound. Import the file that calls bindEnvironment(registry) first.',
    );
  return bound as Instance;
}
