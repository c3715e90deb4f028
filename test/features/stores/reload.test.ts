import { renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bindEnvironment, createEnvironment, Environment, v } from 'objectified-environments';
import {
  loadEnvironment,
  reloadVariables,
  renamed,
  SecretStoreError,
  watchVariables,
} from 'objectified-environments/stores';
import { overrideVariables } from 'objectified-environments/testing';
import { exposed } from '../../support/errors';
import { folder, write } from '../../support/files';
import { app, appEnvironment, node, objenv, project, succeeded } from '../../support/project';

function memoryStore(values) {
  const store = {
    name: 'memory',
    values,
    requests: [],
    async load({ names }) {
      store.requests.push(names);
      await sleep(1);
      if (!store.values) throw new SecretStoreError('memory', 'it is down.');
      return { ...store.values };
    },
  };
  return store;
}

function load(stores, declarations, options = {}) {
  class Production extends Environment.withVariables(declarations) {
    static strict = true;
    static secretStores = jest.fn(() => stores);
    copied = Object.values(this.vars).join();
    login() {
      return `${this.vars.USER}:${this.vars.LOGIN}`;
    }
  }
  return loadEnvironment({ environments: { Production } }, { name: 'production', source: {}, ...options });
}

async function started() {
  const store = memoryStore({ USER: 'one', LOGIN: 'hunter-1' });
  const declarations = { USER: v.string(), LOGIN: v.string().secret().exported(), N: v.port().optional().exported() };
  return { store, bound: await load([store], declarations) };
}

async function until(test) {
  while (!test()) await sleep(2);
}

describe('reloadVariables', () => {
  test('swaps vars whole, for settings and the process too', async () => {
    const { store, bound } = await started();
    const before = bound.vars;
    expect([await reloadVariables(), bound.vars === before]).toEqual([[], true]);
    store.values = { USER: 'two', LOGIN: 'hunter-2', N: '1' };
    expect(await reloadVariables()).toEqual(['USER', 'LOGIN', 'N']);
    expect([bound.login(), before.LOGIN, process.env.LOGIN, process.env.N]).toEqual([
      'two:hunter-2',
      'hunter-1',
      'hunter-2',
      '1',
    ]);
    delete store.values.N;
    expect([await reloadVariables(), process.env.N]).toEqual([['N'], undefined]);
    expect(exposed(bound)).not.toContain('hunter');
    expect(bound.constructor.secretStores).toHaveBeenCalledTimes(1);
  });

  test.each([
    [undefined, /it is down/],
    [{ USER: 'two', LOGIN: 'hunter-2', N: 'x' }, /Invalid\s+N/],
    [{ USER: 'two', LOGIN: 'changeme' }, /placeholder/],
  ])('changes nothing when the store has %j', async (values, message) => {
    const { store, bound } = await started();
    store.values = values;
    await expect(reloadVariables()).rejects.toThrow(message);
    expect([bound.login(), process.env.LOGIN]).toEqual(['one:hunter-1', 'hunter-1']);
  });

  test('calls that overlap share one load', async () => {
    const { store } = await started();
    store.values.USER = 'two';
    expect(await Promise.all([reloadVariables(), reloadVariables()])).toEqual([['USER'], ['USER']]);
    expect(store.requests).toHaveLength(2);
  });

  test("a test's override stays on top, and its end does not undo the reload", async () => {
    const { store, bound } = await started();
    const override = overrideVariables({ USER: 'tester' });
    store.values = { USER: 'two', LOGIN: 'hunter-2' };
    await reloadVariables();
    expect(bound.login()).toBe('tester:hunter-2');
    override.restore();
    expect(bound.login()).toBe('two:hunter-2');
  });

  test('follows files, and a link that Kubernetes swaps, but keeps the class', async () => {
    const root = folder({ '.env': 'A=1', 'mount/..1/B': 'one', 'mount/..2/B': 'two' });
    symlinkSync('..1', join(root, 'mount/..data'));
    symlinkSync('..data/B', join(root, 'mount/B'));
    const Development = Environment.withVariables({ A: v.integer().exported(), B: v.string() });
    const options = { source: {}, directory: root, secretsDirectory: join(root, 'mount') };
    const unbound = createEnvironment({ environments: { Development } }, options);
    write(root, { '.env': 'A=2\nAPP_ENV=other' });
    symlinkSync('..2', join(root, 'mount/..next'));
    renameSync(join(root, 'mount/..next'), join(root, 'mount/..data'));
    expect([await reloadVariables(unbound), { ...unbound.vars }, process.env.A]).toEqual([
      ['A', 'B'],
      { A: 2, B: 'two' },
      undefined,
    ]);
  });

  test('needs an instance that was started', async () => {
    await expect(reloadVariables()).rejects.toThrow(/No environment is bound/);
    await expect(reloadVariables(new Environment())).rejects.toThrow(/bindEnvironment/);
  });
});

