import { join } from 'node:path';
import { disk } from '../../../core/base/platform';
import { codeOf } from '../../../core/base/thrown';
import type { Inputs } from '../../../core/plan/resolution';
import { shown, type Project } from '../../../project/locate';
import { isEnvFileName } from '../../files/side-files';
import { findSample } from './known-values';
import { readSample } from './read-sample';

/** What the project's sample file gives each name. Those values are known to anyone who has the code. */
export function sampleOf({ root }: Project): Inputs['sample'] {
  const entries = disk!.list(root)?.filter(isEnvFileName).sort() ?? [];
  const path = findSample(
    entries.map((entry) => join(root, entry)),
    root,
  );
  if (!path) return undefined;
  try {
    const values = new Map(readSample(path).map(({ name, sample }) => [name, sample]));
    return { file: shown(path), values };
  } catch (error) {
    // The app never reads this file, so a fault in it is no fault of the environment.
    if (codeOf(error) === 'OBJENV_ENV_FILE') return undefined;
    throw error;
  }
}
