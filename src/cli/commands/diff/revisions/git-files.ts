// Reads revisions and the working tree. None of these commands writes to the repository.
import { spawnSync } from 'node:child_process';
import { lstatSync, readFileSync, readlinkSync, realpathSync } from 'node:fs';
import { basename, join } from 'node:path';
import { attempt, usageError } from '../../../../core/base/thrown';
import { shown } from '../../../../project/locate';
import { git, gitVariables } from '../../../files/git';

export interface RepositoryFile {
  /** From the repository's root, with forward slashes. */
  readonly path: string;
  /** For a symbolic link, its target. */
  readonly content: Buffer;
  readonly isLink: boolean;
}

const FETCH_HISTORY = 'Run "git fetch --unshallow", or give actions/checkout the option fetch-depth: 0.';
/** Packages, a machine's own values, and media and archives, which no class needs to load. */
const LEFT_OUT =
  /(?:^|\/)(?:node_modules(?:\/|$)|\.env[^/]*\.(?:local|keys)$|\.yarn\/)|\.(?:png|jpe?g|gif|webp|avif|ico|mp[34]|mov|webm|woff2?|[ot]tf|pdf|zip|t?gz)$/i;

export function repositoryRoot(folder: string): string {
  const { status, output } = git(folder, 'rev-parse', '--show-toplevel');
  if (status === 0) return realpathSync(output);
  throw usageError(
    status === null
      ? '--base needs git, which is not installed.'
      : `--base needs a git repository that you may read, and ${shown(folder)} is in none.`,
  );
}

/** The commit at which the current branch left a revision. */
export function mergeBase(root: string, revision: string): string {
  const commitOf = (name: string): string =>
    git(root, 'rev-parse', '--quiet', '--verify', '--end-of-options', `${name}^{commit}`).output;
  const isShallow = (): boolean => git(root, 'rev-parse', '--is-shallow-repository').output === 'true';
  const commit = commitOf(revision);
  if (!commit) {
    const fix = isShallow() ? `This is a shallow clone. ${FETCH_HISTORY}` : 'Check its name, or fetch it.';
    throw usageError(
      `git knows no revision ${JSON.stringify(revision)}. ${commitOf(`origin/${revision}`) ? `Did you mean origin/${revision}?` : fix}`,
    );
  }
  const { output } = git(root, 'merge-base', commit, 'HEAD');
  if (output) return output;
  throw usageError(
    `${revision} has no commit in common with HEAD${isShallow() ? ` in this shallow clone. ${FETCH_HISTORY}` : '. Name the branch that this one started from.'}`,
  );
}

function listed(root: string, ...parameters: string[]): string[] {
  return git(root, ...parameters)
    .output.split('\0')
    .filter(Boolean);
}

export function committedFiles(root: string, commit: string): RepositoryFile[] {
  const blobs = listed(root, 'ls-tree', '-r', '-z', commit)
    .map((line) => /^(\d+) (\w+) (\w+)\t([^]*)$/.exec(line)!)
    .filter(([, , type, , path]) => type === 'blob' && !LEFT_OUT.test(path!));
  const input = blobs.map(([, , , id]) => `${id}\n`).join('');
  // A partial clone would otherwise fetch what it lacks into .git.
  const env = { ...gitVariables(root), GIT_NO_LAZY_FETCH: '1' };
  const { stdout } = spawnSync('git', ['cat-file', '--batch'], { cwd: root, env, input, maxBuffer: Infinity });
  let position = 0;
  return blobs.map(([, mode, , , path]) => {
    const start = stdout.indexOf('\n', position) + 1;
    const size = Number(/ blob (\d+)\n$/.exec(stdout.toString('latin1', position, start))?.[1]);
    if (Number.isNaN(size))
      throw usageError(
        `This clone lacks ${path} of ${commit.slice(0, 7)}, as a partial clone may. Clone it without a filter.`,
      );
    position = start + size + 1;
    return { path: path!, content: stdout.subarray(start, start + size), isLink: mode === '120000' };
  });
}

/** The files that a commit of everything would hold. */
export function workingFiles(root: string): RepositoryFile[] {
  const paths = new Set(listed(root, 'ls-files', '-z', '--cached', '--others', '--exclude-standard'));
  return [...paths].flatMap((path) => {
    const stats = LEFT_OUT.test(path) ? undefined : attempt(() => lstatSync(join(root, path)));
    if (stats?.isSymbolicLink()) return { path, content: readlinkSync(join(root, path), 'buffer'), isLink: true };
    return stats?.isFile() ? { path, content: readFileSync(join(root, path)), isLink: false } : [];
  });
}

/** What no commit of this repository holds, and a class may still need: generated code and submodules. */
export function unversionedPaths(root: string): string[] {
  const ignored = listed(root, 'ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory');
  const submodules = listed(root, 'ls-files', '-z', '--stage').flatMap(
    (line) => /^160000 .*\t(.*)/.exec(line)?.[1] ?? [],
  );
  return [...ignored, ...submodules]
    .map((path) => path.replace(/\/$/, ''))
    .filter((path) => !LEFT_OUT.test(path) && !basename(path).startsWith('.env'));
}
