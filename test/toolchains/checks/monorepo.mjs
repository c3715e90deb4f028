import assert from 'node:assert/strict';
import { chmodSync, cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { checkout, networkSettings, tarball, tool, versionOf } from '../lib/install.mjs';
import { run, succeed } from '../lib/processes.mjs';
import { writeFiles } from '../lib/project.mjs';

const COMPILERS = ['typescript-5', 'typescript', 'typescript-7'];
const NO_REPORTS = { TURBO_TELEMETRY_DISABLED: '1', TURBO_NO_UPDATE_NOTIFIER: '1' };

async function checkIn(cwd) {
  function provide(name, ...program) {
    writeFiles(cwd, { [`bin/${name}`]: `#!/bin/sh\nexec "${process.execPath}" "${tool(...program)}" "$@"\n` });
    chmodSync(join(cwd, 'bin', name), 0o755);
  }
  const readJson = (path) => JSON.parse(readFileSync(join(cwd, path), 'utf8'));
  const env = { ...(await networkSettings()), ...NO_REPORTS, PATH: join(cwd, 'bin') + delimiter + process.env.PATH };
  const turbo = (words, more) => run(['turbo', ...words.split(' '), '--no-daemon'], { cwd, env: { ...env, ...more } });
  const objenv = (...words) => run(['pnpm', 'objenv', ...words], { cwd, env });

  // The packed package takes the place of the published one, and the pinned tools that of the example's own.
  const packed = { 'objectified-environments': `file:${tarball()}` };
  writeFiles(cwd, {
    'package.json': { ...readJson('package.json'), devDependencies: packed, pnpm: { overrides: packed } },
  });
  provide('pnpm', 'pnpm', 'bin/pnpm.cjs');
  provide('turbo', 'turbo', 'bin/turbo');
  await succeed(['git', 'init'], { cwd });
  await succeed(['pnpm', 'install', '--prefer-offline'], { cwd, env });
  for (const compiler of COMPILERS) {
    provide('tsc', compiler, 'bin/tsc');
    const built = await turbo('build --force');
    assert.match(built.output, /4 successful, 4 total/, `${compiler}: ${built.output}`);
  }

  const { output: local } = await turbo('start');
  assert.match(
    local,
    /API on port 3000: 5 connections to localhost, no mail from Shop \(development\) <shop@shop\.example>/,
  );
  assert.match(local, /worker: 2 connections to localhost/);
  const production = { APP_ENV: 'production', DATABASE_URL: 'postgres://app:Zq8vN2mR7tLp4WxK@db/shop' };
  assert.match((await turbo('start', production)).output, /20 connections to db, real mail from Shop </);
  const checked = await objenv('check', '--strict');
  assert.match(checked.output, /^apps\/api\nok .*\n\napps\/worker\nok /m);
  assert.equal((await objenv('check', '--all')).status, 0);

  // What check warns of is what turbo drops, and the lines that it prints mend that.
  const { tasks } = readJson('turbo.json');
  const withStart = (lists) =>
    writeFiles(cwd, { 'turbo.json': { tasks: { build: tasks.build, start: { cache: false, ...lists } } } });
  withStart({});
  assert.match((await turbo('start --filter @shop/api', production)).output, /5 connections to localhost/);
  writeFiles(cwd, { '.env': '' });
  assert.match((await turbo('start --filter @shop/api', production)).output, /Turborepo passes a task only/);
  const [api] = JSON.parse((await objenv('check', '--json')).output).packages;
  withStart(JSON.parse(`{${api.warnings.find(({ code }) => code === 'turbo').message.replace(/.*/, '')}}`));
  assert.match((await turbo('start --filter @shop/api', production)).output, /20 connections to db/);
}

export const monorepo = [
  {
    name: 'monorepo',
    isSlow: true,
    version: () => `pnpm ${versionOf('pnpm')}, turbo ${versionOf('turbo')}, tsc ${COMPILERS.map(versionOf).join(', ')}`,
    async check() {
      // Outside the workspace, whose node_modules would hide what pnpm failed to provide.
      const cwd = mkdtempSync(join(tmpdir(), 'objenv-monorepo-'));
      cpSync(join(checkout, 'examples/monorepo'), cwd, { recursive: true });
      await checkIn(cwd).finally(() => rmSync(cwd, { recursive: true, force: true }));
    },
  },
];
