// varlock needs Node 22 and reads a schema file, so it has a folder and a run of its own.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { CONTENDERS, VARIABLES } from './contenders.mjs';
import { lowerQuartiles, write } from './harness.mjs';
import { EXPECTED, program } from './start-up.mjs';

const TYPES = { text: 'string', integer: 'number(isInt=true)', boolean: 'boolean', url: 'url', choice: 'enum(a, b)' };
const SCHEMA = [
  '# @defaultRequired=true @defaultSensitive=false\n# ---',
  ...VARIABLES.map(({ name, kind }) => `# @type=${TYPES[kind]}\n${name}=`),
].join('\n');

const VARLOCK = {
  name: 'varlock',
  imports: { nothing: 'varlock/auto-load', '{ ENV }': 'varlock/env' },
  code: `const values = { ${VARIABLES.map(({ name }) => `${name}: ENV.${name}`).join(', ')} };`,
};

export function measureVarlock(root) {
  const node22 = join(root, 'node_modules/node-22/bin/node');
  if (!existsSync(node22)) {
    console.log('varlock is left out: the pinned Node 22 is for Linux x64 only.');
    return [];
  }
  const folder = join(root, 'varlock');
  write(folder, { '.git/HEAD': '', '.env.schema': SCHEMA });
  // Its auto-load runs its own command.
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
  symlinkSync(join(root, 'node_modules/varlock/bin/cli.js'), join(folder, 'node_modules/.bin/varlock'));
  const PATH = [dirname(node22), join(folder, 'node_modules/.bin'), process.env.PATH].join(delimiter);
  const env = { ...EXPECTED, PATH, HOME: folder, NODE_ENV: 'production', VARLOCK_TELEMETRY_DISABLED: 'true' };

  const contenders = [...CONTENDERS.filter(({ name }) => /^objectified|^envalid|valibot/.test(name)), VARLOCK];
  const measurements = contenders.map((contender, index) => {
    write(folder, { [`${index}.mjs`]: program(contender, 'mjs', false) });
    return () => {
      const { values, milliseconds } = JSON.parse(execFileSync(node22, [`${index}.mjs`], { cwd: folder, env }));
      assert.deepEqual(values, EXPECTED, contender.name);
      return milliseconds;
    };
  });
  return lowerQuartiles(measurements, 21).map((measured, index) => ({
    work: `Node 22, import, ${contenders[index].name}`,
    measured,
    unit: ' ms',
  }));
}
