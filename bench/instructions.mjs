// Start-up as a count of processor instructions, which unlike a time hardly moves between runs. It needs valgrind.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { write } from './harness.mjs';

/** Ten variables of each kind: a value, and its type here and in envalid. */
const KINDS = [
  ['hello', 'v.string()', 'str()'],
  ['42', 'v.integer()', 'num()'],
  ['true', 'v.boolean()', 'bool()'],
  ['https://shop.example/x', 'v.url()', 'url()'],
  ['Zq8vN2mR7tLp4WxK', 'v.string()', 'str()'],
];
const VARIABLES = Array.from({ length: 50 }, (_, index) => [`V_${index}`, ...KINDS[index % KINDS.length]]);

const ENVALID = `const { bool, cleanEnv, num, str, url } = require('envalid');
  const vars = cleanEnv(process.env, { ${VARIABLES.map(([name, , , type]) => `${name}: ${type}`)} });`;

function ours({ hasSecrets }) {
  const declared = VARIABLES.map(
    ([name, value, type]) => `${name}: ${type}${hasSecrets && value === KINDS.at(-1)[0] ? '.secret()' : ''}`,
  );
  return `const { bindEnvironment, Environment, v } = require('objectified-environments');
    class Production extends Environment.withVariables({ ${declared} }) {}
    const { vars } = bindEnvironment({ environments: { Production } });`;
}

export function measureInstructions(root) {
  const cwd = join(root, 'instructions');
  const env = { PATH: process.env.PATH, NODE_ENV: 'production', ...Object.fromEntries(VARIABLES) };
  function count(program) {
    write(cwd, {
      '.git/HEAD': '',
      'package.json': { name: 'app' },
      'main.cjs': `${program}\nif (vars.V_1 !== 42) process.exit(1);`,
    });
    const flags = ['--tool=cachegrind', '--cache-sim=no', '--cachegrind-out-file=/dev/null'];
    const { status, stderr, error } = spawnSync('valgrind', [...flags, process.execPath, '--predictable', 'main.cjs'], {
      cwd,
      env,
      encoding: 'utf8',
    });
    assert.equal(status, 0, error ? 'This part needs valgrind on the PATH.' : stderr);
    return Number(/refs:\s+([\d,]+)/.exec(stderr)[1].replaceAll(',', ''));
  }
  const nodeAlone = count('const vars = { V_1: 42 };');
  const envalid = count(ENVALID) - nodeAlone;
  return [
    ['Instructions, bare', ours({ hasSecrets: false })],
    ['Instructions, deployed with 10 secrets', ours({ hasSecrets: true })],
  ].map(([work, program]) => ({ work, measured: (count(program) - nodeAlone) / envalid, unit: '× envalid' }));
}
