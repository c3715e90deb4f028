import type { Lookup } from '../sources/lookup';
import type { Source } from '../sources/source';
import { isFailed, type VariableResult } from '../variables/evaluate';
import type { Plan } from './plan';

/** Something that is wrong, or probably not meant. Its message never quotes a value. */
export interface Diagnostic {
  /** What `objenv check --json` calls it. */
  readonly code: string;
  readonly severity: 'error' | 'warning';
  readonly message: string;
  /** The variable to change, if there is one. */
  readonly variable?: string | undefined;
}

/** What became of one rule. It is skipped if it reads a variable that has no value to judge. */
export type RuleResult =
  | { readonly sentence: string; readonly status: 'holds' }
  | { readonly sentence: string; readonly status: 'broken'; readonly reads: readonly string[]; readonly threw: boolean }
  | { readonly sentence: string; readonly status: 'skipped'; readonly variable: string };

/** What a plan's sources give. Nothing has been thrown, printed or exported yet. */
export interface Resolution<Planned extends Plan = Plan> {
  readonly plan: Planned;
  /** What the stores have answered. */
  readonly stored: readonly Source[];
  /** The plan's sources and the stores', strongest first. */
  readonly sources: readonly Source[];
  readonly lookup: Lookup;
  /** One for each declared variable, in the order of the declarations. */
  readonly results: readonly VariableResult[];
  readonly ruleResults: readonly RuleResult[];
  /** A variable's own failure is in its result, which lazy validation defers. An error here is never deferred. */
  readonly diagnostics: readonly Diagnostic[];
}

export function warning(code: string, message: string, variable?: string): Diagnostic {
  return { code, severity: 'warning', message, variable };
}

export function failure(code: string, message: string, variable?: string): Diagnostic {
  return { code, severity: 'error', message, variable };
}

export function warningsOf({ diagnostics }: Pick<Resolution, 'diagnostics'>): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'warning');
}

export function errorsOf({ diagnostics }: Pick<Resolution, 'diagnostics'>): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'error');
}

/** Whether an app with eager validation would start. */
export function wouldStart(resolution: Resolution): boolean {
  return !resolution.results.some(isFailed) && !errorsOf(resolution).length;
}

/** The .env files that were read, strongest first. */
export function filesRead({ plan }: Resolution): string[] {
  return plan.sources.files.filter(({ kind }) => kind === 'env-file').map(({ origin }) => origin);
}
