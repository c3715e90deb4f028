import { basename, dirname } from 'node:path';
import { disk } from '../../../core/base/platform';
import { failure, type Diagnostic } from '../../../core/plan/resolution';
import type { SourceStack } from '../../../core/plan/source-stack';
import { keyFileIn } from '../../../core/sources/dotenv/encrypted';
import { shown } from '../../../project/locate';
import type { App } from '../../app/loading/load-app';
import { git } from '../../files/git';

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
