import { resolve } from 'node:path';
import { attempt } from '../../core/base/thrown';
import { copyOf, foreignFiles, riskOfCopy } from '../../core/checks/copies';
import { discoverSources } from '../../core/plan/discover-sources';
import { createPlan, type Plan } from '../../core/plan/plan';
import { warning, type Copy } from '../../core/plan/resolution';
import { placeOf, type Source } from '../../core/sources/source';
import type { SetResult, VariableResult } from '../../core/variables/evaluate';
import { refuseFor } from '../../core/variables/spec';
import { startFolder } from '../../project/locate';
import type { ClassResolution } from '../app/plan-app';
import { isShipped } from '../files/git';

/** The line of another environment's file that a deployment's value repeats. */
function copyIn(
  { resolved: { text, raw } }: SetResult,
  here: Plan,
  isSeen: (file: Source) => boolean,
): Copy | undefined {
  const { process, files } = here.sources;
  return copyOf(
    { name: raw.name, text },
    foreignFiles(here).filter(({ file }) => isSeen(file)),
    files.filter(isSeen),
    process,
  );
}

/**
 * Compares a deployment's values with development's files on this machine. What start-up would refuse beside the files
 * that are shipped becomes invalid, and any other equal value gets a warning.
 */
export function withCopiesJudged(resolution: ClassResolution): ClassResolution {
  const { plan, inputs } = resolution;
  const here =
    plan.isolated && attempt(() => createPlan(plan.options, plan.identity, plan, discoverSources(plan.options)));
  if (!here) return resolution;
  const shipped = new Set([...foreignFiles(here).map(({ file }) => file), ...here.sources.files].filter(isShipped));
  const diagnostics = [...resolution.diagnostics];

  const results = resolution.results.map((result): VariableResult => {
    if (result.status !== 'set') return result;
    const { name, spec, resolved } = result;
    // A file that stays on this machine may well hold a deployment's values, and is no copy of itself.
    const isAnotherFile = ({ origin }: Source): boolean =>
      resolve(origin) !== resolve(startFolder, resolved.raw.origin);
    const seenAtStartUp = copyIn(result, here, (file) => shipped.has(file));
    const copy = seenAtStartUp ?? copyIn(result, here, isAnotherFile);
    const risk = copy && riskOfCopy(copy, result, plan);
    if (!copy || risk === 'none') return result;
    const advice =
      risk === 'sure' ? `Give ${plan.identity.name.value} a value of its own.` : 'Check that this is meant.';
    const message = `${placeOf(resolved.raw)}: ${copy.line.name} has the value of ${placeOf(copy.line)}, which is for ${copy.owner}. ${advice}`;
    if (seenAtStartUp && risk === 'sure' && !inputs.unknown?.has(name))
      return {
        name,
        spec,
        resolved,
        status: 'invalid',
        refusal: refuseFor({ kind: 'finding', guard: 'isolated' }, message),
      };
    const summary = `have ${copy.owner}'s values. ${risk === 'sure' ? `Give ${plan.profile.name} values of its own.` : advice}`;
    const alike = { item: `${copy.line.name} (${placeOf(copy.line)})`, summary };
    diagnostics.push({ ...warning(risk === 'sure' ? 'copied-value' : 'possible-copy', message), alike });
    return result;
  });
  return { ...resolution, results, diagnostics };
}
