import { basename, dirname } from 'node:path';
import { failure, type Diagnostic } from '../../plan/resolution';
import type { SourceStack } from '../../plan/source-stack';
import { disk } from '../../platform';
import { shown } from '../../project/locate';
import { keyFileIn } from '../../sources/dotenv/encrypted';
import { git } from '../project/git';
import type { App } from '../project/load-app';

/** dotenvx's private keys undo the encryption of every file beside them. */
export function trackedKeyFile({ root }: App, sources: SourceStack | undefined): Diagnostic[] {
  const folders = new Set([root, sources?.envFiles?.folder ?? root]);
  return [...folders]
    .flatMap((folder) => keyFileIn(folder, disk) ?? [])
    .filter((path) => git(dirname(path), 'ls-files', '--', basename(path)).output)
    .map((path) =>
      failure(
        'tracked-keys',
        `git tracks ${shown(path)}, which holds private keys. Run "git rm --cached" on it, ignore it, and rotate the keys.`,
      ),
    );
}
