import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { read, write } from '../../../support/files';
import { node, objenv, succeeded, TSC } from '../../../support/project';
import { migrate, migrateAlike, movedNames, oldApp, reasons, run } from './support';

const LOAD = "require('dotenv').config();";
const codes = ({ notes }) => notes.map(({ code }) => code);

describe('after init', () => {
  function initialised(files) {
    const root = oldApp(files);
    succeeded(objenv(root, 'init'));
    return root;
  }
  const conditional = `if (process.env.NODE_ENV !== 'production') ${LOAD}\nconsole.log(process.env.SKIP_AUTH === 'true');`;
  const BOTH = [{}, { NODE_ENV: 'production' }];

  test("an index file that nothing uses yet gets the app's loader, condition and all", () => {
    const root = initialised({ '.env': 'SKIP_AUTH=true\nnot an assignment', 'app.js': conditional });
    const report = migrateAlike(root, 'app.js', BOTH);
    expect([report.outputs, movedNames(report)]).toEqual([['true\n', 'false\n'], ['SKIP_AUTH']]);
    expect(migrate(root).files).toEqual([]);
  });

  test('one that is in use stays, and so does a read that its cascade would change', () => {
    const root = initialised({
      '.env': 'SKIP_AUTH=true',
      'app.js': conditional,
      'other.js': "require('./src/environments');",
    });
    expect(reasons(migrateAlike(root, 'app.js', BOTH))).toContain('app.js SKIP_AUTH other-file');
  });

  test('a file that the cascade cannot read stops the migration', () => {
    const root = initialised({ '.env': 'junk', 'app.js': 'process.env.A;' });
    expect(objenv(root, 'migrate --write --allow-dirty')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('.env, line 1'),
    });
    expect(read(root, 'app.js')).toBe('process.env.A;');
  });

  test('the classes that init has isolated are named', () => {
    const { notes } = migrate(initialised({ '.env': 'A=a', 'app.js': `${LOAD}\nprocess.env.A;` }));
    expect(notes).toContainEqual({
      code: 'isolation',
      message: expect.stringMatching(/are isolated.*Production, Staging, Test/),
    });
  });

  test('a declaration that the app would now be held to is named', () => {
    const { notes } = migrate(initialised({ '.env': 'PORT=your_port', 'app.js': `${LOAD}\nprocess.env.A;` }));
    expect(notes).toContainEqual({ code: 'classes', message: expect.stringMatching(/: PORT\.$/) });
  });
});

test('no number or fallback that is a secret reaches the output', () => {
  const root = oldApp({
    '.env': 'ADMIN_PASSWORD=424242',
    'app.js':
      "const a = Number(process.env.ADMIN_PASSWORD) || 424242;\nconst b = process.env.CHAT_WEBHOOK || 'https://hooks.example/hunter2';",
  });
  const output = ['--json', '--write --allow-dirty'].map((flags) => succeeded(objenv(root, `migrate ${flags}`)));
  expect(output.join()).not.toMatch(/424242|hunter2/);
  expect(read(root, 'src/environments/AppEnvironment.js')).toContain('.default(424242).secret()');
});

test.each([
  [
    'a read between two loads',
    `${LOAD}\nrequire('./show');\nrequire('dotenv').config({ path: 'other.env', override: true });`,
    'first',
  ],
  ['a function that is called before the load', `const { show } = require('./later');\nshow();\n${LOAD}`, 'undefined'],
  [
    'a loader that the app steers',
    "const b = process.env.B;\nprocess.env.DOTENV_CONFIG_PATH = 'other.env';\nrequire('dotenv/config');\nrequire('./show');",
    'second',
  ],
  [
    'a change of folder',
    "const b = process.env.B;\nprocess.chdir('sub');\nrequire('./load');\nrequire('./show');",
    'third',
  ],
])('%s keeps its value', (_, app, expected) => {
  const root = oldApp({
    '.env': 'A=first',
    'other.env': 'A=second',
    'sub/.env': 'A=third',
    'app.js': app,
    ...(app.includes('./load') && { 'load.js': LOAD }),
    'show.js': 'console.log(process.env.A);',
    'later.js': 'exports.show = () => console.log(process.env.A);',
  });
  expect(migrateAlike(root, 'app.js').outputs).toEqual([`${expected}\n`]);
});

