import { join } from 'node:path';
import { version } from '../../../../package.json';
import { folder, read, write } from '../../../support/files';
import { app, appEnvironment, indexWith, objenv, project, subclass, succeeded } from '../../../support/project';
import { inTerminal, terminalTest } from '../../../support/terminal';

const root = app({ 'AppEnvironment.ts': appEnvironment('NEEDED: v.string()') });
succeeded(objenv(root, 'generate user --user joe'));

test('explains the choice while variables are missing', () => {
  const output = succeeded(objenv(join(root, 'src'), 'about --host box', { env: { OBJENV_USER: 'joe' } }));
  expect(output).toMatch(/Development\n.*JoeDevelopment {2}← chosen/);
  expect(output).toMatch(
    /JoeBoxDevelopment +no such class\n.*BoxDevelopment +no such class\n.*JoeDevelopment +chosen\n.*Development +outranked/,
  );
  expect(output).toContain(
    `development (from the default)\nUser    joe (from OBJENV_USER in the process)\nHost    box (from --host)\nFiles   .env.local\nNode    ${process.version}\nSystem  `,
  );
  expect(output).not.toContain('\x1b');
});

test('with no class it still explains, and exits 1', () => {
  const { status, stdout } = objenv(root, 'about -e prodution --json');
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    {
      class: null,
      name: { value: 'prodution', from: 'the command line' },
      error: expect.stringContaining('Did you mean production?'),
    },
  ]);
});

test("sees the index file's registry, options and path aliases, and runs nothing after the bind", () => {
  const custom = app(
    {
      'Staging.ts': "export { Staging } from '@/elsewhere';",
      'index.ts': `
      import { bindEnvironment } from 'objectified-environments';
      import { registry } from './registry';
      console.log('noise');
      setInterval(() => {}, 1000);
      try { bindEnvironment({ environments: { ...registry.environments, Canary: class extends registry.environments.Staging {} } }, { name: 'canary', user: null }); } catch { process.exit(7); }
      throw new Error('after the bind');`,
    },
    {
      'tsconfig.json': { compilerOptions: { paths: { '@/*': ['./src/*'] } } },
      'src/elsewhere.ts': 'enum Kind { A }\nexport class Staging { kind = Kind.A }',
    },
  );
  expect(JSON.parse(succeeded(objenv(custom, 'about --json')))).toMatchObject({
    class: 'Canary',
    user: { value: null },
  });
});

test.each([
  ['js', {}],
  ['js', { type: 'module' }],
  ['ts', {}],
])('an index.%s in %j that works its options out from APP_ENV sees the flag', (extension, manifest) => {
  const custom = project({ 'package.json': manifest, 'staging.env': 'PORT=1', 'production.env': 'PORT=2' });
  succeeded(objenv(custom, `init --${extension}`));
  const index = `src/environments/index.${extension}`;
  write(custom, {
    [index]: read(custom, index).replace('(registry)', '(registry, { envFiles: [`${process.env.APP_ENV}.env`] })'),
  });
  expect(succeeded(objenv(custom, 'run -e staging -- printenv PORT'))).toBe('1\n');
  expect(succeeded(objenv(custom, 'diff staging production --values'))).toMatch(/port\(\) +1 +2\n/);
});

test('says so when the bind is out of its sight', () => {
  expect(objenv(app({ 'index.ts': 'export function boot() {}' }), 'about')).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('options that the app passes are not seen'),
  });
});

test.each([
  [{ 'Test.ts': 'export class Test {\n  broken(: 1 }' }, /Test\.ts:2 failed to load: .*Unexpected token/],
  [
    { 'Test.ts': `${subclass('Test', 'LocalEnvironment')}\nthrow new Error('boom ' + process.env.API_TOKEN);` },
    /Test\.ts:6 failed to load: boom \[secret\]/,
  ],
  [{ 'Test.ts': "import 'not-installed';" }, /Test\.ts\S* failed to load: Cannot find module 'not-installed'/],
  [{ 'index.ts': indexWith("{ nmae: 'x' }") }, /no option called nmae/],
  [{ 'index.ts': 'await new Promise(() => {});' }, /never finished loading/],
])('a file that fails to load is named %#', (classes, message) => {
  const { status, stderr } = objenv(app(classes), 'about', { env: { API_TOKEN: 'hunter2' } });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/\n +at /);
});

test('help, version and mistakes', () => {
  const empty = write(folder(), { '.git/': '' });
  expect(succeeded(objenv(empty, '--version'))).toBe(`${version}\n`);
  for (const command of ['--help', 'generate user --help', 'check --help'])
    expect(succeeded(objenv(empty, command))).toContain('Examples:\n  objenv');
  expect(objenv(empty, 'chek')).toMatchObject({ status: 2, stderr: expect.stringContaining('Did you mean check?') });
  expect(objenv(empty, 'about')).toMatchObject({ status: 2, stderr: expect.stringContaining('objenv init') });
});

terminalTest.each([
  ['', true],
  ['NO_COLOR=1', false],
])('on a terminal with %j, colour is %s', async (prefix, hasColour) => {
  await inTerminal(
    root,
    'about',
    async ({ waitFor, colouredScreen }) => {
      await waitFor(/exit=0/);
      expect(colouredScreen().includes('\x1b[32m')).toBe(hasColour);
    },
    prefix,
  );
});
