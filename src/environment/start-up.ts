import { pointingAtCaller } from '../errors/thrown';
import { platform } from '../platform';
import { shared } from '../platform/shared-state';
import type { Source } from '../sources/source';
import { assess } from './assess';
import { choose, type Choice } from './choosing/choose';
import { refuseStores } from './choosing/uses-stores';
import { indexRegistry, type InstanceOf, type Registry } from './classes/registry';
import { adopt, enforce } from './enforce';
import { replaceForeign } from './handed-over';
import { bind } from './instance/bind';
import { instantiate } from './instance/instantiate';
import { readOptions, type Options } from './options';

/**
 * Makes the chosen class's instance. `answers` are what its stores have said.
 * @internal
 */
export function start(choice: Choice, answers: readonly Source[], isBound: boolean): object {
  const assessment = assess(choice, answers);
  enforce(assessment, choice.options.enforcement, choice.entry.key);
  const exports = isBound || !choice.options.sourcing.source;
  adopt(assessment.evaluation, exports);
  if (isBound && choice.surroundings.passedOver) replaceForeign(assessment.evaluation, choice.facts.name.value);
  const instance = instantiate(choice, assessment.evaluation, exports);
  return isBound ? bind(instance) : instance;
}

function startAtOnce(registry: Registry, options: Options, isBound: boolean, caller: string | undefined): object {
  shared.command?.capture(registry, options);
  try {
    const stages = readOptions(options, caller);
    const choice = choose(indexRegistry(registry), stages);
    refuseStores(choice);
    return start(choice, [], isBound);
  } catch (error) {
    throw pointingAtCaller(error, isBound ? bindEnvironment : createEnvironment);
  }
}

/** Chooses the most specific class, checks its variables and returns a new instance. */
export function createEnvironment<Classes extends Registry>(
  registry: Classes,
  options: Options = {},
): InstanceOf<Classes> {
  return startAtOnce(registry, options, false, platform.callerOf(createEnvironment)) as InstanceOf<Classes>;
}

/** Creates the environment and makes it the global `objenv`. If that fails, an earlier one stays bound. */
export function bindEnvironment<Classes extends Registry>(
  registry: Classes,
  options: Options = {},
): InstanceOf<Classes> {
  return startAtOnce(registry, options, true, platform.callerOf(bindEnvironment)) as InstanceOf<Classes>;
}
