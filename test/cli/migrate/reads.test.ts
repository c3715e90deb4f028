import { read } from '../../support/files';
import { objenv, succeeded } from '../../support/project';
import { migrate, migrateAlike, movedNames, oldApp, reasons, run } from './support';

describe('conversions', () => {
  const TEXT = 'v.string().allowEmpty().optional()';
  // The expression, the value in .env.example, and the declaration. # stands for the read.
  const cases = [
    ['parseInt(#, 10) || 5', '12', 'v.integer().default(5)'],
    ['parseInt(#, 10) || 5', '', 'v.integer().default(5)'],
    ['parseInt(#, 10) || 5', '0', TEXT],
    ['parseInt(#, 10) || 5', '12px', TEXT],
    ['parseInt(#, 16) || 5', '7', TEXT],
    ['parseInt(#)', '12', TEXT],
    ['# ? parseInt(#, 10) : undefined', '12', 'v.integer().optional()'],
    ['Number(# ?? 1.5)', '2', 'v.number().default(1.5)'],
    ['Number(# ?? 1.5)', '', TEXT],
    ["+(# || '-1')", '2', 'v.number().default(-1)'],
    ["# === 'true'", 'false', 'v.boolean().default(false)'],
    ["# !== 'false'", '', 'v.boolean().default(true)'],
    ["# === 'true'", 'yes', TEXT],
    ['!!#', 'true', TEXT],
    [`# || "it's"`, '', "v.string().default('it\\'s')"],
    ["# ?? 'a'", '', "v.string().allowEmpty().default('a')"],
    ["# === 'off' ? 'none' : #", 'on', TEXT],
    ['# || 3000', '80', TEXT],
    ["# || /* why */ 'a'", 'b', TEXT],
    ["[# || 'a', # || 'b']", 'c', TEXT],
  ];
  const code = cases.map(
    ([expression], index) => `console.log([${expression.replaceAll('#', `process.env.V${index}`)}]);`,
  );
  const values = Object.fromEntries(cases.map(([, value], index) => [`V${index}`, value]));
  let root, report;
  beforeAll(() => {
    const sample = Object.entries(values).map((pair) => pair.join('='));
    root = oldApp({ 'app.js': code.join('\n'), '.env.example': sample.join('\n') });
    report = migrateAlike(root, 'app.js', [{}, values]);
  });

  test('move into the declaration only where they give the same', () => {
    const declared = read(root, 'src/environments/AppEnvironment.js');
    const found = cases.map(([expression, value], index) => [
      expression,
      value,
      RegExp(` V${index}: (.*),`).exec(declared)[1],
    ]);
    expect(found).toEqual(cases);
    const differencesOf = (name) => report.variables.find((variable) => variable.name === name).differences;
    expect(differencesOf('V0')).toContainEqual({ input: '0', before: '5', after: '0' });
    expect(differencesOf('V10')).toContainEqual({ input: '1', before: 'false', after: 'true' });
  });
});

test('values in deployment files count too', () => {
  const root = oldApp({
    'app.js': "console.log(process.env.A === 'true', process.env.B === 'true', process.env.C === 'true');",
    Dockerfile: 'ENV A 1\n',
    'compose.yml': 'environment:\n  B: "on"\n  C: ${C}\n',
  });
  expect(migrate(root).variables.map(({ type }) => type)).toEqual(['string', 'string', 'boolean']);
});

