import { findCopies } from '../checks/copies';
import { diagnoseStart } from '../checks/diagnose';
import { skippedValues } from '../checks/other-files';
import { libraryValues } from '../plan/library-values';
import { lookupFor, type Plan } from '../plan/plan';
import type { Inputs, Resolution } from '../plan/resolution';
import { inPrecedence } from '../plan/source-stack';
import { Lookup } from '../sources/lookup';
import type { ResolvedValue } from '../sources/resolved-value';
import { isParentsDefault, type Source } from '../sources/source';
import { evaluate, isActive, readValue, type VariableResult } from '../variables/evaluate';
import { isRefusal, needsDisk, type Refusal, type Spec } from '../variables/spec';

interface Changes {
  /** The sources to read in place of the plan's own and the stores', strongest first. */
  readonly sources?: readonly Source[];
  /** Resolutions of the same declarations. Their files are not read again, and an unchanged value keeps its result. */
  readonly earlier?: readonly Resolution[];
}

function isSameValue(before: ResolvedValue | Refusal | undefined, now: ResolvedValue | undefined): boolean {
  if (isRefusal(before)) return false;
  const isDefault = (value?: ResolvedValue): boolean => !!value && isParentsDefault(value.raw);
  return before?.text === now?.text && isDefault(before) === isDefault(now);
}

/** The earlier results of the variables whose text has not changed, so that their transforms do not run again. */
function unchangedResults(values: Inputs['values'], earlier: readonly Resolution[]): Map<string, VariableResult> {
  const kept = new Map<string, VariableResult>();
  for (const { evaluated, inputs } of earlier) {
    for (const result of evaluated) {
      const resolved = values.get(result.name);
      if (kept.has(result.name) || isRefusal(resolved) || !isSameValue(inputs.values.get(result.name), resolved))
        continue;
      kept.set(result.name, resolved ? { ...result, resolved } : result);
    }
  }
  return kept;
}

/** A required variable that nothing else sets may have been declared for Vitest's value, and must keep it. */
function lastResort(name: string, spec: Spec, ofVitest: Source): ResolvedValue | undefined {
  const value = ofVitest.get(name) && new Lookup([ofVitest]).read(name);
  return value && evaluate(name, spec, undefined).status === 'missing' && evaluate(name, spec, value).status === 'set'
    ? value
    : undefined;
}

/** Does all the I/O that `resolve` depends on. `stored` is what the stores have answered, the one async part. */
export function readInputs(plan: Plan, stored: readonly Source[] = [], changes: Changes = {}): Inputs {
  const { sources = inPrecedence(plan.sources, plan.identity.name.value, stored), earlier } = changes;
  const { disk, ofVitest } = plan.found;
  const lookup = lookupFor(
    plan,
    sources,
    earlier?.map(({ inputs }) => inputs.lookup),
  );

  const values = new Map<string, ResolvedValue | Refusal>();
  const onDisk = new Map<string, Spec>();
  plan.specs.forEach((spec, name) => {
    if (spec.role === 'ignored' || !isActive(spec, plan.groups)) return;
    const value = readValue(name, lookup) ?? (ofVitest && lastResort(name, spec, ofVitest));
    if (value) values.set(name, value);
    if (needsDisk(spec)) onDisk.set(name, spec);
  });
  const evaluated = earlier ? unchangedResults(values, earlier) : new Map<string, VariableResult>();
  for (const [name, spec] of onDisk)
    if (!evaluated.has(name)) evaluated.set(name, evaluate(name, spec, values.get(name), disk));

  const reading = { sources, lookup, values, forLibraries: libraryValues(plan, lookup) };
  const inputs = { ...reading, stored, evaluated, ...findCopies(plan, values), skipped: skippedValues(plan, reading) };
  return { ...inputs, diagnostics: earlier?.[0]?.inputs.diagnostics ?? diagnoseStart(plan, inputs) };
}
