import { constants } from 'node:os';
import { isatty } from 'node:tty';
import type { Command } from 'commander';
import spawn from 'cross-spawn';
import { warningsOf, wouldStart } from '../../plan/resolution';
import { startFolder } from '../../project/locate';
import { startupError } from '../../reporting/error-report';
import { codeOf, usageError } from '../../util/thrown';
import { defineCommand, exitingWith, SELECTION } from '../define-command';
import { printError, printWarning } from '../output/terminal';
import { childVariables } from '../project/child-variables';
import { enterRunnableProject } from '../project/compiled';
import { loadApp } from '../project/load-app';
import { planApp, resolveWithStores, type StoreFlags } from '../project/plan-app';

const FORWARDED: readonly NodeJS.Signals[] =
  process.platform === 'win32' ? ['SIGINT', 'SIGTERM'] : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'];

/** A terminal sends these to the command itself, and a second Ctrl-C often means "quit at once". */
function isFromKeyboard(signal: NodeJS.Signals): boolean {
  return isatty(0) && (signal === 'SIGINT' || signal === 'SIGQUIT');
}

async function run([command, ...parameters]: readonly string[], flags: StoreFlags): Promise<number> {
  const given = { ...process.env };
  const app = await loadApp(flags, enterRunnableProject(flags.dir));
  const resolution = await resolveWithStores(planApp(app, flags), flags);
  for (const { message } of warningsOf(resolution)) printWarning(message);
  if (!wouldStart(resolution)) {
    printError(startupError(resolution).message);
    return 1;
  }
  const env = childVariables(resolution, app, flags, given);

  return new Promise((resolve, reject) => {
    // Before the spawn, so that no signal can end this process and orphan the command.
    for (const signal of FORWARDED) process.on(signal, () => isFromKeyboard(signal) || child.kill(signal));
    const child = spawn(command!, parameters, { cwd: startFolder, env, stdio: 'inherit' });
    child.on('error', (error) =>
      reject(usageError(`${command} cannot be run (${codeOf(error)}). Check that it is installed and on the PATH.`)),
    );
    child.on('exit', (code, signal) => resolve(code ?? 128 + constants.signals[signal!]));
  });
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
