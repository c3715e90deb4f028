import { platform } from '../base/platform';
import { sharedSlot } from '../base/platform/shared-slot';
import { usageError } from '../base/thrown';
import { errorsOf, joinAlike, warningsOf, type Diagnostic, type Resolution } from '../plan/resolution';
import { startupError } from '../reporting/error-report';
import { readControlVariable } from '../sources/control-variables';
import { isFailed } from '../variables/evaluate';

/** The warnings that this process has given. */
const warned = sharedSlot<Set<string>>('warned');

function warnOnce({ code, message }: Diagnostic): void {
  const given = warned.getOrCreate(() => new Set());
  if (given.has(message)) return;
  given.add(message);
  platform.warn(message, code === 'deprecated' ? 'DeprecationWarning' : 'ObjenvWarning');
}

export function warnOf(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length) joinAlike(warningsOf({ diagnostics })).forEach(warnOnce);
}

export function validationMode({ plan, inputs }: Resolution): 'eager' | 'lazy' {
  const option = plan.options.validate;
  const mode = option ?? readControlVariable(inputs.sources, 'OBJENV_VALIDATE')?.value.toLowerCase() ?? 'eager';
  if (mode !== 'eager' && mode !== 'lazy')
    throw usageError(`${option ? 'The validate option' : 'OBJENV_VALIDATE'} must be eager or lazy.`);
  return mode;
}

/** Gives the warnings. If the start is refused, it then throws the report or passes it to `onInvalid`. */
export function report(resolution: Resolution): void {
  const isEager = validationMode(resolution) === 'eager';
  // The warnings come first, since one of them may explain the report.
  warnOf(resolution.diagnostics);
  const failed = isEager ? resolution.results.filter(isFailed) : [];
  if (!failed.length && !errorsOf(resolution).length) return;
  const error = startupError(resolution, failed);
  const { onInvalid } = resolution.plan.options;
  if (!onInvalid) throw error;
  onInvalid(error);
}