test.each([
  ['no-loader', { '.env': 'A=1', 'app.js': 'process.env.A;' }],
  ['entries', { 'app.js': `${LOAD}\nprocess.env.A;`, 'worker.js': 'process.env.A;' }],
  [
    'compiler',
    { 'tsconfig.json': { compilerOptions: { isolatedDeclarations: true } }, 'src/app.ts': 'process.env.A;' },
  ],
])('the report has the note %s', (code, files) => {
  expect(codes(migrate(oldApp(files)))).toContain(code);
});

test.each([
  ['a table in code', { 'db.js': 'module.exports = { development: 1, uat: 2, production: 3 };' }],
  ['a table in JSON', { 'config.json': { development: 1, uat: 2, production: 3 }, 'db.js': "require('./config');" }],
  ["a test's list", { 'a.test.js': "for (const name of ['uat']) process.env.NODE_ENV = name;" }],
])('a name in %s gets a class', (_, files) => {
  const root = oldApp({ ...files, 'app.js': 'console.log(process.env.A);' });
  expect(movedNames(migrateAlike(root, 'app.js', [{ NODE_ENV: 'uat' }]))).toEqual(['A']);
});

test("tsc's output stays where it was, and a target of ES5 is refused", () => {
  const tsconfig = (target) => ({
    compilerOptions: { target, module: 'nodenext', outDir: 'out', types: ['node'], skipLibCheck: true },
    include: ['api'],
  });
  const root = oldApp({
    'tsconfig.json': tsconfig('es5'),
    'api/v1/main.ts': 'export {};\nconsole.log(process.env.A);',
  });
  expect(objenv(root, 'migrate')).toMatchObject({ status: 2, stderr: expect.stringContaining('target es5') });
  migrate(write(root, { 'tsconfig.json': tsconfig('es2022') }));
  // TypeScript 6 no longer infers the root, so it is given the one that TypeScript 5 would infer.
  succeeded(node(root, [TSC, '--rootDir', 'api/v1']));
  expect(run(root, 'out/main.js', { A: 'a' })).toBe('a\n');
});

test('a TypeScript that cannot read the types is refused', () => {
  const root = oldApp({ 'package.json': { devDependencies: { typescript: '^4.7.4' } }, 'src/a.ts': 'process.env.A;' });
  expect(objenv(root, 'migrate')).toMatchObject({ status: 2, stderr: expect.stringContaining('TypeScript before 5') });
});

describe('the language', () => {
  const MOSTLY_JS = {
    'tsconfig.json': { extends: '@tsconfig/absent', compilerOptions: { outDir: 'out' } },
    'lib/app.js': 'console.log(process.env.A, process.env.B);',
    'types/one.ts': 'process.env.C;',
    'scripts/seed.ts': '[process.env.F, process.env.G];',
    'public/page.ts': '[process.env.D, process.env.E];',
  };
  const indexOf = ({ files }) => files.map(({ file }) => file).find((file) => file.includes('/index.'));

  test('is that of the server code with the reads, even if the tsconfig lacks its parent', () => {
    const report = migrateAlike(oldApp(MOSTLY_JS), 'lib/app.js', [{ A: 'a' }]);
    expect([indexOf(report), movedNames(report)]).toEqual(['lib/environments/index.js', ['A', 'B']]);
    expect(indexOf(migrate(oldApp({ 'server/app.ts': 'process.env.A;' })))).toBe('server/environments/index.ts');
  });

  test('can be overruled, until there are classes', () => {
    const root = oldApp(MOSTLY_JS);
    expect(movedNames(migrate(root, '--ts'))).toEqual(['C', 'F', 'G']);
    expect(objenv(root, 'migrate --js')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('are TypeScript'),
    });
  });
});

test('classes that do not load are taken back, with every edit', () => {
  const source =
    "import dotenv from 'dotenv';\nenum Files { Main = '.env' }\ndotenv.config({ path: Files.Main });\nprocess.env.A;";
  const root = oldApp({ 'app.ts': source });
  const manifest = read(root, 'package.json');
  expect(objenv(root, 'migrate --write --allow-dirty --dir new/classes')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(/every file is back as it was[^]*Files is not defined/),
  });
  expect([read(root, 'app.ts'), read(root, 'package.json'), existsSync(join(root, 'new'))]).toEqual([
    source,
    manifest,
    false,
  ]);
});

test('a package that is not installed is no reason to take them back', () => {
  const report = migrate(oldApp({ 'app.js': "require('dotenv-flow').config();\nprocess.env.A;" }));
  expect([report.written, codes(report)]).toEqual([true, expect.arrayContaining(['unloaded'])]);
});