test('only the expressions and the imports change', () => {
  const IMPORT = "const { objenv } = require('./src/environments');";
  const cases = {
    'crlf.js': [
      "\uFEFF#!/usr/bin/env node\r\n'use strict';\r\n// About a.\r\nconst a = process.env['A'];\t// kept\r\n",
      `\uFEFF#!/usr/bin/env node\r\n'use strict';\r\n${IMPORT}\r\n\r\n// About a.\r\nconst a = objenv.vars.A;\t// kept\r\n`,
    ],
    'style.mjs': [
      'import os from "os" // why\n\nos.x = process.env["odd-name"]\n',
      'import os from "os" // why\nimport { objenv } from "./src/environments/index.js"\n\nos.x = objenv.vars[\'odd-name\']\n',
    ],
    'pragma.js': [
      '// @ts-check\n/** A. */\nconst a = process.env.A;',
      `// @ts-check\n${IMPORT}\n\n/** A. */\nconst a = objenv.vars.A;`,
    ],
    'shadow.js': [
      'const f = (objenv) => process.env.A, g = (process) => process.env.B;',
      "const { objenv: appEnvironment } = require('./src/environments');\n\nconst f = (objenv) => appEnvironment.vars.A, g = (process) => process.env.B;",
    ],
    'pattern.js': [
      "const { A, NODE_ENV, C: c = 'x' } = process.env;\nconst { D = String(1) } = process.env;",
      `${IMPORT}\n\nconst { NODE_ENV, } = process.env, { A, C: c } = objenv.vars;\nconst { D = String(1) } = objenv.vars;`,
    ],
    'alias.mjs': [
      "import { env } from 'node:process';\nconsole.log(env.A);",
      "import { objenv } from './src/environments/index.js';\nconsole.log(objenv.vars.A);",
    ],
    'kept-alias.js': [
      'const env = process.env;\nconsole.log(env.A, env.NODE_ENV);',
      `${IMPORT}\n\nconst env = process.env;\nconsole.log(objenv.vars.A, env.NODE_ENV);`,
    ],
  };
  const side = (index) => Object.fromEntries(Object.entries(cases).map(([name, pair]) => [name, pair[index]]));
  const root = oldApp(side(0));
  migrate(root);
  expect(Object.fromEntries(Object.keys(cases).map((name) => [name, read(root, name)]))).toEqual(side(1));
  for (const name of ['style.mjs', 'pattern.js', 'alias.mjs']) run(root, name);
  expect(migrate(root)).toMatchObject({ written: false, files: [] });
});

test('what is not safe to move is listed, with a reason and a next step', () => {
  const root = oldApp({
    'a.js': [
      'process.env.OK; process.env[name]; use(process.env); "P" in process.env;',
      'process.env.SET = 1; process.env.SET; process.env.VITE_X;',
      'function f(env = process.env) { env.GIVEN }',
      'const { R, ...rest } = process.env;',
      'if (process.env.NODE_ENV === "qa") log(process.env.APP_ENV);',
    ].join('\n'),
    'broken.js': 'const = process.env.X;',
    'latin.js': Buffer.from('process.env.L; // é', 'latin1'),
    'public/page.js': 'process.env.B',
    'webpack.config.js': 'process.env.T',
    'inner/package.json': {},
    'inner/x.js': 'process.env.I',
  });
  const report = migrate(root);
  expect(movedNames(report)).toEqual(['OK']);
  expect(reasons(report)).toEqual([
    ...[
      'computed',
      'whole',
      'P presence',
      'SET written',
      'VITE_X browser',
      'GIVEN alias',
      'R pattern',
      'whole',
      'NODE_ENV branch',
      'APP_ENV steering',
    ].map((text) => `a.js ${text}`),
    'inner/x.js I other-package',
    'latin.js L encoding',
    'public/page.js B browser',
    'webpack.config.js T tool',
  ]);
  expect(report.unparsed).toEqual([{ file: 'broken.js', message: expect.stringContaining('(1:6)') }]);
  expect(objenv(root, 'migrate').stdout).toMatch(/computed at run time\. Declare each name.*\n +a\.js:3:17\n/);
});

