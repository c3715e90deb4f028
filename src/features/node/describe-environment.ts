import { usageError } from '../../core/base/thrown';
import { boundInstance } from '../../core/instance/bound';
import { instanceStates } from '../../core/instance/instances';
import { valuesOfInstance } from '../../core/instance/secret-registry';
import { filesRead, type Resolution } from '../../core/plan/resolution';
import { redactor } from '../../core/reporting/redact';
import { knownSecrets, secretTexts } from '../../core/reporting/secret-values';
import type { Redact } from '../../core/secrets/credentials';
import { stateOf, type VariableState } from './variable-state';

/** What a process is running with. No field has a name that a logger gives a meaning to, such as `name` or `level`. */
export interface EnvironmentDescription {
  class: string;
  environment: string;
  /** Where the environment's name came from, as in `APP_ENV in the process`. */
  chosenBy: string;
  /** The .env files and the secret stores that were read, strongest first. */
  files: string[];
  stores: string[];
  variables: Record<string, VariableState>;
}

/**
 * The one description of a start, which `objenv show` prints too.
 * @internal
 */
export function describeResolution(resolution: Resolution, redact: Redact): EnvironmentDescription {
  const { plan, inputs, results } = resolution;
  return {
    class: plan.className ?? '',
    environment: plan.profile.name,
    chosenBy: plan.identity.name.origin,
    files: filesRead(resolution),
    stores: inputs.stored.map(({ origin }) => redact(origin)),
    variables: Object.fromEntries(results.map((result) => [result.name, stateOf(result, resolution, redact)])),
  };
}

/**
 * Describes what an instance is running with now, after any reload. The result is plain data with every secret masked,
 * so it is safe to give to any logger.
 * @param environment Default: the bound one.
 * @throws ObjenvError if it is not an instance of `Environment`, or if none is bound.
 * @example
 * class Development extends Environment.withVariables({ PORT: v.port().default(3000) }) {}
 * bindEnvironment({ environments: { Development } });
 * console.table(describeEnvironment().variables);
 */
export function describeEnvironment(environment: object = boundInstance()): EnvironmentDescription {
  const state = instanceStates.get(environment);
  if (!state) throw usageError('describeEnvironment() takes an instance of Environment, such as objenv, or nothing.');
  const { resolution, key } = state;
  const redact = redactor([...knownSecrets(resolution), ...secretTexts(valuesOfInstance(state))]);
  return { ...describeResolution(resolution, redact), class: key };
}
