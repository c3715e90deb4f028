import { existsSync, realpathSync } from 'node:fs';
import { usageError } from '../../../core/base/thrown';
import { portablePath, shown } from '../../../project/locate';
import { git } from '../../files/git';
import type { PlannedFile } from '../../files/planned-files';

/** Few enough for one command line on Windows. */
const PATHS_A_CALL = 200;
const PATHS_SHOWN = 5;

function committedAmong(root: string, paths: readonly string[]): string[] {
  const list = (...command: string[]): string[] | undefined => {
    const { status, output } = git(root, '--literal-pathspecs', ...command, '-z', '--', ...paths);
    return status === 0 ? output.split('\0') : undefined;
  };
  const changed = list('diff', 'HEAD', '--name-only', '--relative');
  // Any other letter than H means that git has been told not to look for changes.
  const tracked = (list('ls-files', '-v') ?? []).filter((line) => line.startsWith('H ')).map((line) => line.slice(2));
  return changed ? tracked.filter((path) => !changed.includes(path)) : [];
}

/** Throws unless git has each file that would be replaced, just as it is now. */
export function assertRestorable(files: readonly PlannedFile[], root: string): void {
  const replaced = files.map(({ path }) => path).filter((path) => existsSync(path));
  const paths = replaced.map((path) => portablePath(realpathSync(root), realpathSync(path)));
  const committed = new Set<string>();
  for (let start = 0; start < paths.length; start += PATHS_A_CALL)
    for (const path of committedAmong(root, paths.slice(start, start + PATHS_A_CALL))) committed.add(path);
  const atRisk = replaced.filter((_, index) => !committed.has(paths[index]!));
  if (!atRisk.length) return;
  const more = atRisk.length > PATHS_SHOWN ? ` and ${atRisk.length - PATHS_SHOWN} more` : '';
  throw usageError(
    `Nothing was written, because git could not restore ${atRisk.slice(0, PATHS_SHOWN).map(shown).join(', ')}${more}. Commit first, or add --allow-dirty.`,
  );
}
