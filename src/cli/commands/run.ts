import { constants } from 'node:os';
import { isatty } from 'node:tty';
import type { Command } from 'commander';
import spawn from 'cross-spawn';
import { codeOf, usageError } from '../../errors/thrown';
import { startFolder } from '../../project/locate';
import { problemsOf } from '../../variables/evaluate';
import { reportError } from '../../variables/report';
import { defineCommand, exitingWith, SELECTION } from '../define-command';
import { printError, printWarning } from '../output/terminal';
import { enterRunnableProject } from '../project/compiled';
import { variablesToHandOver } from '../project/hand-over';
import { loadApp } from '../project/load-app';
import { choiceFor, targetWithStores, type StoreFlags } from '../project/target';

const FORWARDED: readonly NodeJS.Signals[] =
  process.platform === 'win32' ? ['SIGINT', 'SIGTERM'] : ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2'];

/** A terminal sends these to the command itself, and a second Ctrl-C often means "quit at once". */
function isFromKeyboard(signal: NodeJS.Signals): boolean {
  return isatty(0) && (signal === 'SIGINT' || signal === 'SIGQUIT');
}

async function run([command, ...parameters]: readonly string[], flags: StoreFlags): Promise<number> {
  const inherited = { ...process.env };
  const choice = choiceFor(await loadApp(flags, enterRunnableProject(flags.dir)), flags);
  const target = await targetWithStores(choice, flags);
  const { entry, evaluation, warnings } = target;
  for (const { message } of warnings) printWarning(message);
  const problems = problemsOf(evaluation);
  if (problems.length) {
    printError(reportError(problems, evaluation, entry.key).message);
    return 1;
  }
  const env = variablesToHandOver(target, flags, inherited);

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
