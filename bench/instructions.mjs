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
  function count(required, format) {
    const [file, program] =
      format === 'import'
        ? ['main.mjs', required.replace(/const (\{.*\}) = require\((.*)\)/, 'import $1 from $2')]
        : ['main.cjs', required];
    write(cwd, {
      '.git/HEAD': '',
      'package.json': { name: 'app' },
      [file]: `${program}\nif (vars.V_1 !== 42) process.exit(1);`,
    });
    const flags = ['--tool=cachegrind', '--cache-sim=no', '--cachegrind-out-file=/dev/null'];
    const { status, stderr, error } = spawnSync('valgrind', [...flags, process.execPath, '--predictable', file], {
      cwd,
      env,
      encoding: 'utf8',
    });
    assert.equal(status, 0, error ? 'This part needs valgrind on the PATH.' : stderr);
    return Number(/refs:\s+([\d,]+)/.exec(stderr)[1].replaceAll(',', ''));
  }
  return ['require', 'import'].flatMap((format) => {
    const nodeAlone = count('const vars = { V_1: 42 };', format);
    const envalid = count(ENVALID, format) - nodeAlone;
    return [false, true].map((hasSecrets) => ({
      work: `Instructions, ${format}${hasSecrets ? ', with 10 secrets' : ''}`,
      measured: (count(ours({ hasSecrets }), format) - nodeAlone) / envalid,
      unit: '× envalid',
    }));
  });
}
