import { join } from 'node:path';
import type { Choice } from '../../environment/choosing/choose';
import { codeOf } from '../../errors/thrown';
import { disk } from '../../platform';
import { shown, type Project } from '../../project/locate';
import { findSample } from '../extract/known-values';
import { isEnvFileName } from '../extract/side-files';
import { readExample } from '../generate/import-dotenv';

/** The choice, with what the project's sample file gives each name. Those values are known to anyone who has the code. */
export function withSample(choice: Choice, { root }: Project): Choice {
  const entries = disk!.list(root)?.filter(isEnvFileName).sort() ?? [];
  const path = findSample(
    entries.map((entry) => join(root, entry)),
    root,
  );
  if (!path) return choice;
  try {
    const values = new Map(readExample(path).map(({ name, sample }) => [name, sample]));
    return { ...choice, contract: { ...choice.contract, sample: { file: shown(path), values } } };
  } catch (error) {
    // The app never reads this file, so a fault in it is no fault of the environment.
    if (codeOf(error) === 'OBJENV_ENV_FILE') return choice;
    throw error;
  }
}