describe('watchVariables', () => {
  test('reports an outage once, and each change, whichever reload brought it', async () => {
    const { store, bound } = await started();
    const events = [];
    const watcher = watchVariables({
      every: '2ms',
      onChange: (names) => events.push(names),
      onError: ({ code }) => events.push(code),
    });
    const ticks = (count, start = store.requests.length) => until(() => store.requests.length > start + count);
    for (const values of [undefined, { USER: 'two', LOGIN: 'hunter-1' }, undefined, { USER: 'two' }]) {
      store.values = values;
      await ticks(3);
    }
    store.values = { USER: 'two', LOGIN: 'hunter-2' };
    await reloadVariables().catch(() => undefined);
    await ticks(3);
    watcher[Symbol.dispose]();
    const failed = 'OBJENV_SECRET_STORE';
    expect(events).toEqual([failed, ['USER'], failed, 'OBJENV_INVALID_VARIABLES', ['LOGIN']]);
    expect(bound.login()).toBe('two:hunter-2');
    await reloadVariables();
    const asked = store.requests.length;
    await sleep(30);
    expect(store.requests).toHaveLength(asked);
  });

  test('without onError a failure is a process warning, as is a throw of a callback', async () => {
    const emitted = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
    const { store, bound } = await started();
    const watcher = watchVariables({ every: 2, onChange: () => Promise.reject(new Error(`no ${bound.vars.LOGIN}`)) });
    store.values = undefined;
    await until(() => emitted.mock.calls.length);
    store.values = { USER: 'one', LOGIN: 'hunter-2' };
    await until(() => emitted.mock.calls.length > 1);
    watcher.stop();
    expect(emitted.mock.calls.map(([message]) => message)).toEqual([
      'The variables keep their old values. memory: it is down.',
      'A callback of watchVariables() threw: no [secret]',
    ]);
  });

  test.each([{}, { every: '5' }, { every: 0 }, { every: '30d' }, { every: 1, onchange() {} }])(
    'refuses %j',
    (options) => {
      bindEnvironment({ environments: { Test: Environment } }, { name: 'test' });
      expect(() => watchVariables(options)).toThrow(/watchVariables\(\)/);
    },
  );

  test('never keeps the process alive', () => {
    const script = `const { bindEnvironment, Environment } = require('objectified-environments');
      bindEnvironment({ environments: { Development: Environment } });
      require('objectified-environments/stores').watchVariables({ every: 1 });`;
    expect(node(project(), ['-e', script]).status).toBe(0);
  });
});

