import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, read, write } from '../../../support/files';
import { node, objenv, succeeded } from '../../../support/project';
import { migrate, migrateAlike, movedNames, oldApp, reasons, run } from './support';

const MODULE = { 'package.json': { type: 'module' } };
const FILES = {
  '.env': 'A=dot#cut\nB=${A}\nnot an assignment\n',
  '.env.local': 'A=never\n',
  'config/app.env': 'A=custom\n',
};
const SHOW = '[process.env.A, process.env.B, process.env[String("A")]]';

test.each([
  ['no loader', 'app.js', { 'app.js': `console.log(${SHOW});` }, 'undefined'],
  ['dotenv', 'app.js', { 'app.js': `require('dotenv').config();\nconsole.log(${SHOW});` }, 'dot'],
  ['-r dotenv/config', ['-r', 'dotenv/config', 'app.js'], { 'app.js': `console.log(${SHOW});` }, 'dot'],
  [
    'a path from __dirname, with override',
    'server/app.js',
    {
      'server/app.js': `const path = require('path');\nconst file = path.join(__dirname, '../config/app.env');\nrequire('dotenv').config({ path: file, override: true });\nconsole.log(${SHOW});`,
    },
    'custom',
  ],
  [
    'a call that hoisted imports run ahead of',
    'app.js',
    {
      ...MODULE,
      'app.js':
        "import dotenv from 'dotenv';\nimport { show } from './show.js';\ndotenv.config({ path: new URL('config/app.env', import.meta.url) });\nshow();",
      'show.js': `export const show = () => console.log(${SHOW});`,
    },
    'custom',
  ],
  [
    'a condition',
    'app.js',
    {
      'app.js': `if (process.env.NODE_ENV === 'production') {} else require('dotenv').config();\nconsole.log(${SHOW});`,
    },
    'dot',
  ],
  [
    'a constant in a block, and a call inside other code',
    'app.js',
    {
      'app.js': `if (!process.env.NODE_ENV) {\n  const path = 'config/app.env';\n  console.log(!require('dotenv').config({ path }));\n}\nconsole.log(${SHOW});`,
    },
    'custom',
  ],
  [
    'process.loadEnvFile in a try',
    'app.js',
    {
      'app.js': `try { process.loadEnvFile('config/app.env'); } catch { console.log('none'); }\nconsole.log(${SHOW});`,
    },
    'custom',
  ],
])('values arrive as before with %s', (_, entry, files, expected) => {
  const root = oldApp({ ...FILES, ...files });
  const report = migrateAlike(root, entry, [{}, { A: 'process', NODE_ENV: 'production' }]);
  expect([movedNames(report), report.outputs[0]]).toEqual([['A', 'B'], expect.stringContaining(expected)]);
  for (const name of Object.keys(FILES)) rmSync(join(root, name));
  expect(run(root, entry, { APP_ENV: 'development' })).toContain('[ undefined, undefined, undefined ]');
});

test("check sees what the app's loader loads, and a second run adds no second loader", () => {
  const root = oldApp({
    'app.js': "require('dotenv').config({ path: 'app.env' });\nconsole.log(Number(process.env.POOL) || 5);",
    'app.env': 'POOL=3',
  });
  migrate(root);
  succeeded(objenv(root, 'check'));
  write(root, { 'app.env': 'POOL=many', 'more.js': 'process.env.MORE;' });
  expect(objenv(root, 'check')).toMatchObject({ status: 1, stdout: expect.stringContaining('POOL') });
  expect(migrate(root).files.map(({ file }) => file)).toEqual(['src/environments/AppEnvironment.js', 'more.js']);
});

test('a read that ran before the loader still sees nothing', () => {
  const root = oldApp({
    ...MODULE,
    '.env': 'A=file\nB=file',
    'app.js': "import dotenv from 'dotenv';\nimport './early.js';\ndotenv.config();\nconsole.log(process.env.B);",
    'early.js': 'console.log(process.env.A);',
  });
  const report = migrateAlike(root, 'app.js');
  expect([report.outputs, reasons(report), movedNames(report)]).toEqual([
    ['undefined\nfile\n'],
    ['early.js A before-loader'],
    ['B'],
  ]);
});

test.each([
  ['in a function', "function load(path) { require('dotenv').config({ path }); }\nload('.env');"],
  ['from a list that changes', "const path = ['.env'];\npath.unshift('b.env');\nrequire('dotenv').config({ path });"],
  ['in an expression', "process.argv[2] && require('dotenv').config();"],
  ['by hand', "for (const [name, value] of [['A', 'x']]) process.env[name] = value;"],
  ["with the app's own module", "require('dotenv').config(require('./options.js'));"],
])('nothing moves if the values are loaded %s', (_, loader) => {
  const report = migrate(oldApp({ 'app.js': `${loader}\nprocess.env.A;` }));
  expect([report.files, reasons(report), report.notes[0].code]).toEqual([[], ['app.js A loader'], 'other-loader']);
});

test('a loader whose names the index file has too is refused', () => {
  const root = oldApp({
    'app.js': "const registry = '.env';\nrequire('dotenv').config({ path: registry });\nprocess.env.A;",
  });
  expect(objenv(root, 'migrate')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('app.js:2, but both use the name registry'),
  });
});