test('Next.js: code that may run in a browser or at the edge stays', () => {
  const report = migrate(
    oldApp({
      'package.json': { dependencies: { next: '16' } },
      'tsconfig.json': { compilerOptions: { noEmit: true, module: 'esnext', paths: { '@/*': ['./*'] } } },
      'next.config.js': "module.exports = { env: { BUILT: 'x' } };",
      'app/form.tsx':
        "'use client';\nimport { s } from '@/lib/shared';\nimport { act } from './act';\nimport { Row } from '@/lib/db';\nuse<Row>(s, act);",
      'app/act.ts':
        "'use server';\nexport const act = () => [process.env.ACTION, process.env.NEXT_PUBLIC_A, process.env.BUILT];",
      'lib/shared.ts': 'export const s = process.env.SHARED;',
      'lib/db.ts': 'export type Row = {};\nexport const url = process.env.DB;',
      'lib/session.ts': 'export const s = process.env.SESSION;',
      'middleware.ts': "import { s } from './lib/session';\nuse(s);",
      'pages/index.tsx': 'export default () => <p>{process.env.PAGE}</p>;',
      'pages/api/a.ts': 'export default () => [process.env.API, process.env.NEXT_RUNTIME];',
    }),
  );
  expect(movedNames(report)).toEqual(['ACTION', 'API', 'DB']);
  expect(report.left.map(({ name, reason }) => `${name} ${reason}`).sort()).toEqual([
    'BUILT written',
    'NEXT_PUBLIC_A browser',
    'NEXT_RUNTIME written',
    'PAGE browser',
    'SESSION edge',
    'SHARED browser',
  ]);
});

describe('environments', () => {
  const CHOICES = [
    "const timeout = process.env.NODE_ENV === 'production' ? 30 : 5;",
    "const LOG_LEVEL = process.env.NODE_ENV !== 'test' ? 'info' : null;",
    "const verbose = process.env.NODE_ENV === 'development' ? true : false;",
    'console.log(timeout, LOG_LEVEL, verbose);',
  ].join('\n');

  test('a named choice becomes a setting, unless an unset NODE_ENV would change it', () => {
    const root = oldApp({ 'app.js': CHOICES });
    const names = ['production', 'staging', 'test', 'development'].map((NODE_ENV) => ({ NODE_ENV }));
    const report = migrateAlike(root, 'app.js', [{}, ...names]);
    expect(report.settings.map(({ name }) => name)).toEqual(['timeout', 'logLevel']);
    expect(read(root, 'src/environments/Production.js')).toContain('{\n  timeout() {\n    return 30;\n  }\n}');
    expect(reasons(report)).toEqual(['app.js NODE_ENV branch']);
  });

  test.each([
    ['APP_ENV is in use', { Procfile: 'web: APP_ENV=staging node app.js' }],
    ['a test assigns NODE_ENV', { 'a.test.js': "process.env.NODE_ENV = 'production';" }],
  ])('a choice stays if %s', (_, files) => {
    expect(migrate(oldApp({ 'app.js': CHOICES, ...files }))).toMatchObject({ settings: [], files: [] });
  });

  test('every name that the project uses gets a class', () => {
    const root = oldApp({
      'package.json': { scripts: { a: 'cross-env NODE_ENV=script node app.js' } },
      'app.js':
        "switch (process.env.NODE_ENV) { case 'case': }\n['listed'].includes(process.env.NODE_ENV);\nprocess.env.A;",
      'deploy/Dockerfile': 'ENV NODE_ENV docker',
      '.github/workflows/ci.yml': 'env:\n  NODE_ENV: "pipeline"',
      'k8s.yaml': '- name: APP_ENV\n  value: cluster',
      'ecosystem.config.js': "module.exports = { env: { NODE_ENV: 'pm' } };",
      '.env.pre-prod': '',
      '.env': 'NODE_ENV=local',
    });
    migrate(root);
    const registered = read(root, 'src/environments/registry.js').match(/(?<=^ {4})\w+/gm);
    expect(registered.join(' ')).toBe(
      'Case Cluster Development Docker Listed Local Pipeline Pm PreProd Production Script Staging Test',
    );
    succeeded(objenv(root, 'check --all'));
  });
});
