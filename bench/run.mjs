// Measures the packed package. Arguments pick parts, as in: npm run bench -- start-up size
import { cpus } from 'node:os';
import { measureCommand } from './command.mjs';
import { measureGrowth } from './growth.mjs';
import { install } from './harness.mjs';
import { measureInstructions } from './instructions.mjs';
import { measureMigrate } from './migrate.mjs';
import { measureMistakes } from './mistakes.mjs';
import { measureReads } from './reads.mjs';
import { measureScaling } from './scaling.mjs';
import { measureSecrets } from './secrets.mjs';
import { measureSize } from './size.mjs';
import { measureStartUp } from './start-up.mjs';
import { measureStores } from './stores.mjs';
import { measureVarlock } from './varlock.mjs';
import { measureWorkspace } from './workspace.mjs';

const PARTS = {
  mistakes: measureMistakes,
  'start-up': measureStartUp,
  instructions: measureInstructions,
  varlock: measureVarlock,
  reads: measureReads,
  scaling: measureScaling,
  growth: measureGrowth,
  stores: measureStores,
  secrets: measureSecrets,
  size: measureSize,
  command: measureCommand,
  migrate: measureMigrate,
  workspace: measureWorkspace,
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (!chosen.every((name) => Object.hasOwn(PARTS, name)))
  throw new Error(`The parts are: ${Object.keys(PARTS).join(', ')}.`);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
const root = install();
for (const name of chosen) {
  for (const { work, measured, unit } of await PARTS[name](root))
    console.log(`${work.padEnd(50)} ${measured.toFixed(2)}${unit}`);
}
