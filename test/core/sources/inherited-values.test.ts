import { CLI, node, objenv, project, succeeded } from '../../support/project';

const SHOW = "require('./src/environments').objenv.then(({ vars }) => console.log(JSON.stringify({ ...vars })));";

function appWith(declarations, { development = '', staging = '', files = {} }) {
  return project({
    '.git/': '',
    'show.js': SHOW,
    'src/environments/index.js': `const { Environment, v } = require('objectified-environments');
      class App extends Environment.withVariables({ ${declarations} }) {}
      class Development extends App { ${development} }
      class Staging extends App { ${staging} }
      exports.objenv = require('objectified-environments/stores').loadEnvironment({ environments: { Development, Staging } });`,
    ...files,
  });
}

const storeOf = (values) =>
  `static secretStores = () => [{ name: 'memory', load: async () => (${JSON.stringify(values)}) }];`;
const shown = (root, words, options) => JSON.parse(succeeded(objenv(root, words, options)));

test('a reference that a file has quoted is not taken for an unresolved one', () => {
  const root = appWith('TOKEN_TEMPLATE: v.string()', {
    development: 'static strict = true;',
    files: { '.env': "TOKEN_TEMPLATE='${user}'" },
  });
  expect(objenv(root, 'run -- node show.js').output).toBe('{"TOKEN_TEMPLATE":"${user}"}\n');
});

test("a store's value is not decrypted", () => {
  const A = 'encrypted:with-a-key-that-only-the-app-has';
  expect(shown(appWith('A: v.string()', { development: storeOf({ A }) }), 'run -- node show.js')).toEqual({ A });
});

describe('under a run for another environment', () => {
  const root = appWith('A: v.string(), B: v.string()', {
    staging: `static isolated = false; ${storeOf({ A: 'stored' })}`,
    files: { '.env': 'A=laptop\nB=laptop' },
  });

  test.each([`node ${CLI} run -e staging -- node show.js`, 'env APP_ENV=staging node show.js'])(
    '%s asks its own stores',
    (command) => expect(shown(root, `run -- ${command}`)).toEqual({ A: 'stored', B: 'laptop' }),
  );

  test('unless the outer run has turned them off', () => {
    expect(shown(root, `run --no-stores -- node ${CLI} run -e staging -- node show.js`).A).toBe('laptop');
  });
});

test('the next child reads a secret file that has changed', () => {
  const root = appWith('A: v.string().secret()', { files: { secret: 'first' } });
  const twice = 'node show.js && echo second > secret && node show.js';
  expect(objenv(root, ['run', 'sh', '-c', twice], { env: { A_FILE: 'secret' } }).output).toBe(
    '{"A":"first"}\n{"A":"second"}\n',
  );
});

test.each([{}, { SECONDS: '' }])('with %j, a default after a transform is not transformed again', (env) => {
  const root = appWith('SECONDS: v.duration().transform((ms) => ms / 1000).default(30)', {});
  expect(objenv(root, 'run -- printenv SECONDS', { env }).stdout.trim()).toBe('');
  expect(shown(root, 'run -- node show.js', { env })).toEqual({ SECONDS: 30 });
  expect(shown(root, `run -- node ${CLI} run -- node show.js`, { env })).toEqual({ SECONDS: 30 });
  expect(shown(root, 'run -- env SECONDS=1m node show.js', { env })).toEqual({ SECONDS: 60 });
});

describe('the command, when the index file imports a package that makes an environment for itself', () => {
  const PACKAGE = `const { createEnvironment, Environment, v } = require('objectified-environments');
    class Development extends Environment.withVariables({ LEVEL: v.string().default('info') }) {}
    exports.level = createEnvironment({ environments: { Development } }).vars.LEVEL;`;

  test.each([
    ['node_modules/logger/index.js', 'logger', 'js'],
    ['node_modules/logger/index.js', 'logger', 'ts'],
    ['packages/logger/index.js', '../../packages/logger/index.js', 'js'],
  ])('in %s, as %s from a .%s file, checks the app', (path, specifier, extension) => {
    const root = project({
      [path]: PACKAGE,
      [path.replace('index.js', 'package.json')]: { name: 'logger' },
      [`src/environments/index.${extension}`]: `const { bindEnvironment, Environment, v } = require('objectified-environments');
        require('${specifier}').level.toUpperCase();
        bindEnvironment({ environments: { Development: Environment.withVariables({ DB: v.url() }) } });`,
    });
    expect(objenv(root, 'check')).toMatchObject({ status: 1, stdout: expect.stringMatching(/Missing\s+DB/) });
    expect(objenv(root, 'check', { env: { DB: 'x://db' } }).status).toBe(0);
  });

  test('still checks an app that a helper of another package starts', () => {
    const root = project({
      'node_modules/boot/package.json': { name: 'boot' },
      'node_modules/boot/index.js':
        "module.exports = (registry) => require('objectified-environments').bindEnvironment(registry);",
      'src/environments/index.js': `const { Environment, v } = require('objectified-environments');
        require('boot')({ environments: { Development: Environment.withVariables({ DB: v.url() }) } });`,
    });
    expect(objenv(root, 'check').stdout).toMatch(/Missing\s+DB/);
  });
});

test.each([
  ["{ envFiles: ['config/.env'] }", 'config/.env', 'A=', {}],
  ["{ directory: 'config' }", 'config/.env', 'A=', {}],
  ["{ secretsDirectory: 'config' }", 'config/A', '', {}],
  ['{}', 'config/A', '', { A_FILE: 'config/A' }],
])('after a change of folder, a reload with %s reads the same %s', (options, path, lead, env) => {
  const root = project({
    [path]: `${lead}first`,
    [`other/${path}`]: `${lead}other`,
    'main.js': `const { bindEnvironment, Environment, v } = require('objectified-environments');
      bindEnvironment({ environments: { Development: Environment.withVariables({ A: v.string().secret() }) } }, ${options});
      require('fs').writeFileSync('${path}', '${lead}second');
      process.chdir('other');
      require('objectified-environments/stores').reloadVariables().then(() => console.log(objenv.vars.A));`,
  });
  expect(node(root, ['main.js'], { env }).output).toBe('second\n');
});

test('a child does not convert a default of withDefaults twice', () => {
  const root = project({
    '.git/': '',
    'main.js': `const { bindEnvironment, Environment, v } = require('objectified-environments');
      const App = Environment.withVariables({ WAIT: v.integer().transform((seconds) => seconds * 1000).exported() });
      class Development extends App.withDefaults({ WAIT: 30000 }) {}
      console.log(bindEnvironment({ environments: { Development } }).vars.WAIT);
      if (!process.argv[2]) require('child_process').fork(__filename, ['child']);`,
  });
  expect(succeeded(node(root, ['main.js']))).toBe('30000\n30000\n');
});

test("a store's value keeps its mask", () => {
  const files = { 'log.js': "require('./src/environments').objenv.then(({ vars }) => console.log(vars));" };
  const root = appWith('A: v.string()', { development: storeOf({ A: 'Q7vLm2Xc9RtY' }), files });
  expect(succeeded(objenv(root, 'run -- node log.js'))).toMatch(/A: \W*secret/);
});
