import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { isatty } from 'node:tty';
import type { Command } from 'commander';
import spawn from 'cross-spawn';
import { codeOf, usageError } from '../../../core/base/thrown';
import { joinAlike, warningsOf, wouldStart } from '../../../core/plan/resolution';
import { startupError } from '../../../core/reporting/error-report';
import { isRecordVariable, maxVariableSize } from '../../../core/sources/inherited/records';
import { startFolder } from '../../../project/locate';
import { enterRunnableProject } from '../../app/loading/compiled';
import { loadApp } from '../../app/loading/load-app';
import { planApp, readWithStores, resolveApp, type StoreFlags } from '../../app/plan-app';
import { defineCommand, exitingWith, SELECTION } from '../../terminal/define-command';
import { printError, printWarning } from '../../terminal/print';
import { childVariables } from './child-variables';

const FORWARDED: readonly NodeJS.Signals[] =
  process.platform === 'win32' ? ['SIGINT', 'SIGTERM'] : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'];

/** A terminal sends these to the command itself, and a second Ctrl-C often means "quit at once". */
function isFromKeyboard(signal: NodeJS.Signals): boolean {
  return isatty(0) && (signal === 'SIGINT' || signal === 'SIGQUIT');
}

/** Says which variable makes an environment too large for the system to start a program with. */
function tooLarge(env: NodeJS.ProcessEnv): string {
  const sizes = Object.entries(env).map(([name, text]) => ({ name, bytes: Buffer.byteLength(`${name}=${text}`) }));
  const kilobytes = (bytes: number): string => `${Math.ceil(bytes / 1024)} KiB`;
  const [largest] = sizes.filter(({ name }) => !isRecordVariable(name)).sort((a, b) => b.bytes - a.bytes);
  const { name, bytes } = largest!;
  const fix = 'Keep large values in files, or have the app call loadEnvironment() in place of "objenv run".';
  if (bytes >= maxVariableSize())
    return `${name} takes ${kilobytes(bytes)}, and the system allows one variable ${kilobytes(maxVariableSize())}. ${fix}`;
  const total = sizes.reduce((sum, size) => sum + size.bytes, 0);
  return `Its ${sizes.length} variables take ${kilobytes(total)}, which with its arguments is more than the system allows. The largest is ${name}, with ${kilobytes(bytes)}. ${fix}`;
}

function spawnError(command: string, error: unknown, env: NodeJS.ProcessEnv): Error {
  const cause = codeOf(error) === 'E2BIG' ? tooLarge(env) : 'Check that it is installed and on the PATH.';
  return usageError(`${command} cannot be run (${codeOf(error)}). ${cause}`);
}

async function run([command, ...parameters]: readonly string[], flags: StoreFlags): Promise<number> {
  const given = { ...process.env };
  const app = await loadApp(flags, enterRunnableProject(flags.dir));
  const plan = planApp(app, flags);
  const resolution = resolveApp(plan, { ...(await readWithStores(plan, flags)), isForChild: true });
  for (const { message } of joinAlike(warningsOf(resolution))) printWarning(message);
  if (!wouldStart(resolution)) {
    printError(startupError(resolution).message);
    return 1;
  }
  const env = childVariables(resolution, flags, given);

  let child: ChildProcess | undefined;
  // Before the spawn, so that no signal can end this process and orphan the command.
  for (const signal of FORWARDED) process.on(signal, () => isFromKeyboard(signal) || child?.kill(signal));
  try {
    child = spawn(command!, parameters, { cwd: startFolder, env, stdio: 'inherit' });
    const [code, signal] = (await once(child, 'exit')) as [number | null, NodeJS.Signals];
    return code ?? 128 + constants.signals[signal];
  } catch (error) {
    throw spawnError(command!, error, env);
  }
}

export function addRun(parent: Command): void {
  defineCommand(parent, {
    usage: 'run <command...>',
    description: 'validate, then run a command with the variables',
    sharedFlags: [...SELECTION, 'dir', 'groups', 'stores'],
    examples: ['objenv run -e staging -- node server.js'],
  })
    .passThroughOptions()
    .action(exitingWith(run));
}
