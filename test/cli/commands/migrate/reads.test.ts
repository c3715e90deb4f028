import { read } from '../../../support/files';
import { objenv, succeeded } from '../../../support/project';
import { migrate, migrateAlike, movedNames, oldApp, reasons, run } from './support';

describe('declarations', () => {
  const TEXT = 'v.string().optional()';
  const BLANK = 'v.string().allowEmpty().optional()';
  // The end of the name, the code, the value in .env, and the declaration. # stands for the read.
  const cases = [
    ['N', 'parseInt(#, 10) || 5', '12', 'v.integer().min(1).default(5)'],
    ['N', 'parseInt(#, 10) || 5', '', 'v.integer().min(1).default(5)'],
    ['N', 'parseInt(#, 10) || 5', '0', 'v.integer().optional()'],
    ['N', 'parseInt(#, 10) || 5', '12px', TEXT],
    ['N', 'parseInt(#, 16) || 5', '7', TEXT],
    ['N', 'parseInt(#)', '12', 'v.integer().optional()'],
    ['N', '# ? parseInt(#, 10) : undefined', '12', 'v.integer().optional()'],
    ['N', 'Number(# ?? 1.5)', '2', 'v.number().default(1.5)'],
    ['N', 'Number(# ?? 1.5)', '', BLANK],
    ['N', "+(# || '-1')", '2', 'v.number().default(-1)'],
    ['N', "# === 'true'", 'false', "v.string().transform((text) => text === 'true').default(false)"],
    ['N', "# !== 'false'", '', "v.string().transform((text) => text !== 'false').default(true)"],
    ['N', "# === 'true'", 'yes', TEXT],
    ['N', '!!#', '', TEXT],
    ['N', '# ? [#] : 0', '', TEXT],
    ['N', '#', '', BLANK],
    ['N', `# || "it's"`, '', "v.string().default('it\\'s')"],
    ['N', "# ?? 'a'", 'b', "v.string().default('a')"],
    ['N', "# ?? 'a'", '', "v.string().allowEmpty().default('a')"],
    ['N', "# === 'off' ? 'none' : #", 'on', TEXT],
    ['N', "# || /* why */ 'a'", 'b', TEXT],
    ['N', "[# || 'a', # || 'b']", 'c', TEXT],
    ['PORT', 'String(# || 3000)', '80', 'v.port().default(3000)'],
    ['PORT', 'String(# || 3000)', '/run/app.sock', TEXT],
    ['PORT', '(# || 3000) + 1', '80', TEXT],
    ['N', '((size) => size.length)(# || 3000)', '1mb', TEXT],
    ['N', '({ width: # || 3000 }).width.length', '80', TEXT],
    ['N', '({ expiresIn: # || 3600 })', '60', TEXT],
    ['URL', '#', 'https://example.com', 'v.url().optional()'],
    ['URL', "# || '/api'", 'https://example.com', "v.string().default('/api')"],
    ['ORIGIN', '#', 'https://example.com', TEXT],
    ['HOST', "# || 'localhost'", 'db', "v.host().default('localhost')"],
    ['HOST', '#', 'db:5432', TEXT],
    ['EMAIL', '#', 'a@example.com', 'v.email().optional()'],
  ];
  const nameAt = (index) => `V${index}_${cases[index][0]}`;
  const code = cases.map(([, use], index) => `console.log([${use.replaceAll('#', `process.env.${nameAt(index)}`)}]);`);
  const values = Object.fromEntries(cases.map(([, , value], index) => [nameAt(index), value]));

  test('take over the code around a read only where they give the same', () => {
    const lines = Object.entries(values).map((pair) => pair.join('='));
    const root = oldApp({ 'app.js': code.join('\n'), '.env': lines.join('\n') });
    const { variables } = migrateAlike(root, 'app.js', [{}, values]);
    const declared = read(root, 'src/environments/AppEnvironment.js');
    const found = cases.map((row, index) => [...row.slice(0, 3), RegExp(` ${nameAt(index)}: (.*),`).exec(declared)[1]]);
    expect(found).toEqual(cases);
    const differencesAt = (index) => variables.find(({ name }) => name === nameAt(index)).differences;
    expect(differencesAt(0)).toContainEqual({ input: '0', before: '5', after: null });
    expect(differencesAt(10)).toEqual([]);
    expect(differencesAt(17)).toEqual([{ input: '', before: 'blank', after: 'text' }]);
    expect(differencesAt(28)).toContainEqual({ input: '/a/path', before: 'text', after: null });
  });

  test("allow no blank for a sample's sake, and agree with those of init and extract", () => {
    const files = {
      'app.js': 'use(process.env.NOTE, process.env.API_URL, process.env.SMTP_HOST, process.env.PATH);',
      '.env.example':
        '# A note, e.g. on stock\n# levels. It may be long.\nNOTE=\n\nAPI_URL=https://a.example\nSMTP_HOST=mail',
    };
    const expected = [
      'API_URL: v.url(),',
      "NOTE: v.string().describe('A note, e.g. on stock levels.'),",
      'SMTP_HOST: v.host(),',
    ];
    const linesIn = (text) =>
      text
        .replaceAll('.optional()', '')
        .match(/\b(?!PORT)[A-Z_]+: v\..*/g)
        .sort();
    for (const command of ['migrate --write --allow-dirty', 'init --from .env.example']) {
      const root = oldApp(files);
      succeeded(objenv(root, command));
      expect(linesIn(read(root, 'src/environments/AppEnvironment.js'))).toEqual(expected);
    }
    expect(linesIn(succeeded(objenv(oldApp(files), 'extract --declarations')))).toEqual(expected);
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

test('a list in a deployment file is not taken for its first item', () => {
  const root = oldApp({
    'app.js': 'use(process.env.A_URL, process.env.B_URL, process.env.C_URL);',
    'compose.yml':
      'environment: { A_URL: "https://a.example, https://b.example", B_URL: https://b.example, C_URL: /c }',
  });
  expect(migrate(root).variables.map(({ type }) => type)).toEqual(['string', 'url', 'string']);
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
    'pattern.js': [
      "const { B, C: c = 'x', D = String(1) } = process.env;",
      `${IMPORT}\n\nconst { B, C: c, D = String(1) } = objenv.vars;`,
    ],
  };
  const side = (index) => Object.fromEntries(Object.entries(cases).map(([name, pair]) => [name, pair[index]]));
  const root = oldApp(side(0));
  migrate(root);
  expect(Object.fromEntries(Object.keys(cases).map((name) => [name, read(root, name)]))).toEqual(side(1));
  for (const name of ['style.mjs', 'pattern.js']) run(root, name);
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
      'const { PATH, MIXED } = process.env;',
    ].join('\n'),
    'broken.js': 'const = process.env.X;',
    'latin.js': Buffer.from('process.env.L; // é', 'latin1'),
    'public/page.js': 'process.env.B',
    'webpack.config.js': 'process.env.T',
    'inner/package.json': {},
    'shadow.js': 'const f = (objenv) => process.env.S;',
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
      'PATH system',
      'MIXED pattern',
    ].map((text) => `a.js ${text}`),
    'inner/x.js I other-package',
    'latin.js L encoding',
    'public/page.js B browser',
    'shadow.js S name-taken',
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
  test('a choice by NODE_ENV stays', () => {
    const report = migrate(oldApp({ 'app.js': "const timeout = process.env.NODE_ENV === 'production' ? 30 : 5;" }));
    expect([report.files, reasons(report)]).toEqual([[], ['app.js NODE_ENV branch']]);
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

test.each([
  ['compose.yml', 'environment:\n  TLS: ${TLS:-1}'],
  ['compose.yml', 'environment:\n  - TLS=${USE_TLS:-1}'],
  ['pod.yaml', 'env:\n  - { name: TLS, value: "1" }'],
  ['pod.yaml', 'env:\n  - value: "1"\n    name: TLS\n  - value: "true"\n    name: OTHER'],
  ['ecosystem.config.js', 'module.exports = { apps: [{ env: {TLS:"1"} }] };'],
])('a value in %s keeps its meaning: %j', (path, content) => {
  const root = oldApp({ 'app.js': "console.log(process.env.TLS === 'true');", [path]: content });
  expect(movedNames(migrateAlike(root, 'app.js', [{}, { TLS: '1' }]))).toEqual(['TLS']);
});

test('a variable that is assigned again keeps taking text', () => {
  const root = oldApp({
    'app.js':
      'let port = process.env.PORT || 3000;\nif (process.argv[2]) port = process.argv[2];\nconsole.log([port]);',
  });
  expect(movedNames(migrateAlike(root, 'app.js', [{}, { PORT: '80' }]))).toEqual(['PORT']);
});

test.each(['root:Uj7mIk8oLp9x@tcp(db:3306)/app', 'scott/Uj7mIk8oLp9x@db:1521/orcl', 'ghp_Uj7mIk8oLp9x'])(
  'the fallback %s is a secret under any name',
  (fallback) => {
    const root = oldApp({
      'app.js': `console.log(process.env.A || '${fallback}', process.env.B || 'app:4f9c21ab@sha256:0a1b');`,
    });
    const { output } = objenv(root, 'migrate');
    expect(output).toContain("A: v.string().default('[secret]').secret()");
    expect(output).toContain("B: v.string().default('app:4f9c21ab@sha256:0a1b'),");
    expect(output).not.toContain('Uj7m');
  },
);

test('a JSON file that is named like the folder of the classes is not taken for it', () => {
  const root = oldApp({ 'src/app.js': "console.log(process.env.A || 'a');", 'src/environments.json': {} });
  expect(movedNames(migrateAlike(root, 'src/app.js'))).toEqual(['A']);
});

test.each([
  ['app.js', true],
  ['src/app.js', false],
])('with %s, the report says whether a new folder must be shipped', (path, isNew) => {
  const { notes } = migrate(oldApp({ [path]: 'console.log(process.env.A);' }));
  expect(notes.some(({ code }) => code === 'new-folder')).toBe(isNew);
});

test('no value gets another meaning in silence', () => {
  const root = oldApp({
    'src/main.js':
      "console.log(process.env.WIPE === 'true', process.env.TLS !== 'false', Number(process.env.POOL) || 5);",
  });
  const flags = ['1', 'yes', 'TRUE', 'true', 'false', '0', 'off'].map((text) => ({ WIPE: text, TLS: text }));
  expect(movedNames(migrateAlike(root, 'src/main.js', [{}, ...flags]))).toEqual(['POOL', 'TLS', 'WIPE']);
  expect(() => run(root, 'src/main.js', { POOL: '0' })).toThrow(/POOL: expected a number/);
});

test.each([
  ["require('dotenv').config();", true],
  ['', false],
])('with the loader %j, the classes opt out of isolation: %s', (loader, optsOut) => {
  const root = oldApp({ 'src/main.js': `${loader} console.log(process.env.JWT_SECRET || 'some words');` });
  const { notes } = migrate(root);
  expect(read(root, 'src/environments/AppEnvironment.js').includes('static isolated = false;')).toBe(optsOut);
  expect(notes).toContainEqual({
    code: 'deployments',
    message: expect.stringMatching(/APP_ENV.*own value for JWT_SECRET/),
  });
});
