import { didYouMean } from '../../names/nearest';
import { LEVELS, type RegistryIndex } from '../classes/registry';
import { EnvironmentMissingError } from '../errors';
import { candidateParts, className } from './candidates';
import type { Facts } from './detect-facts';

export function missingError(index: RegistryIndex, facts: Facts): EnvironmentMissingError {
  const { value: name, from } = facts.name;
  const known = Array.from(index.environments.values(), ({ key }) => key.toLowerCase());
  const tried = LEVELS.flatMap((level) => candidateParts(level, facts).map((parts) => `${level}.${className(parts)}`));
  return new EnvironmentMissingError(
    [
      `There is no class for the environment ${JSON.stringify(name)} (from ${from}).${didYouMean(name, known)}`,
      `User: ${facts.user().value ?? 'unknown'}. Host: ${facts.host().value ?? 'unknown'}.`,
      `Tried: ${tried.join(', ')}`,
      `Known: ${known.join(', ')}`,
      'If its class file exists, add it to the registry: objenv sync',
      `To create it, run: objenv generate environment ${/^\w[\w.-]*$/.test(name) ? name : className([name])}`,
    ].join('\n  '),
  );
}
