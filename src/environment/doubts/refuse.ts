import { isProblem, type Evaluation, type Outcome } from '../../variables/evaluate';
import { refuseFor } from '../../variables/refusal';
import { string } from '../../variables/types/string';
import type { Warning } from './warning';

function refused({ name, spec, reading }: Omit<Outcome, 'state'>, { refusedBy, message }: Warning): Outcome {
  return { name, spec, reading, state: 'invalid', refusal: refuseFor({ kind: refusedBy! }, message) };
}

/** Each doubt that the class refuses makes its variable invalid. For one that is bad already, it stays a warning. */
export function refuseDoubts(
  evaluation: Evaluation,
  doubts: readonly Warning[],
): { evaluation: Evaluation; warnings: Warning[] } {
  const outcomes = [...evaluation.outcomes];
  const objections: Outcome[] = [];
  const warnings: Warning[] = [];
  for (const doubt of doubts) {
    const index = outcomes.findIndex(({ name }) => name === doubt.variable);
    if (!doubt.refusedBy || (index >= 0 && isProblem(outcomes[index]!))) warnings.push(doubt);
    // The choice of class cannot wait until something reads it, so it is never an outcome.
    else if (doubt.variable === 'APP_ENV')
      objections.push(refused({ name: 'APP_ENV', spec: { type: string, steps: [] } }, doubt));
    else outcomes[index] = refused(outcomes[index]!, doubt);
  }
  return { evaluation: { ...evaluation, outcomes, objections }, warnings };
}
