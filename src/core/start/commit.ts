import { registerSecrets } from '../instance/secret-registry';
import type { Plan } from '../plan/plan';
import type { Resolution } from '../plan/resolution';
import { isControlVariable } from '../sources/control-variables';
import { exportToProcess, type ExportOrigin, type ProcessWrite } from '../sources/inherited/exports';
import { isFromStore } from '../sources/source';
import { exportedText, type VariableResult } from '../variables/evaluate';

/** Which side effects a resolution has on the process. */
export interface Reach {
  /** The `exported()` variables go to `process.env`. An unbound instance with a `source`, as in a test, has none. */
  readonly exports: boolean;
  /** The values are those of the global `objenv`. */
  readonly isBound: boolean;
  /** What goes to `process.env` for other libraries. Only the process's own configuration has any. */
  readonly forLibraries?: readonly ProcessWrite[];
}

function writeOf(result: VariableResult, { identity, sources }: Plan): ProcessWrite {
  const { name, status, resolved } = result;
  const origin: ExportOrigin = {
    exportedFor: identity.name.value,
    ...(status === 'default' && { isDefault: true }),
    ...(status === 'set' && isFromStore(resolved.raw) && { isStored: true }),
    ...(resolved?.isSecret && { isMasked: true }),
  };
  return { name, text: exportedText(result), origin: sources.process.get(name) ? undefined : origin };
}

/** Other libraries and child processes read what a parent has set, so a superseded value must not stay there. */
function replacements({ plan, results }: Resolution): ProcessWrite[] {
  const byName = new Map(results.map((result) => [result.name, result]));
  // A later start in this process, or in a child of it, still needs the variables that choose the class.
  const names = plan.sources.supersededNames.filter((name) => !isControlVariable(name));
  return names.map((name) => {
    const result = byName.get(name);
    const write = result && writeOf(result, plan);
    return { ...write, name, text: write?.text ?? null };
  });
}

/**
 * Applies all the side effects of a resolution, or none. `install` makes the instance and binds it, or swaps its
 * `vars`. A constructor may read exported variables from `process.env`, so those are written first, and undone if
 * `install` throws.
 */
export function commit<Result>(
  resolution: Resolution,
  { exports, isBound, forLibraries = [] }: Reach,
  install: () => Result,
): Result {
  const { plan, results } = resolution;
  const writes = isBound && plan.sources.supersededNames.length ? replacements(resolution) : [];
  writes.push(...forLibraries);
  if (exports) for (const result of results) if (result.spec.isExported) writes.push(writeOf(result, plan));
  const undo = writes.length ? exportToProcess(writes) : undefined;
  try {
    const installed = install();
    registerSecrets(resolution, exports || !plan.options.source);
    return installed;
  } catch (error) {
    undo?.();
    throw error;
  }
}
