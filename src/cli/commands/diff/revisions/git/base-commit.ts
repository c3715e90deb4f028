import { realpathSync } from 'node:fs';
import { usageError } from '../../../../../core/base/thrown';
import { shown } from '../../../../../project/locate';
import { git } from '../../../../files/git';

export function repositoryRoot(folder: string): string {
  const { status, output, error } = git(folder, 'rev-parse', '--show-toplevel');
  if (status === 0) return realpathSync(output);
  if (status === null) throw usageError('--base needs git, which is not installed.');
  // Git's own message has the command that trusts the folder.
  if (error.includes('safe.directory')) throw usageError(`git refuses a repository of another user.\n${error}`);
  throw usageError(`--base needs a git repository, and ${shown(folder)} is in none.`);
}

function commitOf(root: string, revision: string): string {
  return git(root, 'rev-parse', '--quiet', '--verify', '--end-of-options', `${revision}^{commit}`).output;
}

function isShallow(root: string): boolean {
  return git(root, 'rev-parse', '--is-shallow-repository').output === 'true';
}

/** A clone of one branch does not fetch another unless it is named. */
function fetchAdvice(root: string, revision: string): string {
  const branch = /^(?:origin\/)?(?!HEAD$|[\da-f]{7,}$)(\w[\w./-]*)$/.exec(revision)?.[1];
  const fetch = `git fetch ${isShallow(root) ? '--unshallow ' : ''}--tags origin`;
  const command = branch ? `${fetch} '+refs/heads/*:refs/remotes/origin/*'` : fetch;
  const then = branch && branch === revision ? `, and name a branch as origin/${branch}` : '';
  return `Run "${command}"${then}. In GitHub Actions, give actions/checkout the option fetch-depth: 0.`;
}

function unknownRevision(root: string, revision: string): Error {
  const cause = isShallow(root) ? 'This is a shallow clone.' : 'Check its name, or fetch it.';
  const fix = commitOf(root, `origin/${revision}`)
    ? `Did you mean origin/${revision}?`
    : `${cause} ${fetchAdvice(root, revision)}`;
  return usageError(`git knows no revision ${JSON.stringify(revision)}. ${fix}`);
}

/** A tag or a commit stands for itself. A branch stands for the commit at which the current one left it. */
export function baseCommit(root: string, revision: string): string {
  const commit = commitOf(root, revision);
  if (!commit) throw unknownRevision(root, revision);
  const { output: ref } = git(root, 'rev-parse', '--verify', '--symbolic-full-name', '--end-of-options', revision);
  if (!/^refs\/(?:heads|remotes)\//.test(ref)) return commit;
  const { output } = git(root, 'merge-base', commit, 'HEAD');
  if (output) return output;
  const fix = isShallow(root)
    ? ` in this shallow clone. ${fetchAdvice(root, revision)}`
    : '. Name the branch that this one started from.';
  throw usageError(`${revision} has no commit in common with HEAD${fix}`);
}
