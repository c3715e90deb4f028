import fc from 'fast-check';
import envFiles from '../../../cases/env-files.json';
import fieldValues from '../../../cases/field-values.json';
import isolation from '../../../cases/isolation.json';
import productionValues from '../../../cases/production-values.json';
import toolWrittenFiles from '../../../cases/tool-written-files.json';
import values from '../../../cases/values.json';
import { CLI, nodeInBackground, project } from '../../../support/project';
import { shop } from '../../../support/shop';

const PROBE = `process.emitWarning = () => {};
Promise.resolve().then(() => require('./src/environments').objenv).then(
  ({ vars, constructor }) => console.log(JSON.stringify({ class: constructor.name, values: { ...vars }, masks: vars })),
  (error) => { console.error(error.message); process.exit(1); },
);`;

/** What the app saw, or the variables of the report. */
async function verdictOf(root, parameters, env) {
  const { status, stdout, stderr } = await nodeInBackground(root, parameters, env);
  if (status === 0) return JSON.parse(stdout);
  expect(stderr).toMatch(/variables? to fix/);
  return { refused: stderr.match(/^(?:Missing|Invalid|Forbidden)$|^ {2}\w+(?=: )/gm) };
}

function bothWays(root, env) {
  return Promise.all([verdictOf(root, ['probe.js'], env), verdictOf(root, [CLI, 'run', 'node', 'probe.js'], env)]);
}

async function expectTransparent(root, env) {
  const [direct, underRun] = await bothWays(root, env);
  expect(underRun).toEqual(direct);
  return direct;
}

function appWith(declarations, { statics = '', options = {}, files = {} }) {
  const listed = Object.entries(declarations).map(([name, code]) => `${JSON.stringify(name)}: ${code}`);
  return project({
    'probe.js': PROBE,
    'src/environments/index.js': `const { Environment, v } = require('objectified-environments');
      class Production extends Environment.withVariables({ ${listed.join(',\n')} }) { ${statics} }
      exports.objenv = require('objectified-environments/stores').loadEnvironment({ environments: { Production } }, ${JSON.stringify(options)});`,
    ...files,
  });
}

const PRODUCTION = { APP_ENV: 'production' };

describe('run changes nothing in the cases', () => {
  test.each(isolation.cases.filter(({ command, fromElsewhere }) => !command && !fromElsewhere))(
    '$why',
    async ({ files, options, process: env, refuses }) => {
      const direct = await expectTransparent(shop({ '.git/': '', ...files, 'probe.js': PROBE }, options), env);
      expect('refused' in direct).toBe(!!refuses);
    },
  );

  test.each([...envFiles.cases, ...toolWrittenFiles.cases].filter((given) => given.values))(
    '$why',
    async ({ text, values: expected }) => {
      const declarations = Object.fromEntries(
        Object.keys(expected).map((name) => [name, 'v.string().allowEmpty().verbatim()']),
      );
      const direct = await expectTransparent(
        appWith(declarations, { files: { '.env.production': text }, statics: 'static strict = false;' }),
        PRODUCTION,
      );
      expect(direct.values).toEqual(expected);
    },
  );

  /** Each string is the value of a variable of its own. They come from a store, so `run` has to pass all of them on. */
  function storing(pairs, statics = '') {
    const stored = Object.fromEntries(pairs.map(([, text], index) => [`N${index}`, text]));
    return appWith(Object.fromEntries(pairs.map(([type], index) => [`N${index}`, type])), {
      statics: `${statics} static isolated = true; static secretStores = () => [{ name: 'memory', load: async () => (${JSON.stringify(stored)}) }];`,
    });
  }

  test('of values that each type accepts and refuses', async () => {
    const cases = [...values.cases, ...fieldValues.cases];
    const accepted = cases.flatMap(({ type, accept }) => accept.map(([text]) => [type, text]));
    const refused = cases.flatMap(({ type, refuse }) => refuse.map((text) => [type, text]));
    expect(await expectTransparent(storing(accepted, 'static strict = false;'), PRODUCTION)).toHaveProperty('values');
    expect(await expectTransparent(storing(refused), PRODUCTION)).toHaveProperty('refused');
  });

  test.each([
    ['quiet', true, 'values'],
    ['warns', false, 'values'],
    ['warns', true, 'refused'],
  ])("of production's values that are marked %s, with strict = %s", async (kind, isStrict, verdict) => {
    const pairs = productionValues.cases
      .filter((given) => given.expect === kind)
      .flatMap(({ type, texts }) => texts.map((text) => [type, text]));
    expect(await expectTransparent(storing(pairs, `static strict = ${isStrict};`), PRODUCTION)).toHaveProperty(verdict);
  });
});

