import assert from 'node:assert/strict';
import { join } from 'node:path';
import { expectApp } from '../lib/expectations.mjs';
import { tool, versionOf, workspace } from '../lib/install.mjs';
import { run, succeed } from '../lib/processes.mjs';
import { BUNDLED, createProject, ENV_FILES, writeFiles } from '../lib/project.mjs';

const DOCUMENT = { node: 'undefined', jsdom: 'object' };
/** The fixture runs as development, staging and production, which strictName refuses a test runner unless it has this. */
const MEANT = { NODE_ENV: 'production' };
const label = (title, name, environment) => () =>
  `${title} ${versionOf(name)}${environment === 'jsdom' ? `, jsdom ${versionOf('jsdom')}` : ''}`;

function jest(environment) {
  const command = [process.execPath, tool('jest/bin/jest.js'), '--runInBand', '--no-watchman'];
  const config = {
    testEnvironment: environment,
    testMatch: ['**/*.check.js'],
    resetModules: true,
    cacheDirectory: '<rootDir>/.cache',
  };
  return {
    name: `jest-${environment}`,
    version: label('Jest', 'jest', environment),
    async check(name) {
      const cwd = await createProject(name, {
        language: 'js',
        type: 'commonjs',
        fixtures: ['probes', 'require', 'jest'],
        files: { ...ENV_FILES, '.env.test': 'PORT=4000\n', 'jest.config.json': config },
      });
      await succeed([...command, 'src/reset.check.js'], { cwd });
      // discoverEnvironments() uses import(), which Jest allows only with this flag.
      const always = { NODE_OPTIONS: '--experimental-vm-modules', EXPECT_DOCUMENT: DOCUMENT[environment] };
      await expectApp((env) => run([...command, 'src/app.check.js'], { cwd, env: { ...MEANT, ...env, ...always } }));
    },
  };
}

function vitest(environment) {
  const config = `export default ${JSON.stringify({ test: { environment, include: ['src/*.check.ts'] } })};`;
  return {
    name: `vitest-${environment}`,
    version: label('Vitest', 'vitest', environment),
    async check(name) {
      const cwd = await createProject(name, {
        compilerOptions: BUNDLED,
        fixtures: ['probes', 'vitest'],
        files: { ...ENV_FILES, 'vitest.config.mjs': config },
      });
      const start = (env) =>
        run([process.execPath, tool('vitest/vitest.mjs'), 'run', '--reporter=default'], {
          cwd,
          env: { ...MEANT, ...env, EXPECT_DOCUMENT: DOCUMENT[environment] },
        });
      await expectApp(start, { discovers: false });
    },
  };
}

const DECORATED = `import { once } from 'objectified-environments/decorators';
import { expect, test } from 'vitest';
class Settings { @once pool() { return {}; } }
const settings = new Settings();
test('@once', () => expect(settings.pool()).toBe(settings.pool()));`;

/** docs/environments.md says that only one dialect works there. */
const vitestDecorators = {
  name: 'vitest-decorators',
  version: () => `Vitest ${versionOf('vitest')} on Vite ${versionOf('vite')}`,
  async check(name) {
    const cwd = join(workspace, name);
    for (const experimentalDecorators of [false, true]) {
      writeFiles(cwd, {
        'package.json': { type: 'module' },
        'tsconfig.json': { compilerOptions: { experimentalDecorators } },
        'a.test.ts': DECORATED,
      });
      const { status, output } = await run([process.execPath, tool('vitest/vitest.mjs'), 'run'], { cwd });
      assert.equal(status, experimentalDecorators ? 0 : 1, output);
    }
  },
};

export const testRunners = [vitestDecorators, jest('node'), jest('jsdom'), vitest('node'), vitest('jsdom')];
