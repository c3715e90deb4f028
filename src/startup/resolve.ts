import { diagnose } from '../diagnostics/diagnose';
import { lookupFor, type Plan } from '../plan/plan';
import type { Resolution } from '../plan/resolution';
import { inPrecedence } from '../plan/source-stack';
import type { Source } from '../sources/source';
import { evaluate } from '../variables/evaluate';
import { applyRules } from './rules';

/** Gives each variable of a plan its result, finds what is probably not meant, and judges the rules. It has no side effect. */
export function resolve<Planned extends Plan>(plan: Planned, stored: readonly Source[] = []): Resolution<Planned> {
  const sources = inPrecedence(plan.sources, plan.identity.name.value, stored);
  const lookup = lookupFor(plan, sources);
  const evaluated = {
    plan,
    stored,
    sources,
    lookup,
    results: evaluate(plan, lookup),
    ruleResults: [],
    diagnostics: [],
  };
  const diagnosed = { ...evaluated, ...diagnose(evaluated) };
  return plan.rules?.size ? applyRules(diagnosed) : diagnosed;
}
