import { diagnose } from '../diagnostics/diagnose';
import { lookupFor, type Plan } from '../plan/plan';
import type { Resolution } from '../plan/resolution';
import { inPrecedence } from '../plan/source-stack';
import type { Source } from '../sources/source';
import { evaluate } from '../variables/evaluate';

/** Gives each variable of a plan its result, and finds what is probably not meant. It has no side effect. */
export function resolve<Planned extends Plan>(plan: Planned, stored: readonly Source[] = []): Resolution<Planned> {
  const sources = inPrecedence(plan.sources, plan.identity.name.value, stored);
  const lookup = lookupFor(plan, sources);
  const evaluated = { plan, stored, sources, lookup, results: evaluate(plan, lookup), diagnostics: [] };
  return { ...evaluated, ...diagnose(evaluated) };
}
