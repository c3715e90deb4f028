import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { read, write } from '../support/files';
import { node, objenv, project, succeeded, withPackages } from '../support/project';

const PART = `const { Environment, v } = require('objectified-environments');
exports.DatabaseSettings = class DatabaseSettings extends Environment.withVariables({ DB: v.url().secret(), REGION: v.string().default('eu') }) {
  retries = 2;
  poolSize() { return 5; }
  schema() { return this.mustImplement(); }
};`;
const APP = `const { Environment } = require('objectified-environments');
const { DatabaseSettings } = require('../../../../packages/db');
class AppEnvironment extends Environment.including(DatabaseSettings) { schema() { return 'shop'; } }
module.exports = { AppEnvironment };`;

function workspace(files = { 'package.json': { workspaces: ['apps/*', 'packages/*'] } }) {
  const root = project({
    '.git/': '',
    '.env': 'DB=x://root\nREGION=us',
    'packages/db/package.json': { name: 'db' },
    'packages/db/index.js': PART,
    'apps/api/package.json': { name: 'api', dependencies: { db: '*' }, scripts: { build: 'x' } },
    'apps/web/package.json': { name: 'web' },
    ...files,
  });
  for (const name of ['api', 'web']) succeeded(objenv(join(root, 'apps', name), 'init'));
  return write(root, { 'apps/api/src/environments/AppEnvironment.js': APP });
}
const apiOf = (root) => join(root, 'apps/api');

describe('.env files', () => {
  test("init has an app inherit the root's, and a nearer folder wins whole", () => {
    const root = write(workspace(), { '.env.development.local': 'REGION=far', 'apps/api/.env': 'REGION=near' });
    const { variables } = JSON.parse(succeeded(objenv(apiOf(root), 'show --json')));
    expect(variables).toMatchObject([
      { name: 'DB', source: `${root}/.env:1` },
      { value: 'near', source: '.env:1', shadows: [`${root}/.env.development.local:1`, `${root}/.env:2`] },
    ]);
    expect(succeeded(node(apiOf(root), ['-p', "require('./src/environments').objenv.vars.DB"]))).toBe('x://root\n');
  });

  test("init keeps the root's local files out of git", () => {
    expect(read(workspace(), '.gitignore')).toBe('.env.local\n.env.*.local\n');
  });

  test('without the option, the report and check name the file that is not read', () => {
    const root = write(workspace(), { 'apps/api/.env': '' });
    const index = 'apps/api/src/environments/index.js';
    write(root, { [index]: read(root, index).replace(', { inheritEnvFiles: true }', '') });
    expect(node(apiOf(root), ['src/environments']).stderr).toMatch(
      /DB: .*\s+It is set in \S+\.env:1, which is not read.*inheritEnvFiles/,
    );
    expect(objenv(apiOf(root), 'check').stdout).toMatch(/warning REGION is set in \S+\.env:2, which is not read/);
  });
});

test('each member is credited to its part', () => {
  const api = apiOf(workspace());
  expect(objenv(api, 'show').stdout).toMatch(
    /retries +2 +DatabaseSettings\npoolSize\(\) +5 +DatabaseSettings[^]*\nDB .*\n\(DatabaseSettings\)/,
  );
  expect(objenv(api, 'about').stdout).toMatch(/^AppEnvironment \(includes DatabaseSettings\)\n├─ LocalEnvironment\n/);
  succeeded(objenv(api, 'generate dotenv'));
  expect(read(api, '.env.example')).toContain('From DatabaseSettings.\n# DB=');
  write(api, {
    'src/environments/AppEnvironment.js': APP.replace('schema()', 'other()'),
    'src/environments/Test.js': read(api, 'src/environments/Test.js').replace(
      '{\n',
      '{ poolSize() { return 1; } retrie = 1;\n',
    ),
  });
  expect(objenv(api, 'diff development test').stdout).toMatch(/poolSize\(\) +5 +1\n +\(DatabaseSettings\) +\(Test\)/);
  expect(objenv(api, 'check --all').stdout).toMatch(/schema\(\), a guard of DatabaseSettings[^]*Did you mean retries/);
});

