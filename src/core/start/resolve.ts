import { diagnose } from '../checks/diagnose';
import type { Plan } from '../plan/plan';
import type { Inputs, Resolution } from '../plan/resolution';
import {
  applyConditions,
  evaluate,
  exportedText,
  isActive,
  isFailed,
  type VariableResult,
} from '../variables/evaluate';
import { refuseFor } from '../variables/spec';
import { applyRules } from './rules';

const HAS_NUL =
  "It has a NUL character, which a process's environment cannot hold. Store it as Base64, or remove that character.";

/** Makes a value invalid if it has to go into a process's environment and cannot, whichever source gave it. */
function checkExport(result: VariableResult, { sources }: Plan, { isForChild }: Inputs): VariableResult {
  const { name, spec, resolved } = result;
  const isExported = spec.isExported || isForChild || sources.supersededNames.includes(name);
  if (!isExported || !exportedText(result)?.includes('\0')) return result;
  return { name, spec, resolved, status: 'invalid', refusal: refuseFor({ kind: 'unexportable' }, HAS_NUL) };
}

/** Excuses the failure of a variable whose real value is not known. */
function excuseUnknown(result: VariableResult, unknown: ReadonlySet<string>): VariableResult {
  const { name, spec, resolved } = result;
  return unknown.has(name) && isFailed(result) ? { name, spec, resolved, status: 'unknown' } : result;
}

/** Gives each variable its result, finds what is probably not meant, and judges the rules. It does no I/O. */
export function resolve<Planned extends Plan>(plan: Planned, inputs: Inputs): Resolution<Planned> {
  const evaluated: VariableResult[] = [];
  let hasConditions = false;
  plan.specs.forEach((spec, name) => {
    if (!isActive(spec, plan.groups)) return evaluated.push({ name, spec, status: 'inactive' });
    hasConditions ||= !!spec.requiredWhen;
    const result = inputs.evaluated.get(name) ?? evaluate(name, spec, inputs.values.get(name));
    evaluated.push(checkExport(result, plan, inputs));
  });

  const { results, diagnostics } = diagnose(hasConditions ? applyConditions(evaluated) : evaluated, plan, inputs);
  const { unknown } = inputs;
  const excused = unknown ? results.map((result) => excuseUnknown(result, unknown)) : results;
  const resolution = { plan, inputs, evaluated, results: excused, ruleResults: [], diagnostics };
  return plan.rules?.length ? applyRules(resolution) : resolution;
}