describe('which keys a store is asked for', () => {
  const declarations = { USER: v.string(), LOGIN: v.string(), PORT: v.port().default(1) };

  test('renamed() asks for its own alone', async () => {
    const [table, lower, idle] = [{ username: 'one' }, { 'app-login': 'hunter-1' }, {}].map(memoryStore);
    const stores = [
      renamed(table, { USER: 'username' }),
      renamed(
        renamed(lower, (name) => `app-${name}`),
        (name) => (name === 'PORT' ? undefined : name.toLowerCase()),
      ),
      renamed(idle, { OTHER: 'other' }),
    ];
    expect((await load(stores, declarations)).login()).toBe('one:hunter-1');
    expect([table, lower, idle].map(({ requests }) => requests)).toEqual([
      [['username']],
      [['app-user', 'app-login']],
      [],
    ]);
  });

  test.each([
    [{ username: 'one' }, /LOGIN: expected text\.\s+Asked for it: memory \(as password\)\./],
    [{ username: 'one', password: 'x', port: 'x' }, /PORT: .*from memory \(as port\)/],
    [undefined, /^memory: it is down\. It was asked for USER as username, LOGIN as password/],
  ])('with %j an error gives both names', async (values, message) => {
    const store = renamed(memoryStore(values), { USER: 'username', LOGIN: 'password', PORT: 'port' });
    await expect(load([store], declarations)).rejects.toThrow(message);
  });

  test('an alias and a former name are asked for too, where they could win', async () => {
    jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
    const store = memoryStore({ USER_PRODUCTION: 'aliased', OLD: 'former' });
    const options = { keyAlias: true, source: { USER: 'plain', LOGIN: '' } };
    const bound = await load(
      [store],
      { USER: v.string().formerly('UNASKED'), LOGIN: v.string().formerly('OLD') },
      options,
    );
    expect([bound.login(), store.requests]).toEqual([
      'aliased:former',
      [['USER_PRODUCTION', 'LOGIN_PRODUCTION', 'OLD_PRODUCTION', 'OLD']],
    ]);
  });

  test('show gives both names, and the command evaluates once', () => {
    const source = appEnvironment(
      "USER_NAME: v.string(), N: v.string().transform((text) => appendFileSync('calls', text))",
      "static secretStores = () => [renamed({ name: 'rds', load: async () => ({ username: 'x' }) }, { USER_NAME: 'username' })];",
    );
    const imports =
      "import { appendFileSync } from 'node:fs'; import { renamed } from 'objectified-environments/stores';\n";
    const root = app({ 'AppEnvironment.ts': imports + source }, { '.env': 'N=1' });
    expect(succeeded(objenv(root, 'show'))).toMatch(/USER_NAME +\[secret\] +rds \(as username\)/);
    expect(succeeded(node(root, ['-p', "fs.readFileSync('calls', 'utf8')"]))).toBe('1\n');
  });
});

describe('a value that has gone from its store', () => {
  async function loaded(declaration, files) {
    const store = memoryStore({ A: 'stored' });
    class Development extends Environment.withVariables({ A: declaration }) {
      static secretStores = () => [store];
    }
    const environment = await loadEnvironment(
      { environments: { Development } },
      { source: {}, directory: folder(files) },
    );
    store.values = {};
    return environment;
  }

  test.each([
    [v.string(), { '.env': 'A=laptop' }, /fall back to \S*\.env:1/],
    [v.string().secret().default('laptop'), {}, /fall back to its default/],
  ])('fails the reload, in case %#', async (declaration, files, message) => {
    const environment = await loaded(declaration, files);
    await expect(reloadVariables(environment)).rejects.toThrow(message);
    expect(environment.vars.A).toBe('stored');
  });

  test('may leave a plain setting to its default', async () => {
    expect(await reloadVariables(await loaded(v.string().default('info'), {}))).toEqual(['A']);
  });
});

