import { inspect } from 'node:util';
import { bindEnvironment, createEnvironment, currentEnvironment, Environment, v } from 'objectified-environments';
import { loadEnvironment, SecretStoreError } from 'objectified-environments/stores';
import { exposed } from '../../support/errors';
import { folder } from '../../support/files';

const text = v.string().optional();
const holding = (name, values) => ({ name, load: jest.fn(async () => values) });
const hanging = (name) => ({ name, load: jest.fn(() => new Promise(() => undefined)) });

function registryWith(secretStores, declarations = { A: text }) {
  class Production extends Environment.withVariables(declarations) {
    static secretStores = secretStores;
  }
  return { environments: { Production, Development: Environment } };
}
const load = (stores, declarations = undefined, options = {}) =>
  loadEnvironment(
    registryWith(() => stores, declarations),
    { name: 'production', source: {}, ...options },
  );

test('stores rank below the process and the secrets directory, and above the files', async () => {
  const all = (value) => ({ PROCESS: value, MOUNTED: value, FIRST: value, SECOND: value });
  const [first, second] = [
    holding('first', { ...all('first'), SECOND: undefined }),
    holding('second', all('${FIRST}')),
  ];
  const declarations = {
    ...all(text.verbatim()),
    FILE: text,
    BLANK: text,
    POINTED: text.secret(),
    IDLE: text.group('worker'),
    OTHERS: v.ignored(),
  };
  const directory = folder({
    '.env.production': 'SECOND=file\nFILE=<${FIRST}>',
    'secrets/mounted': 'mounted',
    pointed: 'Zq8vN2mR',
  });
  const source = { PROCESS: 'process', BLANK: '', POINTED_FILE: `${directory}/pointed` };
  const bound = await load([first, second], declarations, {
    source,
    directory,
    secretsDirectory: `${directory}/secrets`,
  });

  expect(bound).toBe(currentEnvironment());
  expect({ ...bound.vars }).toEqual({
    PROCESS: 'process',
    MOUNTED: 'mounted',
    FIRST: 'first',
    SECOND: '${FIRST}',
    FILE: '<first>',
    POINTED: 'Zq8vN2mR',
  });
  expect(bound.vars.toJSON()).toMatchObject({ PROCESS: 'process', FIRST: '[secret]', FILE: '<[secret]>' });
  expect(inspect(bound.vars, { customInspect: false })).not.toContain("'first'");
  for (const store of [first, second])
    expect(store.load.mock.calls).toEqual([[{ names: ['FIRST', 'SECOND', 'FILE'], signal: expect.any(AbortSignal) }]]);
});

test('secretStores() gets the context, and is not called when no name is left or another class is chosen', async () => {
  const secretStores = jest.fn(async ({ name }) => [holding('store', { A: name })]);
  const registry = registryWith(secretStores);
  await loadEnvironment(registry, { source: { APP_ENV: 'production', A: 'set' } });
  await loadEnvironment(registry, { source: {} });
  expect(secretStores).not.toHaveBeenCalled();
  expect((await loadEnvironment(registry, { source: { APP_ENV: 'production' } })).vars.A).toBe('production');
});

test('the report says which stores were asked, and echoes no value of theirs', async () => {
  const error = await load([holding('one', { B: 'hunter2' }), holding('two', {})], {
    A: v.string(),
    B: v.port(),
  }).catch((thrown) => thrown);
  expect(error.message).toMatch(/A: expected text\.\s+Asked for it: one, two\.[^]*The value from one is not valid/);
  expect(exposed(error)).not.toContain('hunter2');
});

test.each([
  ['throws', () => Promise.reject(new Error('hunter2', { cause: 'hunter2' })), /bad: its load\(\) threw/],
  ['throws its own error', () => Promise.reject(new SecretStoreError('bad', 'log in.')), /^bad: log in\.$/],
  ['gives a Map', async () => new Map([['A', 'hunter2']]), /plain object/],
  ['gives no text', async () => ({ A: ['hunter2'] }), /value for A is not text/],
  ['gives too much', async () => ({ A: 'hunter2'.repeat(1 << 18) }), /limit of 1 MiB/],
])('a store that %s stops the others, and the earlier bind stays', async (_, failing, message) => {
  const earlier = bindEnvironment({ environments: { Test: Environment } });
  const slow = hanging('slow');
  const options = { directory: folder({ '.env': 'A=weaker' }), validate: 'lazy' };
  const error = await load([slow, { name: 'bad', load: failing }], undefined, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(SecretStoreError);
  expect(error).toMatchObject({ code: 'OBJENV_SECRET_STORE', store: 'bad', message: expect.stringMatching(message) });
  expect(exposed(error)).not.toContain('hunter2');
  expect([slow.load.mock.calls[0][0].signal.aborted, currentEnvironment()]).toEqual([true, earlier]);
});

test('the deadline holds for a store that ignores its signal, and for secretStores() itself', async () => {
  await expect(load([holding('quick', {}), hanging('slow')], undefined, { timeout: 20 })).rejects.toThrow(
    /^slow: there was no answer within 20 ms/,
  );
  await expect(load(new Promise(() => undefined), undefined, { timeout: 20 })).rejects.toThrow(
    /^Production\.secretStores\(\): there was no answer/,
  );
});

test.each([
  [() => load({}), /must return an array of stores/],
  [() => load([], undefined, { timeout: '5s' }), /timeout option must be/],
  [() => load([], undefined, { source: { OBJENV_STORES: 'no' } }), /must be on or off/],
  [() => load(import('an-absent-sdk')), /Cannot find module 'an-absent-sdk'.*Install it/],
  [
    () => load(Promise.resolve('{"a":hunter2}').then((text) => JSON.parse(text))),
    /^(?!.*hunter).*it threw at .*load\.test\.ts.*withheld/,
  ],
])('a mistake is named %#', (start, message) => expect(start()).rejects.toThrow(message));

describe.each([bindEnvironment, createEnvironment, loadEnvironment])('%p', (start) => {
  const store = holding('store', { A: 'stored' });
  const registry = registryWith(() => [store]);

  test.each([{ stores: false, source: {} }, { source: { OBJENV_STORES: 'off' } }])(
    'leaves the stores out with %j',
    async (options) => {
      expect((await start(registry, { name: 'production', ...options })).vars.A).toBeUndefined();
      expect(store.load).not.toHaveBeenCalled();
    },
  );
});

test.each([bindEnvironment, createEnvironment])('%p refuses a class that has stores', (start) => {
  expect(() =>
    start(
      registryWith(() => []),
      { name: 'production' },
    ),
  ).toThrow(/Production has secret stores.*loadEnvironment/);
});

test("a blank in a store that hides a file's value is warned of", async () => {
  class Development extends Environment.withVariables({ A: v.string().optional() }) {
    static secretStores = () => [{ name: 'memory', load: async () => ({ A: '' }) }];
  }
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  await loadEnvironment({ environments: { Development } }, { source: {}, directory: folder({ '.env': 'A=a' }) });
  expect(warn.mock.calls.join()).toMatch(/A is blank, which hides its value in/);
  warn.mockRestore();
});