test('a script that never loaded the file does not need it now', () => {
  const root = oldApp({
    'app.js': "process.loadEnvFile();\nrequire('./job.js');",
    'job.js': 'console.log(process.env.A);',
  });
  expect(movedNames(migrateAlike(root, 'job.js'))).toEqual(['A']);
});

test('a function that an import cycle calls early has objenv already', () => {
  const root = oldApp({
    ...MODULE,
    'a.js': "import './b.js';\nexport function name() { return process.env.A; }",
    'b.js': "import { name } from './a.js';\nconsole.log(name());",
  });
  expect(movedNames(migrateAlike(root, 'a.js', [{ A: 'a' }]))).toEqual(['A']);
});

test('a script with a loader of its own keeps its reads', () => {
  const report = migrate(
    oldApp({
      'app.js': "require('dotenv').config();\nprocess.env.A;",
      'scripts/seed.js': "require('dotenv').config({ path: '.env.seed' });\nprocess.env.B;",
    }),
  );
  expect([movedNames(report), reasons(report)]).toEqual([['A'], ['scripts/seed.js B loader']]);
});

test("@nestjs/config is called with its loading options alone, and a schema's defaults stay on process.env", () => {
  const root = oldApp({
    'app.js': [
      "const { ConfigModule } = require('@nestjs/config');",
      "const { load, Joi } = require('./own.js');",
      "const modules = [ConfigModule.forRoot({ load, envFilePath: ['a.env'], validationSchema: { B: Joi.default(1) } })];",
      'module.exports = () => [process.env.A, process.env.B];',
    ].join('\n'),
  });
  expect(reasons(migrate(root))).toEqual(['app.js B written']);
  expect(read(root, 'src/environments/index.js')).toContain(
    "\nvoid ConfigModule.forRoot({ envFilePath: ['a.env'] });\n",
  );
});

test('tests that change process.env pass as before, and one that never loaded .env still does not', () => {
  const root = oldApp({
    'package.json': { devDependencies: { jest: '30' }, jest: { transform: {} } },
    '.env': 'POOL=9',
    'server.js': "require('dotenv').config();\nmodule.exports = require('./config.js');",
    'config.js':
      'exports.pool = parseInt(process.env.POOL) || 5;\nexports.retries = () => Number(process.env.RETRIES) || 2;',
    'plain.test.js': "test('default', () => expect(require('./config.js').pool).toBe(5));",
    'server.test.js': "test('loaded', () => expect(require('./server.js').pool).toBe(9));",
    'assign.test.js': `const { retries } = require('./config.js');
      test.each([['4', 4], ['many', 2]])('%s', (text, value) => { process.env.RETRIES = text; expect(retries()).toBe(value); });`,
    'replace.test.js': `test.each(['1', '2'])('%s', (text) => {
      jest.resetModules();
      const config = require('./config.js');
      process.env = { RETRIES: text };
      expect(config.retries()).toBe(+text);
    });`,
  });
  const report = migrate(root);
  expect([movedNames(report), report.followingTests]).toEqual([
    ['POOL', 'RETRIES'],
    ['assign.test.js', 'replace.test.js'],
  ]);
  const { stderr } = node(root, [join(CHECKOUT, 'node_modules/jest/bin/jest.js'), '--runInBand', '--no-cache']);
  expect(stderr).toMatch(/Tests: +6 passed, 6 total/);
  expect(run(root, ['-p', "require('./server.js').pool"])).toBe('9\n');
});

test.each([
  ['dotenv/config', 'x-${A}'],
  ['dotenv-expand/config', 'x-other'],
])('%s stays a preload where a test must not run it', (preload, expected) => {
  const root = oldApp(
    {
      ...MODULE,
      '.env': 'B=usual',
      'other.env': 'A=other\nB=x-${A}',
      'app.js': `import '${preload}';\nimport './show.js';`,
      'show.js': 'console.log(process.env.B);',
      'job.js': "import './show.js';",
      'show.test.js': "import './show.js';",
    },
    { 'dotenv-expand': 'dotenv-expand' },
  );
  const env = { DOTENV_CONFIG_PATH: 'other.env' };
  const report = migrateAlike(root, 'app.js', [{}, env]);
  expect([movedNames(report), run(root, 'job.js', env)]).toEqual([['B'], `${expected}\n`]);
  expect(run(root, 'show.test.js', { NODE_ENV: 'test' })).toBe('undefined\n');
});

test.each([
  ["{ path: `.env.${process.env.NODE_ENV || 'development'}` }", true],
  ["{ path: '.env.development' }", false],
])('-e says whether a loader with %s needs NODE_ENV', (options, needsIt) => {
  const root = oldApp({
    'app.js': `require('dotenv').config(${options});\nconsole.log(process.env.A);`,
    '.env.development': 'A=laptop',
    '.env.production': 'A=live',
  });
  migrate(root);
  const warns = (command, env = {}) => objenv(root, command, { env }).stderr.includes('chooses its files by NODE_ENV');
  expect(warns('check -e production')).toBe(needsIt);
  expect(warns('check -e production', { NODE_ENV: 'production' })).toBe(false);
  expect(warns('check -e production --from .env.production')).toBe(false);
  expect(warns('check -e development')).toBe(false);
});
