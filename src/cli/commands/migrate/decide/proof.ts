import { disk } from '../../../../core/base/platform';
import { Lookup } from '../../../../core/sources/lookup';
import { objectSource } from '../../../../core/sources/source';
import { evaluate, readValue, type VariableResult } from '../../../../core/variables/evaluate';
import type { Spec } from '../../../../core/variables/spec';
import { BLANK_AS_UNSET, type Formula } from '../reading/formula';

/** A variable's text, or nothing where it is unset. */
export type Input = string | undefined;

/** What the library makes of a declaration and a text. */
export function outcomeOf(spec: Spec, input: Input): VariableResult {
  const lookup = new Lookup([objectSource({ NAME: input }, 'a trial')], { disk, decrypts: true });
  return evaluate('NAME', spec, readValue('NAME', lookup), disk);
}

/** A read keeps its Number() where that gave NaN, and its test where that took a blank for unset. */
function seenBy(formula: Formula, value: unknown): unknown {
  if (Number.isNaN(formula.evaluate(undefined))) return Number(value);
  return formula === BLANK_AS_UNSET && value === '' ? undefined : value;
}

/** Whether the declaration gives what the expression gave. */
export function agrees(spec: Spec, formula: Formula, input: Input): boolean {
  const { status, value } = outcomeOf(spec, input);
  return (
    (status === 'set' || status === 'default' || status === 'unset') &&
    Object.is(seenBy(formula, value), formula.evaluate(input))
  );
}

/** Values on which a declaration is most likely to differ from other code. */
export const UNUSUAL = ['', '0', '1', '1.5', 'yes', 'no', '12px', 'db:5432', '/a/path'];

/** Whether a declaration would start on some text and give it another meaning. A blank counts as unset, as it does everywhere. */
export function changesMeaning(spec: Spec, formula: Formula): boolean {
  return [...UNUSUAL, 'TRUE', 'FALSE', 'true', 'false'].some((input) => {
    const { status, value } = outcomeOf(spec, input);
    return status === 'set' && input && String(seenBy(formula, value)) !== String(formula.evaluate(input));
  });
}

/** A value that the project does not use, and that would now mean something else. */
export interface Difference {
  readonly input: string;
  readonly before: string;
  /** Null if it is now an error. */
  readonly after: string | null;
}

export function shownResult(value: unknown, isSecret: boolean | undefined): string {
  if (isSecret && typeof value === 'number') return 'a number';
  // A text may be somebody's default for a secret.
  if (typeof value === 'string') return value ? 'text' : 'blank';
  return typeof value === 'object' && value ? 'an object' : String(value);
}

export function differences(spec: Spec, formula: Formula): Difference[] {
  return UNUSUAL.filter((input) => !agrees(spec, formula, input)).map((input) => {
    const { status, value } = outcomeOf(spec, input);
    const after =
      status === 'invalid' || status === 'missing' ? null : shownResult(seenBy(formula, value), spec.isSecret);
    return { input, before: shownResult(formula.evaluate(input), spec.isSecret), after };
  });
}
