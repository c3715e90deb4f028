import { Command } from 'commander';
import { VERSION } from '../core/base/platform/version';
import { addAbout } from './commands/about/command';
import { addCheck } from './commands/check/command';
import { addDiff } from './commands/diff/command';
import { addExtract } from './commands/extract/command';
import { addGenerate } from './commands/generate/command';
import { addInit } from './commands/init/command';
import { addMigrate } from './commands/migrate/command';
import { addPublic } from './commands/public/command';
import { addRun } from './commands/run/command';
import { addScan } from './commands/scan/command';
import { addSetup } from './commands/setup/command';
import { addShow } from './commands/show/command';
import { addSync } from './commands/sync/command';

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
