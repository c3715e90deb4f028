import fc from 'fast-check';
import { write } from '../../../support/files';
import { node, objenv, project, succeeded } from '../../../support/project';
import { commitAll } from '../../../support/revisions';

const SETTINGS = ['s0', 's1', 's2', 's3'];
const CLASSES = {
  App: 'Root',
  Local: 'App',
  Development: 'Local',
  Test: 'Local',
  Production: 'App',
  ProductionEu: 'Production',
  SamDevelopment: 'Development',
};
const LABELS = {
  Development: 'development',
  Test: 'test',
  Production: 'production',
  ProductionEu: 'production-eu',
  SamDevelopment: 'SamDevelopment',
};

/** The ways in which a setting gets its value. It calls only earlier settings, so there is no cycle. */
const bodiesOf = (name, earlier) => [
  ...[
    '1',
    '2',
    'LIMIT',
    'twice()',
    'SHARED',
    'this.vars.A',
    "this.vars['B']",
    'Object.values(this.vars).join()',
    'this.#own',
    'this.field',
  ],
  ...[
    'this.constructor.size',
    "this.context.is('production')",
    'this.context.isLocal',
    `super.${name}() + '!'`,
    'this.mixed()',
  ],
  '{ const { vars: { A } } = this; return A; }',
  '{ const self = this; return self.vars.B; }',
  ...earlier.flatMap((other) => [`this.${other}() + '?'`, `this['${other[0]}' + ${other[1]}]()`]),
];

const small = fc.integer({ min: 1, max: 3 });
const maybe = (arbitrary) => fc.option(arbitrary, { freq: 2, nil: undefined });
/** Each knob is one place in the project that an edit can change. */
const KNOBS = {
  ...Object.fromEntries(
    Object.keys(CLASSES).flatMap((Class) => [
      ...SETTINGS.map((name, index) => [
        `${Class}.${name}`,
        maybe(fc.constantFrom(...bodiesOf(name, SETTINGS.slice(0, index)))),
      ]),
      ...['LIMIT', 'own'].map((knob) => [`${Class}.${knob}`, small]),
      ...['A', 'field', 'size', 'mixin'].map((knob) => [`${Class}.${knob}`, maybe(small)]),
    ]),
  ),
  SHARED: small,
  factor: small,
  isVariant: fc.boolean(),
  deployed: fc.boolean(),
  ...Object.fromEntries(
    ['.env.development', '.env.production', '.env.test'].map((file) => [
      file,
      fc.constantFrom('', 'A=7', 'A=8', 'B=9', 'A=6\nB=${A}', 'OLD=4'),
    ]),
  ),
};

function filesOf(knobs) {
  const classFile = ([Class, Parent]) => {
    const knob = (name) => knobs[`${Class}.${name}`];
    const base = knob('mixin') ? `mixin(${Parent}, ${knob('mixin')})` : Parent;
    const members = [
      `#own = ${knob('own')};`,
      knob('field') && `field = ${knob('field')};`,
      knob('size') && `static size = ${knob('size')};`,
      Class === 'ProductionEu' && knobs.isVariant && "static variant = 'eu';",
      Class === 'Production' && `static deployed = ${knobs.deployed};`,
      ...SETTINGS.filter(knob).map(
        (name) => `${name}() ${knob(name).startsWith('{') ? knob(name) : `{ return ${knob(name)}; }`}`,
      ),
    ];
    const code = `import { ${Parent} } from './${Parent}.js';\nimport { SHARED } from './Root.js';\nimport { mixin } from './mixins/mixin.js';
      const LIMIT = ${knob('LIMIT')};\nconst twice = () => LIMIT * 2;
      export class ${Class} extends ${base}${knob('A') ? `.withDefaults({ A: ${knob('A')} })` : ''} {\n${members.filter(Boolean).join('\n')}\n}`;
    return [`src/environments/${Class}.js`, code];
  };
  return {
    ...Object.fromEntries(Object.entries(CLASSES).map(classFile)),
    ...Object.fromEntries(Object.entries(knobs).filter(([name]) => name.startsWith('.env'))),
    'src/environments/Root.js': `import { Environment, v } from 'objectified-environments';
      export const SHARED = ${knobs.SHARED};
      export class Root extends Environment.withVariables({ A: v.integer().default(0).formerly('OLD'), B: v.integer().default(1).transform((n) => n * ${knobs.factor}) }) {
        ${[...SETTINGS, 'mixed'].map((name) => `${name}() { return 0; }`).join('\n')}
      }`,
  };
}

const FIXED = {
  'package.json': { type: 'module' },
  '.gitignore': 'node_modules',
  'src/environments/mixins/mixin.js':
    'export const mixin = (Base, value) => class Mixed extends Base { mixed() { return value; } };',
  'src/environments/registry.js': `${Object.keys(LABELS)
    .map((name) => `import { ${name} } from './${name}.js';`)
    .join('\n')}
    export const registry = { environments: { Development, Test, Production, ProductionEu }, users: { SamDevelopment } };`,
  'src/environments/index.js':
    "import { bindEnvironment } from 'objectified-environments';\nimport { registry } from './registry.js';\nbindEnvironment(registry);",
  'values.js': `import { createEnvironment } from 'objectified-environments';\nimport { registry } from './src/environments/registry.js';
    const values = ${JSON.stringify(Object.keys(LABELS))}.flatMap((Class) => {
      const instance = createEnvironment(registry, { name: Class.replace('Sam', ''), user: Class.startsWith('Sam') ? 'sam' : null });
      return ${JSON.stringify(SETTINGS)}.map((name) => [Class + ' ' + name, String(instance[name]())]);
    });
    console.log(JSON.stringify(Object.fromEntries(values)));`,
};

test('each setting whose real value differs between two revisions is listed for that environment', () => {
  const edits = fc.array(
    fc.constantFrom(...Object.keys(KNOBS), ...Array(3).fill(Object.keys(KNOBS).slice(-7)).flat()),
    { minLength: 1, maxLength: 4 },
  );
  const draws = fc.sample(fc.tuple(fc.record(KNOBS), fc.record(KNOBS), edits), {
    seed: 40,
    numRuns: Number(process.env.DRAWS ?? 40),
  });
  const root = project(FIXED);
  const valuesWith = (knobs) => JSON.parse(succeeded(node(write(root, filesOf(knobs)), ['values.js'])));
  const counts = { differing: 0, listed: 0, all: 0 };
  for (const [knobs, others, edited] of draws) {
    const before = valuesWith(knobs);
    commitAll(root);
    const changed = Object.fromEntries(edited.map((name) => [name, others[name]]));
    const after = valuesWith({ ...knobs, ...changed });
    const { changes } = JSON.parse(succeeded(objenv(root, 'diff --base main --json')));
    const isListed = (key) => {
      const [Class, name] = key.split(' ');
      const labels = [LABELS[Class], Class.replace('Sam', '').toLowerCase()];
      return changes.some((row) => row.name === name && row.environments.some((label) => labels.includes(label)));
    };
    const differing = Object.keys(after).filter((key) => before[key] !== after[key]);
    expect({ changed, missed: differing.filter((key) => !isListed(key)) }).toEqual({ changed, missed: [] });
    counts.differing += differing.length;
    counts.listed += Object.keys(after).filter(isListed).length;
    counts.all += Object.keys(after).length;
  }
  // Listing everything would miss nothing too.
  expect([counts.differing > draws.length, counts.listed < counts.all / 3]).toEqual([true, true]);
}, 600_000);
