import { version } from '../../../package.json';
import { CLI, node, objenv, project, succeeded } from '../../support/project';

function appWith(declarations, { statics = '', bind = 'loadEnvironment', ...files } = {}) {
  return project({
    '.git/': '',
    'store.json': { A: 'first-value' },
    'src/environments/index.js': `const { bindEnvironment, Environment, v } = require('objectified-environments');
      const { loadEnvironment } = require('objectified-environments/stores');
      const storeIn = (file) => () => [{ name: file, load: async () => JSON.parse(require('fs').readFileSync(file)) }];
      class App extends Environment.withVariables(${declarations}) {}
      class Development extends App { static secretStores = storeIn('store.json'); }
      class Production extends App { static secretStores = storeIn('production.json'); ${statics} }
      exports.ready = ${bind}({ environments: { Development, Production } });`,
    'show.js': "Promise.resolve(require('./src/environments').ready).then(({ vars }) => console.log(vars.A));",
    ...files,
  });
}

const EXPORTED = '{ A: v.string().exported() }';
const SPAWNS = {
  'a cluster worker': "require('cluster').fork({ CHILD: 1 })",
  'a thread': "new (require('worker_threads').Worker)(__filename, { env: { ...process.env, CHILD: 1 } })",
  'a child': "require('child_process').fork(__filename, { env: { ...process.env, CHILD: 1 } })",
};

describe.each([
  ['by itself', [], EXPORTED],
  ['under run', [CLI, 'run', 'node'], '{ A: v.string() }'],
])('%s', (_, lead, declarations) => {
  test.each(Object.keys(SPAWNS))('%s that starts after a rotation follows the next one', (kind) => {
    const main = `const rotate = (A) => {
        require('fs').writeFileSync('store.json', JSON.stringify({ A }));
        return require('objectified-environments/stores').reloadVariables();
      };
      require('./src/environments').ready.then(async () => {
        if (!process.env.CHILD) return rotate('second-value').then(() => ${SPAWNS[kind]});
        console.log(objenv.vars.A, await rotate('third-value'), objenv.vars.A, process.env.A);
        process.disconnect?.();
      });`;
    const root = appWith(declarations, { 'main.js': main });
    expect(succeeded(node(root, [...lead, 'main.js']))).toBe("second-value [ 'A' ] third-value third-value\n");
  });
});

describe('a child of a process that has exported a value', () => {
  const parent = (env, child) => `require('./src/environments').ready.then(() =>
    require('child_process').spawnSync(process.execPath, ['${child}'], { stdio: 'inherit', env: { ...process.env, ...${JSON.stringify(env)} } }));`;
  const RELOAD = `require('./src/environments').ready.then(async () => {
    require('fs').writeFileSync('store.json', '{ "A": "second-value" }');
    console.log(await require('objectified-environments/stores').reloadVariables(), objenv.vars.A); });`;
  const outputOf = (env, child, more) =>
    node(appWith(EXPORTED, { 'main.js': parent(env, child), 'reload.js': RELOAD, ...more }), ['main.js']).output;

  test('keeps it if it may not ask the store', () => {
    expect(outputOf({ OBJENV_STORES: 'off' }, 'reload.js', { '.env': 'A=laptop' })).toBe('[] first-value\n');
  });

  test('keeps a value that was set in its place', () => {
    expect(outputOf({ A: 'own-value' }, 'reload.js')).toBe('[] own-value\n');
  });

  test('asks its own store in another environment, and takes nothing if it is isolated', () => {
    const asProduction = (more) => outputOf({ APP_ENV: 'production' }, 'show.js', more);
    expect(asProduction({ 'production.json': { A: 'live-value' } })).toBe('live-value\n');
    expect(asProduction({ 'production.json': {}, statics: 'static isolated = true;' })).toMatch(/Missing\s+A/);
  });
});

describe('run', () => {
  test("does not pass for another environment's stores", () => {
    const root = appWith('{ A: v.string().secret() }', { statics: 'static strict = true;', bind: 'bindEnvironment' });
    expect(objenv(root, 'run -- env APP_ENV=production node show.js')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('Production has secret stores'),
    });
  });

  test('refuses a NUL, and does not print its secret', () => {
    const { status, output } = objenv(
      appWith('{ A: v.string() }', { 'store.json': { A: 'hunter\0Zq8vN2mR' } }),
      'run -- echo ran',
    );
    expect([status, output]).toEqual([
      1,
      expect.stringMatching(/A: the value from store.json cannot be exported.\s+It has a NUL/),
    ]);
    expect(output).not.toMatch(/hunter|Zq8v/);
  });

  test("masks secrets in other code's errors", () => {
    const root = appWith('{ A: v.string() }', {
      'fault.js':
        "require('child_process').spawn = (_, __, { env }) => { throw Object.assign(new Error(), { code: env.A }); };",
    });
    expect(node(root, ['-r', './fault.js', CLI, 'run', 'true']).output).toMatch(
      /^error true cannot be run \(\[secret\]\)/,
    );
  });

  const many = (count, text) =>
    `Object.fromEntries(Array.from({ length: ${count} }, (_, index) => ['A_RATHER_LONG_NAME_NUMBER_' + index, v.string().default(${text})]))`;

  test('passes 6,000 defaults on as defaults', () => {
    const root = appWith(many(6000, "'x'"));
    const { variables } = JSON.parse(succeeded(objenv(root, ['run', 'node', CLI, 'show', '--json'])));
    expect(variables.filter(({ status }) => status === 'default')).toHaveLength(6000);
  });

  test.each([
    [
      many(1, "'x'.repeat(200_000)"),
      /A_RATHER_LONG_NAME_NUMBER_0 takes 196 KiB, and the system allows one variable 128 KiB/,
    ],
    [
      many(100, "'x'.repeat(100_000 + index)"),
      /more than the system allows. The largest is A_RATHER_LONG_NAME_NUMBER_99/,
    ],
  ])('names what is too large, in case %#', (declarations, message) => {
    expect(objenv(appWith(declarations), 'run true')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });

  test.each([
    '{"fingerprints":1}',
    '{"fingerprints":{}}',
    `{"version":"${version}","environment":"a","fingerprints":{},"stored":1}`,
  ])('the manifest %s is a clear error', (text) => {
    const { stderr } = node(appWith(EXPORTED), ['show.js'], { env: { OBJENV_RUN_SECRETS: text } });
    expect(stderr).toContain('OBJENV_RUN_SECRETS in the process is malformed');
  });
});
