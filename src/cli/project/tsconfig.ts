import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { getTsconfig, type TsConfigJsonResolved } from 'get-tsconfig';
import { messageOf, usageError } from '../../errors/thrown';

/** With `extends` followed. Nothing if the project has no tsconfig.json. */
export function compilerOptions(root: string): TsConfigJsonResolved['compilerOptions'] {
  try {
    return existsSync(join(root, 'tsconfig.json')) ? (getTsconfig(root)?.config.compilerOptions ?? {}) : undefined;
  } catch (error) {
    throw usageError(`tsconfig.json cannot be read: ${messageOf(error)}`);
  }
}
