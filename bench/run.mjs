// Measures the packed package against its targets. Arguments pick parts, as in: npm run bench -- start-up size
import { cpus } from 'node:os';
import { measureCommand } from './command.mjs';
import { install } from './harness.mjs';
import { measureReads } from './reads.mjs';
import { measureScaling } from './scaling.mjs';
import { measureSize } from './size.mjs';
import { measureStartUp } from './start-up.mjs';

const PARTS = {
  'start-up': measureStartUp,
  reads: measureReads,
  scaling: measureScaling,
  size: measureSize,
  command: measureCommand,
};
const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
if (!chosen.every((name) => Object.hasOwn(PARTS, name)))
  throw new Error(`The parts are: ${Object.keys(PARTS).join(', ')}.`);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
const root = install();
for (const name of chosen) {
  for (const { work, measured, limit, unit, floor } of PARTS[name](root)) {
    console.log(
      `${measured <= limit ? 'met   ' : 'MISSED'}  ${work.padEnd(37)} at most ${`${limit}`.padEnd(3)}  ${measured.toFixed(2)}${unit}${floor ? `; the floor is ${floor.toFixed(2)}×` : ''}`,
    );
  }
}
