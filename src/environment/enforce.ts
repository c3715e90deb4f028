import { usageError } from '../errors/thrown';
import { platform } from '../platform';
import { shared } from '../platform/shared-state';
import { exportToProcess } from '../sources/process';
import type { Source } from '../sources/source';
import { defaultText } from '../variables/convert';
import { problemsOf, type Evaluation, type Outcome } from '../variables/evaluate';
import { reportError } from '../variables/report';
import type { Assessment } from './assess';
import { readFact } from './choosing/fact';
import { remember } from './instance/remembered';
import type { EnforcementOptions } from './options';
import type { Warning } from './doubts/warning';

/** The text that stands for a good variable in a process's environment. */
export function exportedText({ state, spec, reading, value }: Outcome): string | undefined {
  if (state === 'set') return reading!.text;
  if (state !== 'default') return undefined;
  const isPrimitive = value != null && typeof value !== 'object';
  return defaultText(spec) ?? (isPrimitive ? `${value}` : undefined);
}

/**
 * Makes the values known to `redactSecrets`, and writes the exported ones to the process. `isOwn` is false for an
 * instance that has its own source and is not bound, as in a test.
 */
export function adopt(evaluation: Evaluation, isOwn: boolean): void {
  remember(evaluation, isOwn);
  if (!isOwn) return;
  for (const outcome of evaluation.outcomes)
    if (outcome.spec.isExported) exportToProcess(outcome.name, exportedText(outcome));
}

function warnOnce({ code, message }: Warning): void {
  shared.warned ??= new Set();
  if (shared.warned.has(message)) return;
  shared.warned.add(message);
  platform.warn(message, code === 'deprecated' ? 'DeprecationWarning' : 'ObjenvWarning');
}

export function validationMode(option: string | undefined, sources: readonly Source[]): 'eager' | 'lazy' {
  const mode = option ?? readFact(sources, 'OBJENV_VALIDATE')?.value.toLowerCase() ?? 'eager';
  if (mode !== 'eager' && mode !== 'lazy')
    throw usageError(`${option ? 'The validate option' : 'OBJENV_VALIDATE'} must be eager or lazy.`);
  return mode;
}

/** Warns, and then refuses to start if anything is wrong. `subject` is the chosen class. */
export function enforce({ evaluation, warnings }: Assessment, options: EnforcementOptions, subject?: string): void {
  const isEager = validationMode(options.validate, evaluation.sources) === 'eager';
  // First, since a warning may explain the report.
  warnings.forEach(warnOnce);
  const problems = isEager ? problemsOf(evaluation) : evaluation.objections;
  if (!problems?.length) return;
  const error = reportError(problems, evaluation, subject);
  if (!options.onInvalid) throw error;
  options.onInvalid(error);
}
