import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { read, write } from '../../../support/files';
import { app, git, node, objenv, project, subclass, succeeded } from '../../../support/project';

function javascriptApp() {
  const root = project();
  succeeded(objenv(root, 'init'));
  return root;
}
const chosen = (root, env) =>
  succeeded(node(root, ['-p', "require('./src/environments').objenv.constructor.name"], { env })).trim();

describe('any real name gives a class that is then chosen', () => {
  const root = javascriptApp();

  test.each([
    ['user', 'john.doe', 'JohnDoeDevelopment'],
    ['user', 'CORP\\joe', 'JoeDevelopment'],
    ['user', 'José'.normalize('NFD'), 'JoséDevelopment'],
    ['user', '田中', '田中Development'],
    ['user', 'ßeta', 'SSetaDevelopment'],
    ['user', "../../x'; process.exit(9) //\n${y}", 'XProcessExit9YDevelopment'],
    ['host', '3f2a9c', '_3f2a9cDevelopment'],
    ['host', 'Joes-MacBook-Pro.local', 'JoesMacBookProDevelopment'],
    ['host', 'web-01.eu.example.com', 'Web01EuExampleComDevelopment'],
    ['host', '192.0.2.1', '_192021Development'],
    ['host', 'joe', 'JoeDevelopment'],
  ])('%s %j', (kind, name, expected) => {
    expect(succeeded(objenv(root, ['generate', kind, `--${kind}`, name]))).toContain(
      `created   src/environments/${kind}s/${expected}.js`,
    );
    expect(chosen(root, { [`OBJENV_${kind.toUpperCase()}`]: name })).toBe(expected);
  });

  test.each([
    ['pre-prod', 'PreProd'],
    ['my-environment', 'Myenvironment'],
    ['local', 'Local'],
    ['object', 'Object'],
  ])('environment %s', (name, expected) => {
    succeeded(objenv(root, ['generate', 'environment', name]));
    expect(chosen(root, { APP_ENV: name })).toBe(expected);
  });

  test.each([
    ['environment', '...'],
    ['environment', 'index'],
    ['environment', 'local-environment'],
    ['user', '--user', '!!'],
    ['user', '-e', 'nope'],
    ['environment', 'qa', '--extends', 'Nope'],
  ])('%s %s is refused', (...words) => {
    const before = readdirSync(join(root, 'src'), { recursive: true });
    expect(objenv(root, ['generate', ...words])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^error [^\n]*\n$/),
    });
    expect(readdirSync(join(root, 'src'), { recursive: true })).toEqual(before);
  });
});

test("a user-host class is for the current user and host, and keeps the user's overrides", () => {
  const root = javascriptApp();
  succeeded(objenv(root, 'generate user'));
  const user = chosen(root, {});
  const [, path] = /created +(\S+)/.exec(succeeded(objenv(root, 'generate user-host')));
  expect(path).toBe(`src/environments/user-hosts/${chosen(root, {})}.js`);
  expect(read(root, path)).toContain(`extends ${user} `);
  expect(objenv(root, 'generate host').stderr).toContain(`outranks ${user}`);
});

test('generators keep an existing class, and have a dry run', () => {
  const mine = subclass('QA', 'Staging', '// mine');
  const root = app({ 'QA.ts': mine });
  expect(succeeded(objenv(root, 'generate environment review --extends Staging --dry-run'))).toMatch(
    /would create .*Review\.ts\nwould update .*registry\.ts/,
  );
  expect(succeeded(objenv(root, 'generate environment qa'))).toContain('QA.ts already exists');
  expect(read(root, 'src/environments/QA.ts')).toBe(mine);
  expect(read(root, 'src/environments/registry.ts')).toMatch(/^(?![^]*Review)[^]* QA,/);
});

