import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectApp } from '../lib/expectations.mjs';
import { tool, versionOf, workspace } from '../lib/install.mjs';
import { freePort, run, succeed } from '../lib/processes.mjs';
import { BUNDLED, createProject, ENV_FILES, writeFiles } from '../lib/project.mjs';

const DOCUMENT = { node: 'undefined', jsdom: 'object' };
/** The fixture runs as development, staging and production, which a test runner is refused by default. */
const optingOut = (cwd, file) =>
  writeFiles(cwd, {
    [file]: readFileSync(join(cwd, file), 'utf8').replace('(registry)', '(registry, { strictName: false })'),
  });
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
      optingOut(cwd, 'src/environments/index.js');
      await succeed([...command, 'src/reset.check.js'], { cwd });
      // discoverEnvironments() uses import(), which Jest allows only with this flag.
      const always = { NODE_OPTIONS: '--experimental-vm-modules', EXPECT_DOCUMENT: DOCUMENT[environment] };
      await expectApp((env) => run([...command, 'src/app.check.js'], { cwd, env: { ...env, ...always } }));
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
      optingOut(cwd, 'src/environments/index.ts');
      const start = (env) =>
        run([process.execPath, tool('vitest/vitest.mjs'), 'run', '--reporter=default'], {
          cwd,
          env: { ...env, EXPECT_DOCUMENT: DOCUMENT[environment] },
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

const DECLARING = `import { Environment, v } from 'objectified-environments';
export class AppEnvironment extends Environment.withVariables({
  BASE_URL: v.url(), MODE: v.string().default('worker'), DEV: v.boolean().default(false), SSR: v.boolean().default(false),
}) {}`;
const PRINTING = `import { objenv } from './environments/index.js';
console.log(objenv.context.name, ...Object.values(objenv.vars));`;
const IN_TEST = /test http:\/\/localhost:3000 worker false false/;

const printingProject = (name, files) =>
  createProject(name, {
    language: 'js',
    files: {
      'src/environments/AppEnvironment.js': DECLARING,
      '.env.test': 'BASE_URL=http://localhost:3000',
      '.env.development': 'BASE_URL=http://development.example',
      '.env.staging': 'BASE_URL=http://staging.example',
      ...files,
    },
  });

const vitestVariables = {
  name: 'vitest-variables',
  version: label('Vitest', 'vitest'),
  async check(name) {
    const test = `import { test } from 'vitest';\n${PRINTING}\ntest('loads', () => {});`;
    const cwd = await printingProject(name, { 'src/a.test.js': test });
    const command = [process.execPath, tool('vitest/vitest.mjs'), 'run', '--reporter=default'];
    for (const pool of ['forks', 'threads'])
      assert.match(await succeed([...command, `--pool=${pool}`], { cwd }), IN_TEST);
    assert.match(await succeed([...command, '--mode=e2e'], { cwd }), IN_TEST);
    writeFiles(cwd, {
      'src/environments/AppEnvironment.js': DECLARING.replace('v.url()', "v.string().default('ours')"),
      'vitest.config.mjs': "export default { test: { env: { BASE_URL: '/api' } } };",
    });
    assert.match(await succeed(command, { cwd }), /test \/api worker/);
  },
};

/** Tests and their set-up that run in the runner's own process, which has no NODE_TEST_CONTEXT. */
const nodeTest = {
  name: 'node-test',
  needsLinuxX64: true,
  version: () => `Node ${versionOf('node-24')}`,
  async check(name) {
    const cwd = await printingProject(name, { 'src/a.test.js': PRINTING, 'src/set-up.js': PRINTING });
    for (const flag of ['--test-isolation=none', '--test-global-setup=./src/set-up.js']) {
      const command = [tool('node-24/bin/node'), '--test', flag];
      const output = await succeed(command, { cwd });
      assert.match(output, IN_TEST);
      assert.doesNotMatch(output, /development/);
      const refused = await run(command, { cwd, env: { APP_ENV: 'staging' } });
      assert.notEqual(refused.status, 0);
      assert.doesNotMatch(refused.output, /staging\.example/);
    }
  },
};

const mocha = {
  name: 'mocha',
  version: label('Mocha', 'mocha'),
  async check(name) {
    const cwd = await printingProject(name, {
      'test/a.js': `${PRINTING.replace('./', '../src/')}\nit('loads', () => {});`,
    });
    // With a flag for Node, Mocha starts a second process.
    for (const flags of [[], ['--parallel', '--jobs=2'], ['--node-option=no-deprecation']]) {
      const command = [process.execPath, tool('mocha/bin/mocha.js'), ...flags];
      assert.match(await succeed(command, { cwd }), IN_TEST);
      const refused = await run(command, { cwd, env: { APP_ENV: 'staging', NODE_ENV: 'production' } });
      assert.match(refused.output, /shows a test run/);
      assert.doesNotMatch(refused.output, /staging\.example/);
    }
  },
};

const SERVING = `import { createServer } from 'node:http';
import { objenv } from './environments/index.js';
createServer((_, response) => response.end(objenv.context.name)).listen(process.argv[2], '127.0.0.1');`;
const ASKING = `import { expect, test } from '@playwright/test';
import { objenv } from './environments/index.js';
test('agree', async ({ request }) => expect(await (await request.get('/')).text()).toBe(objenv.context.name));`;

const playwright = {
  name: 'playwright',
  version: label('Playwright', '@playwright/test'),
  async check(name) {
    const port = await freePort();
    const url = `http://127.0.0.1:${port}`;
    const config = { use: { baseURL: url }, webServer: { command: `node src/server.js ${port}`, url } };
    const cwd = await printingProject(name, {
      'playwright.config.js': `export default ${JSON.stringify(config)};`,
      'src/server.js': SERVING,
      'src/a.spec.js': ASKING,
    });
    const command = [process.execPath, tool('@playwright/test/cli.js'), 'test'];
    const unnamed = await run(command, { cwd });
    assert.notEqual(unnamed.status, 0);
    assert.match(unnamed.output, /shows Playwright.*APP_ENV=test/);
    for (const APP_ENV of ['test', 'development', 'staging'])
      assert.match(await succeed(command, { cwd, env: { APP_ENV } }), /1 passed/);
  },
};

export const testRunners = [
  mocha,
  playwright,
  vitestDecorators,
  vitestVariables,
  nodeTest,
  jest('node'),
  jest('jsdom'),
  vitest('node'),
  vitest('jsdom'),
];
