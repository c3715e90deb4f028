import { usageError } from '../errors/objenv-error';
import { shared } from '../platform/shared-state';
import { platform } from '../platform';
import { readFact } from '../sources/environment-name';
import { loadSources } from '../sources/load';
import { evaluate, isProblem, type Evaluation, type Outcome } from './evaluate';
import { checkOptions, type Options } from './options';
import { reportError } from './report';
import { defaultText } from './spec';
import { specsOf, type Declarations, type Values } from './variable';
import { createVars } from './vars';

/** The text that stands for a good variable in a process's environment. */
function exportedText({ state, spec, reading, value }: Outcome): string | undefined {
  if (state === 'set') return reading!.text;
  return state === 'default'
    ? (defaultText(spec) ?? (value == null || typeof value === 'object' ? undefined : `${value}`))
    : undefined;
}

function exportToProcess(outcome: Outcome): void {
  const variables = platform.variables();
  const { name } = outcome;
  const text = exportedText(outcome);
  if (!variables || text === undefined || variables[name] === text) return;
  const earlier = (shared.exported ??= new Map()).get(name);
  shared.exported.set(name, {
    text,
    before: earlier && earlier.text === variables[name] ? earlier.before : variables[name],
  });
  variables[name] = text;
}

export function exportVariables({ outcomes }: Evaluation): void {
  for (const outcome of outcomes) if (outcome.spec.isExported) exportToProcess(outcome);
}

export function deprecationWarning({ name, spec, state }: Outcome): string | undefined {
  return spec.deprecation !== undefined && state === 'set'
    ? `${name} is deprecated. ${spec.deprecation}`.trim()
    : undefined;
}

function warnOnce(message: string | undefined): void {
  if (!message || (shared.warned ??= new Set()).has(message)) return;
  shared.warned.add(message);
  platform.warn(message);
}

export function validationMode({ loaded }: Evaluation, options: Options): 'eager' | 'lazy' {
  const mode = options.validate ?? readFact(loaded.sources, 'OBJENV_VALIDATE')?.value.toLowerCase() ?? 'eager';
  if (mode !== 'eager' && mode !== 'lazy')
    throw usageError(`${options.validate ? 'The validate option' : 'OBJENV_VALIDATE'} must be eager or lazy.`);
  return mode;
}

/** Acts on an evaluation: refuses to start, or else warns and exports. */
export function enforce(evaluation: Evaluation, options: Options, subject?: string): void {
  const mode = validationMode(evaluation, options);
  const problems = evaluation.outcomes.filter(isProblem);
  if (problems.length && mode === 'eager') {
    const error = reportError(problems, evaluation, subject);
    if (!options.onInvalid) throw error;
    options.onInvalid(error);
  }
  for (const outcome of evaluation.outcomes) {
    if (outcome.spec.deprecation !== undefined) warnOnce(deprecationWarning(outcome));
  }
  exportVariables(evaluation);
}

/** Reads and checks variables without classes, and returns what `this.vars` would be. */
export function readVariables<Declared extends Declarations>(
  declarations: Declared,
  options: Options = {},
): Values<Declared> {
  checkOptions(options);
  const evaluation = evaluate(specsOf(declarations), loadSources(options), options);
  enforce(evaluation, options);
  return createVars(evaluation) as Values<Declared>;
}
