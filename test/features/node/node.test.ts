import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { write } from '../../support/files';
import { node, objenv, project, succeeded } from '../../support/project';

describe('discoverEnvironments', () => {
  function discovering() {
    const root = project({
      'package.json': { type: 'module' },
      'src/main.js': "import './environments/index.js'; console.log(objenv.remoteTimeoutSeconds());",
    });
    succeeded(objenv(root, 'init'));
    rmSync(join(root, 'src/environments/registry.js'));
    return write(root, {
      'src/environments/index.js': `
        import { bindEnvironment } from 'objectified-environments';
        import { discoverEnvironments } from 'objectified-environments/node';
        bindEnvironment(await discoverEnvironments(new URL('.', import.meta.url)));`,
      'src/environments/helpers.js': 'export function minutes() {}',
      'src/environments/Test.spec.js': 'throw new Error("a test file");',
      'src/environments/users/JoeDevelopment.js':
        "import { Development } from '../Development.js'; export default class extends Development { remoteTimeoutSeconds() { return 60; } }",
    });
  }

  test('picks up an override with no sync, for the app and the command', () => {
    const root = discovering();
    expect(succeeded(node(root, ['src/main.js'], { env: { OBJENV_USER: 'joe' } }))).toBe('60\n');
    expect(node(root, ['src/main.js'], { env: { APP_ENV: 'LocalEnvironment' } }).stderr).toContain(
      'EnvironmentMissingError',
    );
    expect(succeeded(objenv(root, 'generate user --user ann'))).not.toContain('registry');
    expect(JSON.parse(succeeded(objenv(root, 'about --json --user ann'))).class).toBe('AnnDevelopment');
  });

  test.each([
    ['throw new Error("boom");', /AnnDevelopment\.js failed to load: boom/],
    ['export class Ann {}', /AnnDevelopment\.js exports Ann but no class AnnDevelopment/],
    ['class AnnDevelopment {}', /AnnDevelopment\.js declares the class AnnDevelopment but does not export it/],
  ])('a file with %s is an error for everyone', (source, message) => {
    const root = write(discovering(), { 'src/environments/users/AnnDevelopment.js': source });
    expect(node(root, ['src/main.js'])).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  });

  test('reads CommonJS files', () => {
    const root = project();
    succeeded(objenv(root, 'init'));
    const script =
      "require('objectified-environments/node').discoverEnvironments('src/environments').then((found) => console.log(Object.keys(found.environments).join()))";
    expect(succeeded(node(root, ['-e', script]))).toBe('Development,Production,Staging,Test\n');
  });
});

describe('sealProcessEnv', () => {
  const runSealed = (options, code) =>
    node(
      project({
        'node_modules/dependency/index.js': 'module.exports = () => process.env.DB;',
        'app.js': `const unseal = require('objectified-environments/node').sealProcessEnv(${options});\n${code}`,
      }),
      ['app.js'],
      { env: { DB: 'hunter2', PUBLIC_A: 'a' } },
    );

  test.each([
    'process.env.DB;',
    'const { DB } = process.env;',
    "'DB' in process.env;",
    'Object.keys(process.env); process.env.DB;',
  ])('catches %s', (code) => {
    const { status, stderr } = runSealed('', code);
    expect(status).toBe(1);
    expect(stderr).toMatch(/process\.env\.DB was read at \S*app\.js:2:\d+/);
    expect(stderr).not.toContain('hunter2');
  });

  test('leaves Node, dependencies, child processes and the library working', () => {
    const { stdout, stderr } = runSealed(
      "{ allow: ['WRITTEN', /^PUBLIC_/] }",
      `
      const { execSync } = require('node:child_process');
      const { readVariables, v } = require('objectified-environments');
      process.env.WRITTEN = 1;
      require('node:os').tmpdir();
      console.log(require('dependency')(), process.env.PUBLIC_A, typeof process.env.WRITTEN, readVariables({ DB: v.string() }).DB);
      console.log(execSync('echo $DB').toString().trim(), execSync('echo $DB$X', { env: { ...process.env, X: '!' } }).toString().trim());
      unseal();
      console.log(process.env.DB);`,
    );
    expect({ stdout, stderr }).toEqual({ stdout: 'hunter2 a string hunter2\nhunter2 hunter2!\nhunter2\n', stderr: '' });
  });

  test('warns once for each place', () => {
    const { stdout, stderr } = runSealed(
      "{ mode: 'warn' }",
      'for (const _ of [1, 2]) console.log(process.env.PUBLIC_A);',
    );
    expect(stdout).toBe('a\na\n');
    expect(stderr.match(/PUBLIC_A was read/g)).toHaveLength(1);
  });
});
