import type { ClassRule } from '../classes/class-info';
import type { Lookup } from '../sources/lookup';
import type { ResolvedValue } from '../sources/resolved-value';
import type { Assignment, Source } from '../sources/source';
import { isFailed, type VariableResult } from '../variables/evaluate';
import type { Refusal } from '../variables/spec';
import type { LibraryValues } from './library-values';
import type { Plan } from './plan';

/** Something that is wrong, or probably not meant. Its message never quotes a value. */
export interface Diagnostic {
  /** What `objenv check --json` calls it. */
  readonly code: string;
  readonly severity: 'error' | 'warning';
  readonly message: string;
  /** The variable to change, if there is one. */
  readonly variable?: string | undefined;
  /** It is no guess, so a deployment is refused over it. */
  readonly isSure?: boolean;
  /** Several warnings with the same `summary` are given as one, which lists their `item`s before it. */
  readonly alike?: { readonly item: string; readonly summary: string };
}

/** What became of one rule. It is skipped if it reads a variable that has no value to judge. */
export type RuleResult = ClassRule &
  (
    | { readonly status: 'holds' }
    | { readonly status: 'broken'; readonly reads: readonly VariableResult[]; readonly threw: boolean }
    | { readonly status: 'skipped'; readonly variable: string }
  );

/** A line of another environment's .env file that a value in the process repeats. */
export interface Copy {
  readonly line: Assignment;
  readonly file: Source;
  /** The environment that the file is for. */
  readonly owner: string;
  /** The line's value as the process has it. */
  readonly text: string;
}

/** What a variable would be if a skipped shared file were read. */
export interface SkippedValue {
  readonly line: Assignment;
  readonly value: ResolvedValue | Refusal | undefined;
}

/** Everything that was read for a plan. `resolve` needs nothing else, and so does no I/O. */
export interface Inputs {
  /** What the stores have answered. */
  readonly stored: readonly Source[];
  /** The plan's sources and the stores', strongest first. */
  readonly sources: readonly Source[];
  /** The lookup that read the values. Reports ask it what else the sources have. */
  readonly lookup: Lookup;
  /** The winning value of each variable that some source has, or why it cannot be read. */
  readonly values: ReadonlyMap<string, ResolvedValue | Refusal>;
  /** What the .env files give to the variables that libraries read for themselves. */
  readonly forLibraries: LibraryValues;
  /** Results that are known already: those whose type asks the disk, and those that a test's override leaves alone. */
  readonly evaluated: ReadonlyMap<string, VariableResult>;
  /** The other environments' lines that each variable's value is made from. */
  readonly copies: ReadonlyMap<string, readonly Copy[]>;
  /** A message for each variable whose value is a copy that hides the environment's own. */
  readonly hidden: ReadonlyMap<string, string>;
  /** The variables that a skipped file, which may be this server's own, would give another text. */
  readonly skipped: ReadonlyMap<string, SkippedValue>;
  /** What is wrong with the start as a whole, such as the choice of class. */
  readonly diagnostics: readonly Diagnostic[];
  /** Variables whose real value may differ, as in a deployment. They never fail, and no rule is judged on them. */
  readonly unknown?: ReadonlySet<string>;
  /** The project's sample file, which only the command reads. */
  readonly sample?: { readonly file: string; readonly values: ReadonlyMap<string, string> } | undefined;
  /** A test has changed the values. It may give a deployed class a placeholder, but isolation holds. */
  readonly isFromTest?: boolean;
  /** Every value will be passed to a child process, as under `objenv run`. */
  readonly isForChild?: boolean;
}

/** What a plan's sources give. Nothing has been thrown, printed or exported yet. */
export interface Resolution<Planned extends Plan = Plan> {
  readonly plan: Planned;
  readonly inputs: Inputs;
  /** Each variable's result by itself, before conditions, diagnostics and rules. A test's override reuses these. */
  readonly evaluated: readonly VariableResult[];
  /** One for each declared variable, in the order of the declarations. */
  readonly results: readonly VariableResult[];
  readonly ruleResults: readonly RuleResult[];
  /** A variable's own failure is in its result, which lazy validation defers. An error here is never deferred. */
  readonly diagnostics: readonly Diagnostic[];
}

export function warning(code: string, message: string, variable?: string): Diagnostic {
  return { code, severity: 'warning', message, variable };
}

/** A warning that the plan's guards may turn into a refusal. */
export function finding(code: string, message: string, isSure: boolean, variable?: string): Diagnostic {
  return { ...warning(code, message, variable), isSure };
}

export function failure(code: string, message: string, variable?: string): Diagnostic {
  return { code, severity: 'error', message, variable };
}

export function warningsOf({ diagnostics }: Pick<Resolution, 'diagnostics'>): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'warning');
}

/** The warnings, with those of one kind joined. */
export function joinAlike(warnings: readonly Diagnostic[]): Diagnostic[] {
  return warnings.flatMap((first) => {
    const group = first.alike ? warnings.filter(({ alike }) => alike?.summary === first.alike?.summary) : [first];
    if (group.length === 1) return first;
    const items = new Set(group.map(({ alike }) => alike?.item));
    return group[0] === first ? warning(first.code, `${[...items].join(', ')} ${first.alike?.summary}`) : [];
  });
}

export function errorsOf({ diagnostics }: Pick<Resolution, 'diagnostics'>): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === 'error');
}

/** Whether an app with eager validation would start. */
export function wouldStart(resolution: Resolution): boolean {
  return !resolution.results.some(isFailed) && !errorsOf(resolution).length;
}

/** The .env files that were read, strongest first. */
export function filesRead({ inputs }: Resolution): string[] {
  return inputs.sources.filter(({ kind }) => kind === 'env-file').map(({ origin }) => origin);
}
