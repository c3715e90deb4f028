// A project from init, on a laptop. Wherever it runs, it gets its own values or a refusal, and never the laptop's database.
import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { tool, toolsFolder, versionOf, workspace } from '../lib/install.mjs';
import { askServer, bodyOf, freePort, run, succeed } from '../lib/processes.mjs';
import { OBJENV, writeFiles } from '../lib/project.mjs';

const NODE = process.execPath;
const LAPTOP = { '.env': 'DATABASE_URL=postgres://localhost/laptop\n', '.env.local': 'SKIP_LOGIN=true\n' };
const DECLARATIONS = 'DATABASE_URL: v.url().secret(),\n  SKIP_LOGIN: v.boolean().default(false),\n  PORT:';
const SHOWN = '`got ${objenv.vars.DATABASE_URL} ${objenv.vars.SKIP_LOGIN}`';
const REFUSAL = /DATABASE_URL[^]*since (?:production is deployed|test is for tests)/;

async function laptopProject(cwd, manifest = {}, files = {}) {
  writeFiles(cwd, { 'package.json': { name: 'shop', private: true, ...manifest }, ...LAPTOP, ...files });
  await succeed([...OBJENV, 'init', '--js'], { cwd });
  const path = 'src/environments/AppEnvironment.js';
  writeFiles(cwd, { [path]: readFileSync(join(cwd, path), 'utf8').replace('PORT:', DECLARATIONS) });
  return cwd;
}

/** Without a file of its own the environment is refused. With one, it gets that. */
async function expectIsolated(cwd, name, start, skipsLogin = false) {
  const refused = await start();
  assert.match(refused.output, REFUSAL);
  writeFiles(cwd, { [`.env.${name}`]: 'DATABASE_URL=postgres://db/own\n' });
  const started = await start();
  assert.match(started.output, new RegExp(`got postgres://db/own ${skipsLogin}`));
  assert.doesNotMatch(refused.output + started.output, /got postgres:\/\/localhost/);
  rmSync(join(cwd, `.env.${name}`));
  return started.output;
}

const MAIN = `const { objenv } = require('./environments');\nconsole.log(${SHOWN});\n`;

async function checkTestRunners(name) {
  const cwd = await laptopProject(
    join(workspace, name),
    {},
    { 'src/main.js': MAIN, 'src/a.test.js': `${MAIN}test('a', () => {});` },
  );
  const jest = [NODE, tool('jest/bin/jest.js'), '--no-watchman', '--no-cache'];
  for (const runner of [[NODE, '--test', 'src/main.js'], jest])
    for (const command of [runner, [...OBJENV, 'run', '--', ...runner]])
      await expectIsolated(cwd, 'test', () => run(command, { cwd }));
}

async function checkVitestProjects(name) {
  const root = join(workspace, name);
  writeFiles(root, {
    'package.json': { private: true, type: 'module', workspaces: ['apps/*'] },
    'vitest.config.js': "export default { test: { projects: ['apps/*'] } };",
    '.env': 'DATABASE_URL=postgres://localhost/root\n',
  });
  await succeed(['git', 'init'], { cwd: root });
  const code = `import { test } from 'vitest';\nimport { objenv } from './environments/index.js';\ntest('a', () => console.log(${SHOWN}));`;
  const cwd = await laptopProject(join(root, 'apps/shop'), { type: 'module' }, { 'src/a.test.js': code });
  await expectIsolated(cwd, 'test', () =>
    run([NODE, tool('vitest/vitest.mjs'), 'run', '--reporter=default'], { cwd: root }),
  );
}

async function checkPm2(name) {
  const cwd = await laptopProject(join(workspace, name, 'app'), {}, { 'src/main.js': MAIN });
  const elsewhere = join(workspace, name, 'elsewhere');
  // The file "touch" stands for an earlier run, which spares the first one its look for a newer version.
  writeFiles(elsewhere, { 'pm2/touch': '', '.env.staging': 'DATABASE_URL=postgres://localhost/other\n' });
  const env = {
    PM2_HOME: join(elsewhere, 'pm2'),
    PM2_DISABLE_VERSION_CHECK: 'true',
    PM2_NO_INTERACTION: 'true',
    PM2_DISCRETE_MODE: 'true',
    APP_ENV: 'production',
  };
  const command = [NODE, tool('pm2/bin/pm2-runtime'), '--no-autorestart', '--raw', join(cwd, 'src/main.js')];
  await expectIsolated(cwd, 'production', () => run(command, { cwd: elsewhere, env }));
}

async function checkBun(name) {
  const cwd = await laptopProject(join(workspace, name), {}, { 'src/main.js': MAIN });
  const bun = [tool('@oven/bun-linux-x64/bin/bun'), '--no-install', join(cwd, 'src/main.js')];
  const env = { NODE_ENV: 'production' };
  // Bun copies the flag too. That may be chance, so it only warns.
  const output = await expectIsolated(cwd, 'production', () => run(bun, { cwd, env }), true);
  assert.match(output, /SKIP_LOGIN in the process has the value of \.env\.local:1/);
  await expectIsolated(cwd, 'production', () => run(bun, { cwd: workspace, env }));
}

async function checkNextStart(name) {
  const cwd = await laptopProject(
    join(workspace, name),
    { type: 'module', dependencies: { next: versionOf('next') } },
    {
      'next.config.mjs': `export default ${JSON.stringify({ turbopack: { root: toolsFolder } })};`,
      'src/app/route.js': `import { objenv } from '../environments';
        export const dynamic = 'force-dynamic';
        export const GET = () => new Response(${SHOWN});`,
    },
  );
  const next = [NODE, tool('next/dist/bin/next')];
  await succeed([...next, 'build'], {
    cwd,
    env: { OBJENV_VALIDATE: 'lazy', NEXT_IGNORE_INCORRECT_LOCKFILE: '1' },
    seconds: 600,
  });
  async function start() {
    const port = await freePort();
    const answer = await askServer(
      [...next, 'start', '--hostname', '127.0.0.1', '--port', `${port}`],
      { cwd },
      port,
      '/',
    );
    return { output: answer.output + (answer.code === 200 ? bodyOf(answer) : '') };
  }
  assert.match(await expectIsolated(cwd, 'production', start, true), /SKIP_LOGIN in the process has the value/);
}

const of = (title, name) => () => `${title} ${versionOf(name)}`;

export const isolation = [
  { name: 'isolation-tests', version: of('node --test, and Jest', 'jest'), check: checkTestRunners },
  { name: 'isolation-vitest', version: of('Vitest', 'vitest'), check: checkVitestProjects },
  { name: 'isolation-pm2', version: of('pm2', 'pm2'), check: checkPm2 },
  { name: 'isolation-bun', needsLinuxX64: true, version: of('Bun', '@oven/bun-linux-x64'), check: checkBun },
  { name: 'isolation-next', version: of('Next.js', 'next'), check: checkNextStart },
];
