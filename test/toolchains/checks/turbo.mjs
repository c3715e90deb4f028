import assert from 'node:assert/strict';
import { join } from 'node:path';
import { tool, versionOf, workspace } from '../lib/install.mjs';
import { run, succeed } from '../lib/processes.mjs';
import { OBJENV, writeFiles } from '../lib/project.mjs';

const NAMES = 'APP_ENV ZA ZB TZ VITE_A PUBLIC_A NUXT_A SERVER_A REMIX_A REACT_APP_A EXPO_PUBLIC_A NEXT_PUBLIC_A'.split(
  ' ',
);
const build = (task) => ({ tasks: { build: task } });
const newer = (global) => ({ futureFlags: { globalConfiguration: true }, global, ...build({}) });

/** The root's turbo.json, the package's, and the package's dependencies. */
const CASES = [
  [build({ env: ['Z*', '!ZA', '!VITE_A'] }), {}, ['vite']],
  [{ globalEnv: ['Z*', '!VITE_A'], ...build({ env: ['!ZA'] }) }, {}, ['vite']],
  [{ globalEnv: ['Z*'], ...build({ passThroughEnv: ['!ZA', '!TZ', '!VITE_A'] }) }, {}, ['vite']],
  [{ globalPassThroughEnv: ['Z*'], ...build({ env: ['!ZB'], passThroughEnv: ['!ZA'] }) }, {}, ['astro', 'vite']],
  [{ globalPassThroughEnv: ['!ZA', '!TZ'], ...build({ passThroughEnv: ['Z*'] }) }, {}, ['nuxt', 'vite']],
  [newer({ env: ['ZA'], passThroughEnv: ['ZB'] }), {}, ['@remix-run/react', 'vite']],
  [newer({ envMode: 'loose' }), {}, []],
  [build({ envMode: 'loose' }), {}, []],
  [build({ env: ['ZA'] }), build({ extends: false, passThroughEnv: ['ZB'] }), ['react-scripts']],
  [build({ env: ['ZA'] }), build({ env: ['$TURBO_EXTENDS$', 'APP_ENV'] }), ['expo', 'next']],
  [build({ env: ['ZA'] }), build({ env: ['ZB'] }), ['@sveltejs/kit', 'vite']],
];

/** What "objenv check" says that a task lacks must be what the real turbo keeps from it. */
async function check(name) {
  const root = join(workspace, name);
  const cwd = join(root, 'apps/api');
  const declarations = NAMES.slice(1).map((variable) => `${variable}: v.string().optional()`);
  writeFiles(root, {
    'package.json': { name: 'root', workspaces: ['apps/*'], packageManager: 'npm@11.0.0' },
    'apps/api/src/environments/index.js': `const { bindEnvironment, Environment, v } = require('objectified-environments');
      bindEnvironment({ environments: { Development: Environment.withVariables({ ${declarations} }) } });`,
  });
  await succeed(['git', 'init'], { cwd: root });
  const values = Object.fromEntries(NAMES.map((variable) => [variable, 'given']));
  const env = {
    ...values,
    TURBO_TELEMETRY_DISABLED: '1',
    TURBO_NO_UPDATE_NOTIFIER: '1',
    npm_config_update_notifier: 'false',
  };

  for (const [top, own, packages] of CASES) {
    const dependencies = Object.fromEntries(packages.map((dependency) => [dependency, '1.0.0']));
    writeFiles(root, {
      'turbo.json': top,
      'apps/api/turbo.json': { extends: ['//'], ...own },
      'apps/api/package.json': { name: 'api', scripts: { build: 'env' }, dependencies },
    });
    const task = await succeed([process.execPath, tool('turbo/bin/turbo'), 'run', 'build', '--force'], {
      cwd: root,
      env,
    });
    const { warnings } = JSON.parse((await run([...OBJENV, 'check', '--json'], { cwd })).output);
    const warned = /gets (.*) from the process/.exec(warnings.find(({ code }) => code === 'turbo')?.message)?.[1];
    const dropped = NAMES.filter((variable) => !task.includes(` ${variable}=given`));
    assert.deepEqual(warned?.split(', ') ?? [], dropped, JSON.stringify([top, own, packages]));
  }
}

export const turbo = [{ name: 'turbo', needsLinuxX64: true, version: () => `turbo ${versionOf('turbo')}`, check }];
