import { didYouMean } from '../base/names';
import { isPromise, isString } from '../base/objects';
import { attempt, usageError } from '../base/thrown';
import { VARIABLE_NAME } from '../instance/vars';
import { createContext } from '../plan/identity';
import type { Plan } from '../plan/plan';
import { failure, type Resolution, type RuleResult } from '../plan/resolution';
import { describeReads, stateRule } from '../reporting/error-report';
import { isFailed, type VariableResult } from '../variables/evaluate';
import { refuseFor, type BrokenRule } from '../variables/spec';

/** What the rule that is running has read. */
interface Reads {
  readonly declared: Set<VariableResult>;
  readonly undeclared: string[];
}

/** Whether a variable is part of this environment, and so is listed when a rule goes through all of them. */
function isInUse({ status, spec }: VariableResult): boolean {
  return status !== 'inactive' && spec.role !== 'ignored';
}

/** Returns the `vars` object that rules receive. It records each read in `reads`. */
function recordingVars(results: readonly VariableResult[], reads: Reads): object {
  const probe: ProxyHandler<object> = {
    get(target, name) {
      if (isString(name) && VARIABLE_NAME.test(name)) reads.undeclared.push(name);
      return Reflect.get(target, name) as unknown;
    },
  };
  const vars = Object.create(new Proxy({}, probe)) as object;
  for (const result of results) {
    const get = (): unknown => {
      reads.declared.add(result);
      return result.value;
    };
    Object.defineProperty(vars, result.name, { get, enumerable: isInUse(result) });
  }
  return Object.freeze(vars);
}

function judgeRules({ plan, inputs, results }: Resolution): RuleResult[] {
  const reads: Reads = { declared: new Set(), undeclared: [] };
  const vars = recordingVars(results, reads);
  const context = createContext(plan);
  const lacksValue = (result: VariableResult): boolean =>
    !isInUse(result) || isFailed(result) || !!inputs.unknown?.has(result.name);

  return (plan.rules ?? []).map((rule): RuleResult => {
    reads.declared.clear();
    const { test } = rule;
    // What a rule throws is dropped, since it may quote a value.
    const returned = attempt(() => ({ verdict: test(vars as never, context) }));
    if (isPromise(returned?.verdict)) returned.verdict.catch(() => undefined);

    const label = `The rule ${JSON.stringify(rule.sentence)} of ${plan.className}`;
    const [typo] = reads.undeclared;
    if (typo)
      throw usageError(`${label} reads ${typo}, which is not declared.${didYouMean(typo, [...plan.specs.keys()])}`);
    const unjudged = [...reads.declared].find(lacksValue);
    if (unjudged && !isPromise(returned?.verdict)) return { ...rule, status: 'skipped', variable: unjudged.name };
    if (returned && typeof returned.verdict !== 'boolean')
      throw usageError(
        `${label} must give true or false, and cannot be async. Compare the value, as in "!== undefined".`,
      );
    if (returned?.verdict) return { ...rule, status: 'holds' };
    return {
      ...rule,
      status: 'broken',
      reads: results.filter((result) => reads.declared.has(result)),
      threw: !returned,
    };
  });
}

/** Judges the plan's rules. Each variable that a broken rule has read becomes invalid. */
export function applyRules<Planned extends Plan>(resolution: Resolution<Planned>): Resolution<Planned> {
  const ruleResults = judgeRules(resolution);
  const diagnostics = [...resolution.diagnostics];
  const brokenBy = new Map<VariableResult, BrokenRule[]>();
  for (const result of ruleResults) {
    if (result.status !== 'broken') continue;
    const broken = { sentence: result.sentence, details: describeReads(result.reads, result.threw) };
    for (const read of result.reads) brokenBy.set(read, [...(brokenBy.get(read) ?? []), broken]);
    // Lazy validation throws when a variable is read. A rule that has read no variable must therefore fail the start at
    // once.
    if (!result.reads.length) diagnostics.push(failure('rule', stateRule(broken)));
  }

  const results = resolution.results.map((result): VariableResult => {
    const { name, spec, resolved } = result;
    const rules = brokenBy.get(result);
    return rules ? { name, spec, resolved, status: 'invalid', refusal: refuseFor({ kind: 'rule', rules }) } : result;
  });
  return { ...resolution, ruleResults, results, diagnostics };
}