describe('under objenv run', () => {
  const watching = (options, change) =>
    project({
      'store.json': { A: 'first' },
      '.env': 'A=laptop\nB=first',
      'src/environments/index.js': `const { bindEnvironment, Environment, v } = require('objectified-environments');
        class Development extends Environment.withVariables({ A: v.string(), B: v.string() }) {
          static secretStores = () => [{ name: 'file', load: async () => JSON.parse(require('fs').readFileSync('store.json')) }];
        }
        exports.objenv = bindEnvironment({ environments: { Development } }, ${options});`,
      'main.js': `const { objenv } = require('./src/environments');
        const done = (what) => { console.log(String(what), objenv.vars.A, objenv.vars.B); process.exit(); };
        require('objectified-environments/stores').watchVariables({ every: 10, onChange: done, onError: done });
        require('fs').writeFileSync('store.json', '${JSON.stringify(change)}');
        require('fs').appendFileSync('.env', '\\nB=second');
        setTimeout(() => done('nothing'), 20000);`,
    });

  test('watchVariables follows the store and the files', () => {
    expect(objenv(watching('{}', { A: 'second' }), 'run -- node main.js').output).toBe('A,B second second\n');
  });

  test('a secret that has gone fails the reload there too', () => {
    expect(objenv(watching('{}', {}), 'run -- node main.js').output).toMatch(
      /no longer in its store[^]* first first\n$/,
    );
  });

  test('an exported secret keeps its new value, and leaves the process when it leaves the store', () => {
    const root = project({
      'store.json': { A: 'first' },
      'src/environments/index.js': `const { bindEnvironment, Environment, v } = require('objectified-environments');
        class Development extends Environment.withVariables({ A: v.string().optional().exported() }) {
          static secretStores = () => [{ name: 'file', load: async () => JSON.parse(require('fs').readFileSync('store.json')) }];
        }
        exports.objenv = bindEnvironment({ environments: { Development } });`,
      'main.mjs': `import { writeFileSync } from 'node:fs';
        import { reloadVariables } from 'objectified-environments/stores';
        import { objenv } from './src/environments/index.js';
        for (const A of ['second', 'second', 'second', undefined, undefined]) {
          writeFileSync('store.json', JSON.stringify({ A }));
          await reloadVariables();
          console.log(objenv.vars.A, process.env.A);
        }`,
    });
    expect(objenv(root, 'run -- node main.mjs').output).toBe(
      'second second\n'.repeat(3) + 'undefined undefined\n'.repeat(2),
    );
  });

  const stored = (declarations, store, files) =>
    project({
      'store.json': store,
      'src/environments/index.mjs': `import { readFileSync } from 'node:fs';
        import { Environment, v } from 'objectified-environments';
        import { loadEnvironment } from 'objectified-environments/stores';
        class Development extends Environment.withVariables({ ${declarations} }) {
          static secretStores = () => [{ name: 'file', load: async () => JSON.parse(readFileSync('store.json')) }];
        }
        export const objenv = await loadEnvironment({ environments: { Development } });`,
      'show.mjs': "import { objenv } from './src/environments/index.mjs'; console.log(objenv.vars.A, objenv.vars.B);",
      ...files,
    });

  test('a default is no change, and a child gets all that has changed', () => {
    const main = `import { execSync } from 'node:child_process';
      import { writeFileSync } from 'node:fs';
      import { reloadVariables } from 'objectified-environments/stores';
      import './src/environments/index.mjs';
      console.log(await reloadVariables());
      writeFileSync('store.json', '{ "A": "new", "B": "new" }');
      console.log(await reloadVariables(), String(execSync('node show.mjs')).trim());`;
    const declarations = 'A: v.string().exported(), B: v.string(), PORT: v.port().default(3000)';
    const root = stored(declarations, { A: 'old', B: 'old' }, { 'main.mjs': main });
    expect(objenv(root, 'run -- node main.mjs').output).toBe("[]\n[ 'A', 'B' ] new new\n");
  });

  test('a command with another group asks the store for it, unless the stores were turned off', () => {
    const declarations = "A: v.string().group('a').default('x'), B: v.string().group('b').default('x')";
    const root = stored(declarations, { A: 'stored', B: 'stored' });
    const run = (flags) => objenv(root, `run ${flags} -- env OBJENV_GROUPS=a,b node show.mjs`).output;
    expect(run('--groups a')).toBe('stored stored\n');
    expect(run('--groups a --no-stores')).toBe('x x\n');
  });

  test('it warns at once if the command may not ask the store', () => {
    const root = watching('{ stores: !process.env.OBJENV_STORES }', { A: 'second' });
    expect(objenv(root, 'run -- node main.js')).toMatchObject({
      stdout: 'B first second\n',
      stderr: expect.stringContaining('watchVariables() cannot follow A'),
    });
  });
});