describe('at the root', () => {
  test.each([
    { 'package.json': { workspaces: { packages: ['./{apps,packages}/*/', '!apps/old'] } } },
    { 'pnpm-workspace.yaml': "packages:\n  - 'apps/**' # all\n  - '!**/old'\n" },
  ])('check runs in each app of %j', (files) => {
    const root = workspace({ ...files, 'apps/old/package.json': {}, 'apps/old/src/environments/index.js': '(' });
    expect(succeeded(objenv(root, 'check'))).toMatch(/^apps\/api\nok .*2 variables checked\.\n\napps\/web\nok .*\n$/);
  });

  // As npm 11 and pnpm 10 list them.
  test.each([
    [['.tools/*', 'apps/*'], '.tools/t apps/a apps/old'],
    [['!apps/old', 'apps/*'], 'apps/a'],
    [['apps/!(old|.*)', '.tools/@(t|u)'], '.tools/t apps/a'],
    [['apps/*', '!apps/old', 'apps/old'], 'apps/a apps/old', 'apps/a'],
  ])('the patterns %j list %s', (patterns, forNpm, forPnpm = forNpm) => {
    const apps = ['.tools/t', 'apps/a', 'apps/.hidden', 'apps/old'].map((app) => [
      `${app}/package.json`,
      { objenv: { directory: '.' } },
    ]);
    const listed = (files) =>
      objenv(project({ ...files, ...Object.fromEntries(apps) }), 'show')
        .stderr.trim()
        .split(/\n +/)
        .slice(1)
        .join(' ');
    expect(listed({ 'package.json': { workspaces: patterns } })).toBe(forNpm);
    expect(listed({ 'pnpm-workspace.yaml': { packages: patterns } })).toBe(forPnpm);
  });

  test('one app that fails to load hides no other, in one document with one exit code', () => {
    const root = write(workspace(), { 'apps/api/src/environments/Test.js': '(' });
    const { status, stdout } = objenv(root, 'check --all --json');
    expect([status, JSON.parse(stdout)]).toMatchObject([
      2,
      {
        ok: false,
        packages: [
          { package: 'apps/api', error: expect.stringContaining('Test.js') },
          { package: 'apps/web', ok: true },
        ],
      },
    ]);
  });

  test("one app's loader does not reach the next, which still runs its own", () => {
    const root = write(workspace(), { 'apps/web/.env': 'PORT=eighty' });
    withPackages(root, 'dotenv');
    const index =
      "require('dotenv/config');\nrequire('objectified-environments').bindEnvironment(require('./registry').registry, { envFiles: false });";
    for (const name of ['api', 'web']) write(root, { [`apps/${name}/src/environments/index.js`]: index });
    for (const text of ['', 'PORT=80\nDB=x://a']) {
      const { packages } = JSON.parse(objenv(write(root, { 'apps/api/.env': text }), 'check --json').stdout);
      expect(packages[1].issues).toMatchObject([{ name: 'PORT', kind: 'invalid' }]);
    }
  });

  test('sync, extract and generate dotenv run in each', () => {
    const root = write(workspace(), { 'apps/web/a.js': 'process.env.A' });
    expect(succeeded(objenv(root, 'sync'))).toMatch(/unchanged apps\/api\/.*\n\napps\/web\nunchanged/);
    expect(objenv(root, 'extract --strict')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('apps/web/a.js:1:1'),
    });
    expect(
      ['--check', '--dry-run', '', '--check'].map((flag) => objenv(root, `generate dotenv ${flag}`.trim()).status),
    ).toEqual([1, 0, 0, 0]);
  });

  test('a command that needs one app lists them', () => {
    const root = workspace();
    for (const words of ['show', 'run -- echo', 'diff a b', 'generate user', 'check --from x'])
      expect(objenv(root, words)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/one app.*\n {2}apps\/api\n {2}apps\/web\n$/),
      });
  });

  test('init and migrate say what to do in each package, and bind nothing in a shared one', () => {
    const root = write(workspace(), {
      'apps/web/a.js': 'process.env.A',
      'packages/db/b.js': 'exports.b = process.env.B;',
    });
    for (const words of ['init', 'migrate --write --allow-dirty'])
      expect(succeeded(objenv(root, words))).toMatch(
        /apps\/web: 1 read .*objenv migrate" there\.\npackages\/db: 1 read .*imported by apps\/api.*Export a part/,
      );
    expect(objenv(join(root, 'packages/db'), 'migrate --write --allow-dirty').output).toMatch(
      /must not bind the global/,
    );
    expect([existsSync(join(root, 'src')), existsSync(join(root, 'packages/db/src'))]).toEqual([false, false]);
  });
});

