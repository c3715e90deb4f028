import { looksSecret } from '../../secrets/names';
import type { Evaluation } from '../../variables/evaluate';
import { secretsOf } from '../../variables/secrets';

/** What the command must not print: the contracts' secrets, and undeclared ones that app code may read for itself. */
export function knownSecrets(...evaluations: Evaluation[]): string[] {
  const undeclared = Object.entries(process.env).flatMap(([name, value = '']) =>
    value.length > 5 && name !== 'PWD' && looksSecret(name) ? [value] : [],
  );
  return [...evaluations.flatMap(secretsOf), ...undeclared];
}
