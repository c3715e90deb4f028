import { join } from 'node:path';
import type { ClassPlan } from '../../plan/plan';
import { disk } from '../../platform';
import { shown, type Project } from '../../project/locate';
import { codeOf } from '../../util/thrown';
import { findSample } from '../extract/known-values';
import { isEnvFileName } from '../extract/side-files';
import { readSample } from '../generate/read-sample';

/** The plan, with what the project's sample file gives each name. Those values are known to anyone who has the code. */
export function withSample(plan: ClassPlan, { root }: Project): ClassPlan {
  const entries = disk!.list(root)?.filter(isEnvFileName).sort() ?? [];
  const path = findSample(
    entries.map((entry) => join(root, entry)),
    root,
  );
  if (!path) return plan;
  try {
    const values = new Map(readSample(path).map(({ name, sample }) => [name, sample]));
    return { ...plan, sample: { file: shown(path), values } };
  } catch (error) {
    // The app never reads this file, so a fault in it is no fault of the environment.
    if (codeOf(error) === 'OBJENV_ENV_FILE') return plan;
    throw error;
  }
}