const DECLARATIONS = [
  'v.string().optional()',
  'v.string().secret().optional()',
  "v.string().secret().formerly('OLD_NAME').optional()",
  "v.string().default('plain default')",
  'v.string().transform((text) => `<${text}>`).optional()',
  "v.string().default('early').transform((text) => `<${text}>`)",
  "v.string().transform((text) => `<${text}>`).default('late')",
  'v.string().transform((text) => text.length).default(1000).exported()',
  "v.string().deprecated('Drop it.').default('old default')",
  'v.string()',
];
const TEXTS = [
  'Zq8vN2mR7tLp4WxK',
  'two words',
  '',
  '${user}',
  'encrypted:no-ciphertext-but-long-enough',
  'a # b',
  'x://a:7tLp4WxKq8@db',
];

const keysOf = (name) => [name, name, `${name}_PRODUCTION`, `${name}_FILE`, `OLD_${name}`];
const place = (texts) =>
  fc.dictionary(fc.constantFrom(...keysOf('A'), ...keysOf('B')), fc.constantFrom(...texts), { maxKeys: 3 });
// In a file or the process, a long "encrypted:" value is a ciphertext.
const plainPlace = place(TEXTS.filter((text) => !text.startsWith('encrypted:')));

const draw = fc.record({
  types: fc.tuple(fc.constantFrom(...DECLARATIONS), fc.constantFrom(...DECLARATIONS)),
  strict: fc.boolean(),
  isolated: fc.boolean(),
  keyAlias: fc.boolean(),
  shared: plainPlace,
  own: plainPlace,
  process: plainPlace,
  store: place(TEXTS),
});

function withPointers(drawn) {
  const pointed = ([key, text]) => [key, key.endsWith('_FILE') && text ? 'secret.txt' : text];
  return Object.fromEntries(Object.entries(drawn).map(pointed));
}

const asEnvFile = (drawn) =>
  Object.entries(withPointers(drawn))
    .map(([key, text]) => `${key}='${text}'\n`)
    .join('');

test('run changes nothing in seeded draws', async () => {
  const verdicts = { values: 0, refused: 0 };
  for (const drawn of fc.sample(draw, { seed: 30, numRuns: Number(process.env.DRAWS ?? 60) })) {
    const [A, B] = ['A', 'B'].map((name, index) => drawn.types[index].replace('NAME', name));
    const root = appWith(
      { A, B },
      {
        statics: `static strict = ${drawn.strict}; static isolated = ${drawn.isolated};
          static secretStores = () => [{ name: 'memory', load: async () => (${JSON.stringify(drawn.store)}) }];`,
        options: { keyAlias: drawn.keyAlias },
        files: {
          '.env': asEnvFile(drawn.shared),
          '.env.production': asEnvFile(drawn.own),
          'secret.txt': 'R7tLp4WxKZq8\n',
        },
      },
    );
    const [direct, underRun] = await bothWays(root, { ...withPointers(drawn.process), ...PRODUCTION });
    verdicts['refused' in direct ? 'refused' : 'values']++;
    expect({ drawn, ...underRun }).toEqual({ drawn, ...direct });
  }
  expect(Math.min(verdicts.values, verdicts.refused)).toBeGreaterThan(5);
}, 600_000);
