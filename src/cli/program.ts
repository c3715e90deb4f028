import { Command } from 'commander';
import { VERSION } from '../core/base/platform/version';
import { addAbout } from './commands/about';
import { addCheck } from './commands/check';
import { addDiff } from './commands/diff';
import { addExtract } from './commands/extract';
import { addGenerate } from './commands/generate';
import { addInit } from './commands/init';
import { addMigrate } from './commands/migrate';
import { addPublic } from './commands/public';
import { addRun } from './commands/run';
import { addScan } from './commands/scan';
import { addSetup } from './commands/setup';
import { addShow } from './commands/show';
import { addSync } from './commands/sync';

/** In the order of --help. */
const COMMANDS = [
  addInit,
  addMigrate,
  addGenerate,
  addSync,
  addAbout,
  addShow,
  addDiff,
  addCheck,
  addScan,
  addExtract,
  addSetup,
  addRun,
  addPublic,
];

const EPILOGUE = `
Examples:
  objenv init
  objenv generate user
  objenv diff staging production
  objenv check -e production --from values.json

Exit codes: 0 fine, 1 problems found, 2 could not run.`;

export function createProgram(): Command {
  const program = new Command('objenv')
    .description('Scaffold, explain, compare and check environment classes.')
    .version(VERSION)
    .exitOverride()
    .enablePositionalOptions()
    .showHelpAfterError('Add --help for usage.')
    .addHelpText('after', EPILOGUE);
  for (const add of COMMANDS) add(program);
  return program;
}
