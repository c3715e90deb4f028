import { spawnSync } from 'node:child_process';
import { sep } from 'node:path';
import { usageError } from '../../core/base/thrown';
import { findProject, packageRoot, portablePath, shown, startFolder } from '../../project/locate';
import { appsIn, workspaceAt } from '../files/workspace-packages';
import { errorText } from '../terminal/errors';
import { capturingOutput, paint, print, printError, printJson } from '../terminal/print';

export const COULD_NOT_RUN = 2;

type Run = () => number | Promise<number>;

interface Result {
  readonly code: number;
  /** With --json, what it printed. */
  readonly output?: string;
  readonly error?: string;
}

/** The apps of the workspace at whose root the command was typed. None if the root is a project itself. */
export async function appsHere(): Promise<string[]> {
  const workspace = findProject(startFolder) ? undefined : await workspaceAt(packageRoot());
  return workspace ? appsIn(workspace) : [];
}

export function oneAppError(apps: readonly string[]): Error {
  return usageError(
    `This needs one app. Run it in one of the workspace's:\n${apps.map((app) => `  ${shown(app)}`).join('\n')}`,
  );
}

async function inThisProcess(app: string, run: Run, wantsJson: boolean): Promise<Result> {
  process.chdir(app);
  try {
    return wantsJson ? await capturingOutput(run) : { code: await run() };
  } catch (error) {
    return { code: COULD_NOT_RUN, error: errorText(error) };
  }
}

export function inOwnProcess(
  app: string,
  env: NodeJS.ProcessEnv,
  wantsJson: boolean,
  parameters: readonly string[] = process.argv.slice(2),
): Result {
  const stdio = wantsJson ? 'pipe' : 'inherit';
  const options = { cwd: app, env, stdio, encoding: 'utf8', maxBuffer: Infinity } as const;
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    [...process.execArgv, process.argv[1]!, ...parameters],
    options,
  );
  const code = status ?? COULD_NOT_RUN;
  return wantsJson && !stdout ? { code, error: stderr.replace(/^error /, '').trim() } : { code, output: stdout };
}

/**
 * Apps share this process, which saves loading Node and the transpiler for each. That ends once one has run a loader
 * of .env files: its values are in process.env, and it would not run again for the next.
 */
export function hasRunLoader(variables: NodeJS.ProcessEnv): boolean {
  const isChanged = JSON.stringify(process.env) !== JSON.stringify(variables);
  return (
    isChanged || Object.keys(require.cache).some((path) => /^@?dotenv/.test(path.split(`node_modules${sep}`).at(-1)!))
  );
}

/** Runs a command here or, at a workspace's root, in each app. The exit code is the worst of theirs. */
export async function inEachApp(run: Run, { json = false, needsOne = false } = {}): Promise<number> {
  const apps = await appsHere();
  if (!apps.length) return run();
  if (needsOne) throw oneAppError(apps);

  const root = packageRoot();
  const variables = { ...process.env };
  const reports: object[] = [];
  let worst = 0;
  for (const [index, app] of apps.entries()) {
    const name = portablePath(root, app);
    if (!json) print(`${index ? '\n' : ''}${paint('bold', name)}`);
    const { code, output, error } = hasRunLoader(variables)
      ? inOwnProcess(app, variables, json)
      : await inThisProcess(app, run, json);
    if (json) reports.push({ package: name, ...(output ? (JSON.parse(output) as object) : { ok: false, error }) });
    else if (error) printError(`${paint('red', 'error')} ${error}`);
    worst = Math.max(worst, code);
  }
  if (json) printJson({ ok: !worst, packages: reports });
  return worst;
}
