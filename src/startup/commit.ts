import type { Resolution } from '../plan/resolution';
import { registerSecrets } from '../runtime/secret-registry';
import { writeToProcess } from '../sources/process';
import { isSteeringVariable } from '../sources/steering';
import { exportedText } from '../variables/evaluate';

/** How far the values of a resolution reach into the process. */
export interface Reach {
  /** The `exported()` variables go to `process.env`. An unbound instance with a `source`, as in a test, has none. */
  readonly exports: boolean;
  /** The values are those of the global `objenv`. */
  readonly isBound: boolean;
}

/** Other libraries and child processes read what `objenv run` has set, so a superseded value must not stay there. */
function replaceSuperseded({ plan, results }: Resolution): void {
  // A later start in this process, or in a child of it, still needs the variables that choose the class.
  for (const name of plan.sources.supersededNames.filter((key) => !isSteeringVariable(key))) {
    const result = results.find((other) => other.name === name);
    writeToProcess(name, (result && exportedText(result)) ?? null);
  }
}

/** Applies all the side effects of a resolution: on the secrets that `redactSecrets` knows, and on `process.env`. */
export function commit(resolution: Resolution, { exports, isBound }: Reach): void {
  registerSecrets(resolution, exports || !resolution.plan.options.source);
  if (isBound) replaceSuperseded(resolution);
  if (!exports) return;
  for (const result of resolution.results)
    if (result.spec.isExported) writeToProcess(result.name, exportedText(result));
}
