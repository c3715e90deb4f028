import cases from '../../../cases/changes.json';
import { write } from '../../../support/files';
import { git, objenv, project, succeeded } from '../../../support/project';
import { commitAll } from '../../../support/revisions';

const PARENTS = { AppEnvironment: 'Environment', Development: 'AppEnvironment', Production: 'AppEnvironment' };

function filesOf({ index = {}, ...files }, side) {
  const classes = Object.entries(PARENTS).map(([name, parent]) => {
    const { top = '', variables = '', chain = '', members = '' } = files[name] ?? {};
    const isRoot = name === 'AppEnvironment';
    const code = `import { Environment, v } from 'objectified-environments';
${isRoot ? '' : `import { ${parent} } from './${parent}.js';`}
${top}
export class ${name} extends ${parent}${isRoot ? `.withVariables({ ${variables} })` : ''}${chain} {\n${members}\n}`;
    return [`src/environments/${name}.ts`, code];
  });
  const all = [
    ...Object.entries(files).filter(([name]) => !(name in PARENTS)),
    ...classes,
    [
      'src/environments/registry.ts',
      `import { Development } from './Development.js';\nimport { Production } from './Production.js';
export const registry = { environments: { Development, Production } };`,
    ],
    [
      'src/environments/index.ts',
      `import { bindEnvironment } from 'objectified-environments';\nimport { registry } from './registry.js';
${index.top ?? ''}\nexport const objenv = bindEnvironment(registry);`,
    ],
  ];
  return Object.fromEntries(all.map(([path, text]) => [path, text.replace(/«([^]*?)\|([^]*?)»/g, `$${side}`)]));
}

const BOTH = ['development', 'production'];
const readsFolder = "import fs from 'node:fs';";
const loading = (code) => ({ Production: { members: `a(name) { return ${code}; }` } });
const more = [
  [
    'A file beside the class',
    { 'src/environments/eu.json': '«1|2»', ...loading('require(`./${name}.json`)') },
    ['production'],
  ],
  [
    'A path from __dirname',
    { 'config/eu.txt': '«1|2»', ...loading('read(`${__dirname}/../../config/${name}`)') },
    ['production'],
  ],
  ['A path with no extension', { 'src/limits.json': '«1|2»', ...loading("load('../limits')") }, ['production']],
  [
    'A file that a committed value names',
    { 'certs/ca.pem': '«1|2»', '.env.production': 'CA=certs/ca.pem' },
    ['production'],
  ],
  [
    'A file that JSON names',
    { 'ca.pem': '«1|2»', 'src/a.json': '["ca.pem"]', ...loading("require('../a.json')") },
    ['production'],
  ],
  [
    'A computed .env file',
    { '.env.eu': 'A=«1|2»', index: { top: 'globalThis.files = [`.env.${process.env.REGION}`];' } },
    BOTH,
  ],
  [
    'A file in a folder that is read',
    {
      'data/a.txt': '«1|2»',
      Production: { top: readsFolder, members: "a(name) { return fs.readFileSync('data/' + name); }" },
    },
    ['production'],
  ],
  [
    'A module with a computed name',
    {
      'src/plans/a.ts': 'export default «1|2»;',
      Production: { members: 'a(name) { return import(`../plans/${name}.js`); }' },
    },
    ['production'],
  ],
  [
    "A write to another class's constant",
    {
      AppEnvironment: { top: 'export const all = [];', members: 'a() { return all; }' },
      Production: { top: "import { all } from './AppEnvironment.js'; all.push(«1|2»);" },
    },
    BOTH,
  ],
  [
    'A method that is reached past an override',
    {
      AppEnvironment: { members: 'a() { return «1|2»; }' },
      Production: { members: 'a() { return AppEnvironment.prototype.a.call(this); }' },
    },
    BOTH,
  ],
  ['The order of two fields', { Production: { members: '«a = 1; b = this.a;|b = this.a; a = 1;»' } }, ['production']],
  ["A type's option", { AppEnvironment: { variables: 'A: v.url({ trailingSlash: «true|false» }).optional()' } }, BOTH],
  [
    'An import for its effect',
    { 'src/setup.ts': "process.env.A = '«1|2»';", Production: { top: "import '../setup.js';" } },
    BOTH,
  ],
  [
    'An overridden method',
    { AppEnvironment: { members: 'a() { return «1|2»; }' }, Production: { members: 'a() { return 3; }' } },
    ['development'],
  ],
  [
    'Types of every kind',
    {
      Production: {
        top: "«|import type { A } from './a.js'; interface B {} export type C = 1; declare const d: 1;»",
        members: '«|declare e: 1;» f(«g|this: B, g?: 1») { «|type H = 1;» return g«| as 1»; }',
      },
    },
    [],
  ],
  [
    "JSON's layout, and a function that nothing calls",
    {
      'src/a.json': '«{"a":1}|{ "a": 1 }\n»',
      Production: { top: "import a from '../a.json'; function b() { return «1|2»; }", members: 'a() { return a; }' },
    },
    [],
  ],
  ['A path beside the class', { Production: { members: 'static folder = __dirname;' } }, []],
].map(([why, files, environments]) => ({ why, files, environments, isExact: true }));

const root = commitAll(project({ '.gitignore': 'node_modules' }));
const first = git(root, 'rev-parse', 'HEAD').stdout.trim();

test.each([...cases.cases, ...more])('$why', ({ files, environments, isExact }) => {
  succeeded(git(root, 'reset', '--hard', first));
  write(commitAll(write(root, filesOf(files, 1))), filesOf(files, 2));
  const { changes, notCompared } = JSON.parse(succeeded(objenv(root, 'diff --base main --json')));
  const named = BOTH.filter((name) => [...changes, ...notCompared].some((row) => row.environments.includes(name)));
  expect(named).toEqual(isExact || !environments.length ? environments : expect.arrayContaining(environments));
  const text = succeeded(objenv(root, 'diff --base main'));
  expect(text.startsWith('No change to development, production since main')).toBe(!environments.length);
  for (const name of [...environments, 'Not compared: installed packages']) expect(text).toContain(name);
});