describe('under Turborepo', () => {
  const root = workspace();
  const warningsWith = (turbo, own = { extends: ['//'] }) => {
    write(root, { 'turbo.json': turbo, 'apps/api/turbo.json': own });
    return JSON.parse(objenv(apiOf(root), 'check --json').stdout).warnings.map(({ message }) => message);
  };

  test('check prints the lines to add', () => {
    const turbo =
      '{ // "a"\n "$schema": "https://a", "tasks": { "build": { "env": ["REG*"], }, "web#build": { "env": ["*"] }, "dev": { "env": ["*"] } } }';
    expect(warningsWith(turbo)).toEqual([
      expect.stringMatching(
        /turbo\.json:\n {2}"env": \["APP_ENV", "UPLOAD_BUCKET"\],\n {2}"passThroughEnv": \["DB"\]$/,
      ),
    ]);
    expect(warningsWith({ tasks: { build: { env: ['*', '!DB'] } } })).toEqual([
      expect.stringContaining('gets DB from'),
    ]);
    expect(
      warningsWith({ tasks: { build: { env: ['*'] } } }, { extends: ['//'], tasks: { build: { env: ['DB'] } } }),
    ).toHaveLength(1);
    const alone = { extends: ['//'], tasks: { build: { extends: false, cache: false } } };
    expect(warningsWith({ tasks: { build: { env: ['*'] } } }, alone)).toHaveLength(1);
    expect(warningsWith({ globalPassThroughEnv: ['*'], tasks: { build: { passThroughEnv: ['!DB'] } } })).toHaveLength(
      1,
    );
  });

  test.each([
    { globalEnv: ['APP_ENV'], globalPassThroughEnv: ['DB'], tasks: { 'api#build': { env: ['REGION', 'UPLOAD_*'] } } },
    { envMode: 'loose', tasks: { build: {} } },
    { global: { env: ['*'] }, tasks: { build: {} } },
    { tasks: { lint: {} } },
  ])('%j needs none', (turbo) => expect(warningsWith(turbo)).toEqual([]));

  test("a missing variable's report mentions it", () => {
    write(root, { '.env': '' });
    expect(node(apiOf(root), ['src/environments'], { env: { TURBO_HASH: 'a1' } }).stderr).toMatch(
      /DB: .*\s+Turborepo passes/,
    );
  });
});

test("a package's broken package.json stops neither init nor the other apps' check", () => {
  const root = workspace({ 'package.json': { workspaces: ['apps/*'] }, 'apps/bad/package.json': '{' });
  expect(JSON.parse(objenv(root, 'check --json').stdout).packages).toMatchObject([
    { package: 'apps/api', ok: true },
    { package: 'apps/bad', error: expect.stringContaining('not a valid JSON') },
    { package: 'apps/web', ok: true },
  ]);
});

test('a reload finds a new .env file that is nearer than the inherited one', () => {
  const code = `const { objenv } = require('./src/environments');
    require('fs').writeFileSync('.env', 'REGION=near');
    require('objectified-environments/stores').reloadVariables().then(() => console.log(objenv.vars.REGION));`;
  expect(succeeded(node(apiOf(workspace()), ['-e', code]))).toBe('near\n');
});
