import type { Rule } from '../classes/class-info';
import { createContext } from '../plan/identity';
import type { Plan } from '../plan/plan';
import { failure, type Resolution, type RuleResult } from '../plan/resolution';
import { whereSet } from '../reporting/error-report';
import { VARIABLE_NAME } from '../runtime/vars';
import { didYouMean } from '../util/names';
import { isPromise, isString } from '../util/objects';
import { attempt, usageError } from '../util/thrown';
import { isFailed, type VariableResult } from '../variables/evaluate';
import { refuseFor } from '../variables/spec';

/** Whether a variable's value is one that a rule must not be judged on. */
type IsUnknown = (name: string) => boolean;

function hasValue(result: VariableResult): boolean {
  return !isFailed(result) && result.status !== 'inactive' && result.spec.role !== 'ignored';
}

/** The values as a rule gets them. Each variable that the rule reads is added to `reads`. */
function recordingVars(results: readonly VariableResult[], reads: Set<VariableResult>, undeclared: string[]): object {
  const probe: ProxyHandler<object> = {
    get(target, name) {
      if (isString(name) && VARIABLE_NAME.test(name)) undeclared.push(name);
      return Reflect.get(target, name) as unknown;
    },
  };
  const vars = Object.create(new Proxy({}, probe)) as object;
  for (const result of results) {
    const get = (): unknown => {
      reads.add(result);
      return result.value;
    };
    Object.defineProperty(vars, result.name, { get, enumerable: result.status !== 'inactive' });
  }
  return Object.freeze(vars);
}

function judge(sentence: string, rule: Rule, { plan, results }: Resolution, isUnknown: IsUnknown): RuleResult {
  const reads = new Set<VariableResult>();
  const undeclared: string[] = [];
  // What a rule throws is dropped, since it may quote a value.
  const returned = attempt(() => ({
    verdict: rule(recordingVars(results, reads, undeclared) as never, createContext(plan.identity)),
  }));
  if (isPromise(returned?.verdict)) returned.verdict.catch(() => undefined);

  const label = `The rule ${JSON.stringify(sentence)} of ${plan.className}`;
  const [typo] = undeclared;
  if (typo)
    throw usageError(`${label} reads ${typo}, which is not declared.${didYouMean(typo, [...plan.specs.keys()])}`);
  const unjudged = [...reads].find((result) => !hasValue(result) || isUnknown(result.name));
  if (unjudged && !isPromise(returned?.verdict)) return { sentence, status: 'skipped', variable: unjudged.name };
  if (returned && typeof returned.verdict !== 'boolean')
    throw usageError(
      `${label} must give true or false, and cannot be async. Compare the value, as in "!== undefined".`,
    );
  if (returned?.verdict) return { sentence, status: 'holds' };
  return { sentence, status: 'broken', reads: Array.from(reads, ({ name }) => name), threw: !returned };
}

function originOf(result: VariableResult): string {
  if (result.status === 'set') return whereSet(result.name, result.resolved);
  return result.status === 'default' ? 'its default' : 'not set';
}

/** Completes "NAME: …". It names the variables that the rule read and their origins, but no value. */
function explain(broken: RuleResult & { status: 'broken' }, results: readonly VariableResult[]): string {
  const read = results.filter(({ name }) => broken.reads.includes(name));
  const origins = read.map((result) => `${result.name} (${originOf(result)})`).join(', ') || 'no variable';
  return `breaks the rule ${JSON.stringify(broken.sentence)}.\nThe rule read ${origins}${broken.threw ? ', and threw' : ''}.`;
}

/** Judges the plan's rules. Each variable that a broken rule has read becomes invalid. */
export function applyRules<Planned extends Plan>(
  resolution: Resolution<Planned>,
  isUnknown: IsUnknown = () => false,
): Resolution<Planned> {
  const { plan, results } = resolution;
  const ruleResults = Array.from(plan.rules ?? [], ([sentence, rule]) => judge(sentence, rule, resolution, isUnknown));
  const broken = ruleResults.filter((result) => result.status === 'broken');

  function judged(result: VariableResult): VariableResult {
    const { name, spec, resolved } = result;
    const reasons = broken.filter(({ reads }) => reads.includes(name)).map((rule) => explain(rule, results));
    if (!reasons.length) return result;
    return {
      name,
      spec,
      resolved,
      status: 'invalid',
      refusal: refuseFor({ kind: 'rule' }, reasons.join('\nIt also ')),
    };
  }

  // A rule that has read only the context has no variable whose first read could throw, so it cannot be deferred.
  const errors = broken.filter(({ reads }) => !reads.length).map((rule) => failure('rule', explain(rule, results)));
  return {
    ...resolution,
    ruleResults,
    results: results.map(judged),
    diagnostics: [...resolution.diagnostics, ...errors],
  };
}
