import { spawnSync } from 'node:child_process';
import { dirname, resolve } from 'node:path';
import { ancestorsInRepository } from '../../project/locate';

/**
 * A hook in a linked worktree gets GIT_DIR, with which git takes any working directory for the top. Without it, git
 * finds the same repository by itself.
 */
export function gitVariables(folder: string): NodeJS.ProcessEnv {
  const { GIT_DIR: _, GIT_WORK_TREE: __, ...others } = process.env;
  return ancestorsInRepository(folder) ? others : process.env;
}

export interface GitResult {
  /** `null` where git is not installed. */
  readonly status: number | null;
  readonly output: string;
  readonly error: string;
}

export function runGit(
  folder: string,
  parameters: readonly string[],
  { variables, input }: { variables?: NodeJS.ProcessEnv; input?: string } = {},
): GitResult {
  const env = { ...gitVariables(folder), ...variables };
  const options = { cwd: folder, env, input, encoding: 'utf8', maxBuffer: Infinity } as const;
  const { status, stdout, stderr } = spawnSync('git', parameters, options);
  return { status, output: (stdout ?? '').replace(/\n$/, ''), error: (stderr ?? '').trim() };
}

export function git(folder: string, ...parameters: string[]): GitResult {
  return runGit(folder, parameters);
}

/** Whether a .env file goes wherever the code does, to every developer and every deployment. */
export function isShipped({ origin }: { readonly origin: string }): boolean {
  const path = resolve(origin);
  return !path.endsWith('.local') && git(dirname(path), 'check-ignore', '--quiet', path).status !== 0;
}
