import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Surroundings } from '../../environment/choosing/find-sources';
import { shown } from '../../project/locate';
import { git } from '../project/git';
import type { App } from '../project/load-app';

/** dotenvx's private keys undo the encryption of every file beside them. */
export function trackedKeyFile({ root }: App, { envFiles }: Surroundings): string[] {
  const folders = new Set([root, envFiles?.folder ?? root]);
  return [...folders]
    .filter((folder) => existsSync(join(folder, '.env.keys')) && git(folder, 'ls-files', '--', '.env.keys').output)
    .map(
      (folder) =>
        `git tracks ${shown(join(folder, '.env.keys'))}, which holds private keys. Run "git rm --cached" on it, ignore it, and rotate the keys.`,
    );
}
