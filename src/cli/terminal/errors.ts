import { codeOf, isOwnError, messageOf } from '../../core/base/thrown';
import type { Resolution } from '../../core/plan/resolution';
import { fragmentRedactor, redactor } from '../../core/reporting/redact';
import { knownSecrets, resolvedValues, searchableSecrets } from '../../core/reporting/secret-values';

const resolutions: Resolution[] = [];

/** Has `errorText` mask the secrets of this resolution. */
export function maskInErrors(resolution: Resolution): void {
  resolutions.push(resolution);
}

/** What the command prints of an error that ends it, with every secret that it has read masked. */
export function errorText(error: unknown): string {
  // Our own messages quote no value, and masking a store's everyday words would only garble them.
  if (isOwnError(error))
    return redactor(resolutions.flatMap(resolvedValues).flatMap(searchableSecrets))(messageOf(error));
  // An error with no code is neither ours nor the system's, so it is a bug and its stack is worth having.
  const text = codeOf(error) ? messageOf(error) : String((error as Error | undefined)?.stack ?? error);
  return fragmentRedactor(knownSecrets(...resolutions))(text);
}