describe('sync', () => {
  test('registers classes however they are exported, and no parent, helper or test', () => {
    const root = app({
      'Cloud.ts': 'export abstract class Cloud {}',
      'EdgeEnvironment.ts': 'export class EdgeEnvironment {}',
      'limits.ts': 'export const limits = { a: 1 };',
      'Production.test.ts': 'not even valid',
      'Beta.ts': 'export default class {}',
      'Demo.ts': 'class Demo {}\nexport { Demo };',
      'Mixed.ts': "import { Staging } from './Staging';\nexport const Mixed = Staging.withVariables({});",
    });
    rmSync(join(root, 'src/environments/Test.ts'));
    expect(objenv(root, 'about').stderr).toMatch(/registry\.ts.* failed to load[^]*objenv sync/);
    succeeded(objenv(root, 'sync'));
    expect(objenv(root, 'about -e nope').stdout).toContain(
      'Known: beta, demo, development, mixed, production, staging\n',
    );
  });

  test('leaves shared parents out in JavaScript', () => {
    expect(read(javascriptApp(), 'src/environments/registry.js')).not.toContain('Environment');
  });

  test("two people's additions merge", () => {
    const root = write(javascriptApp(), { '.gitignore': 'node_modules' });
    const commit = (...users) => {
      for (const user of users) succeeded(objenv(root, ['generate', 'user', '--user', user]));
      git(root, 'add', '.');
      succeeded(git(root, 'commit', '-m', users.join()));
    };
    git(root, 'init', '-b', 'main');
    commit('mia');
    git(root, 'checkout', '-b', 'other');
    commit('ann');
    git(root, 'checkout', 'main');
    commit('zoe');
    succeeded(git(root, 'merge', 'other', '-m', 'Merge'));
    expect(succeeded(objenv(root, 'sync'))).toContain('unchanged');
  });

  test('rewrites a conflicted or plain registry, but not one with code of its own', () => {
    const root = app();
    const generated = read(root, 'src/environments/registry.ts');
    const syncFrom = (text) => [
      objenv(write(root, { 'src/environments/registry.ts': text }), 'sync').status,
      read(root, 'src/environments/registry.ts'),
    ];
    const byHand = (entries) =>
      `import { Test } from './Test';\nexport const registry = { environments: { ${entries} } };`;
    expect(syncFrom(`${generated}<<<<<<< HEAD\n`)).toEqual([0, generated]);
    expect(syncFrom(byHand('Test'))).toEqual([0, generated]);
    for (const own of [
      byHand('ci: Test'),
      `${byHand('Test')}\nexport type Name = 'test';`,
      `// Mine.\n${byHand('Test')}`,
      'export const registry = new Map();',
    ]) {
      expect(syncFrom(own)).toEqual([2, own]);
    }
  });

  test.each([
    [{ 'users/JoeTest.ts': 'export class JoeTest {' }, /users\/JoeTest\.ts failed to load: Unexpected token/],
    [{ 'Test.mts': 'export class Test {}' }, /Test exists as \.ts and \.mts/],
    [{ 'Qa.ts': 'export class Quality {}' }, /exports Quality but no class Qa/],
    [{ 'Pre_Prod.ts': 'export class Pre_Prod {}', 'PreProd.ts': 'export class PreProd {}' }, /match the same name/],
  ])('names a file that it cannot use %#', (classes, message) => {
    expect(objenv(app(classes), 'sync')).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

test('a generated class matches only its own host, and hosts that are spelt alike each get one', () => {
  const root = javascriptApp();
  const on = (host) => chosen(root, { OBJENV_HOST: host });
  succeeded(objenv(root, 'generate host --host ip-10-0-1-11'));
  expect(['IP-10-0-1-11.ec2.internal', 'ip-10-0-11-1'].map(on)).toEqual(['Ip100111Development', 'Development']);
  succeeded(objenv(root, 'generate host --host ip-10-0-11-1'));
  expect(['ip-10-0-1-11', 'ip-10-0-11-1'].map(on)).toEqual(['Ip100111Development', 'Ip_10_0_11_1_Development']);
  expect(objenv(root, 'generate host --host ip-10-0-11-1').stdout).toContain('already exists');
  succeeded(objenv(root, 'generate user-host --user joe --host ip-10-0-11-1'));
  expect(read(root, 'src/environments/user-hosts/JoeIp100111Development.js')).toContain(
    'extends Ip_10_0_11_1_Development',
  );
  expect(chosen(root, { OBJENV_HOST: 'ip-10-0-1-11', OBJENV_USER: 'joe' })).toBe('Ip100111Development');
  expect(objenv(root, 'check --all').stdout).toContain('All 7 classes');
});

test.each([
  ['vscode', true],
  ['sam', false],
])('generate user says whether %s is an account that many share', (user, isShared) => {
  const { status, stderr } = objenv(app(), `generate user --user ${user}`);
  expect([status, stderr.includes('OBJENV_USER=yourname in .env.local')]).toEqual([0, isShared]);
});
