import { setTimeout as sleep } from 'node:timers/promises';
import { closeResources } from 'objectified-environments';
import { node, project, succeeded } from '../../support/project';
import { bindResources, never } from '../../support/resources';

let closed;
beforeEach(() => (closed = []));
afterEach(() => closeResources().catch(() => undefined));
const close = ({ name }) => closed.push(name);

/** Each name is a resource, in this order. */
function bind(names, methods = {}, closers = {}) {
  const each = (make) => Object.fromEntries(names.split(' ').map((name) => [name, make(name)]));
  return bindResources({ ...each((name) => () => ({ name })), ...methods }, { ...each(() => close), ...closers });
}
const buildAll = (bound, names) => Promise.all(names.split(' ').map((name) => bound[name]()));

test.each(['a b c', 'c b a', 'b c a'])('the last listed closes first, when built as %s', async (order) => {
  await buildAll(bind('a b c'), order);
  await closeResources();
  expect(closed).toEqual(['c', 'b', 'a']);
});

test.each(['db worker', 'tunnel worker db'])(
  'one that called another closes before it, when built as %s',
  async (order) => {
    const bound = bind('db worker tunnel', {
      db() {
        return { name: 'db', through: this.tunnel() };
      },
    });
    await buildAll(bound, order);
    await closeResources();
    expect(closed).toEqual(['worker', 'db', 'tunnel']);
  },
);

test('each stays usable until its turn, and what is built meanwhile is closed too', async () => {
  let used;
  const bound = bind('db worker mail', {}, { worker: () => sleep(5).then(() => (used = [bound.db(), bound.mail()])) });
  const [db] = await buildAll(bound, 'db worker mail');
  await closeResources();
  expect([used[0] === db, closed]).toEqual([true, ['mail', 'mail', 'db']]);
});

test('a build that hangs holds up no other, is named once, and is closed when it ends', async () => {
  let finish;
  const bound = bind('db cache', { cache: () => new Promise((resolve) => (finish = resolve)) });
  void [bound.db(), bound.cache()];
  const closing = closeResources(bound, { timeout: 20 });
  expect(closed).toEqual(['db']);
  await expect(closing).rejects.toThrow('cache(): It was still being built after 20 ms.');
  await closeResources();
  finish({ name: 'cache' });
  await sleep(1);
  expect(closed).toEqual(['db', 'cache']);
});

test('a closer that hangs is named, and holds up neither the rest nor a later call', async () => {
  const bound = bind('db stuck', {}, { stuck: never });
  await buildAll(bound, 'db stuck');
  const patient = closeResources().catch(({ code }) => code);
  await expect(closeResources(undefined, { timeout: 20 })).rejects.toThrow('stuck(): Its closer had not ended');
  expect([closed, await patient]).toEqual([['db'], 'OBJENV_CLOSE_FAILED']);
  await closeResources();
});

test('a closer may call closeResources(), even after an await', async () => {
  const bound = bind(
    'db app',
    {},
    {
      app: (app) =>
        sleep(1)
          .then(closeResources)
          .then(() => close(app)),
    },
  );
  await buildAll(bound, 'db app');
  await closeResources(bound, { timeout: 5000 });
  expect(closed).toEqual(['db', 'app']);
});

test('resources whose closers build each other end the call', async () => {
  const bound = bind('a b', {}, { a: (a) => closed.push(a) < 21 && bound.b(), b: (b) => closed.push(b) && bound.a() });
  bound.a();
  await expect(closeResources()).rejects.toThrow(/a\(\): It is built again as soon as it is closed/);
});

test('a closer that calls its own resource gets the client that it is closing', async () => {
  const bound = bind('db', {}, { db: (db) => sleep(1).then(() => closed.push(bound.db() === db)) });
  bound.db();
  await closeResources();
  expect(closed).toEqual([true]);
});

test.each([
  [() => sleep(20), ['worker', 'db']],
  [never, ['db']],
])('a client waits a little for a build that has called it (%#)', async (wait, expected) => {
  const bound = bind('db worker', {
    async worker() {
      return { name: 'worker', db: this.db(), started: await wait() };
    },
  });
  void bound.worker();
  void closeResources().catch(() => undefined);
  while (!closed.includes('db')) await sleep(5);
  expect(closed).toEqual(expected);
  await closeResources(bound, { timeout: 1 }).catch(() => undefined);
});

test('only closes exactly those, and leaves a replacement open', async () => {
  const worker = function () {
    return { name: 'worker', db: this.db() };
  };
  const bound = bind('db worker', { worker }, { db: (db) => sleep(1).then(() => close(db)) });
  const built = bound.worker();
  await Promise.all([closeResources(bound, { only: ['db'] }), bound.db()]);
  await closeResources(undefined, { only: [] });
  expect([closed, bound.worker() === built, bound.db() === built.db]).toEqual([['db'], true, false]);
  await closeResources(undefined, { only: ['worker'] });
  expect(closed).toEqual(['db', 'worker']);
});

describe('two resources that hold one client', () => {
  const alias = function () {
    return this.pool();
  };

  test.each([{ pool: true }, { alias: true }, {}])('close it once, with %j', async (closers) => {
    bind('pool alias', { alias }, closers).alias();
    await closeResources();
    expect(closed).toEqual(['pool']);
  });

  test('only closes it for its owner, and not for a borrower', async () => {
    const bound = bind('pool alias', { alias });
    const first = bound.alias();
    await closeResources(bound, { only: ['alias'] });
    expect([closed.length, bound.alias() === first]).toEqual([0, true]);
    await closeResources(bound, { only: ['pool'] });
    expect([closed.length, bound.alias() === first]).toEqual([1, false]);
  });
});

test('with no environment, every bound instance closes, all the workers before any pool', async () => {
  const [first, second] = [bind('db worker'), bind('db worker')];
  for (const bound of [first, second]) await buildAll(bound, 'worker db');
  await closeResources(first, { only: ['worker'] });
  first.worker();
  await closeResources();
  expect(closed).toEqual(['worker', 'worker', 'worker', 'db', 'db']);
});

test.each([undefined, null])('the closer of %s is not called', async (result) => {
  await bind('none', { none: async () => result }).none();
  await expect(closeResources()).resolves.toBeUndefined();
});

test.each([
  [() => [{ only: ['db'] }], /the options second/],
  [() => ['db', { only: ['db'] }], /the options second/],
  [(bound) => [bound, 'db'], /takes an object of options/],
  [(bound) => [Promise.resolve(bound)], /Await the environment/],
  [(bound) => [bound, ['db']], /takes an object of options/],
  [(bound) => [bound, { onyl: ['db'] }], /Did you mean only/],
  [(bound) => [bound, { only: 'db' }], /list of names/],
  [() => [undefined, { only: ['pool'] }], /pool, which is no resource/],
  [(bound) => [bound, { timeout: '5s' }], /positive number/],
])('wrong arguments close nothing (%#)', async (given, message) => {
  const bound = bind('db');
  bound.db();
  await expect(closeResources(...given(bound))).rejects.toThrow(message);
  expect(closed).toEqual([]);
  await closeResources({ task: {} }, { id: 'a suite of Vitest', timeout: 1 });
  expect(closed).toEqual(['db']);
});

test.each([
  ['development', 'a a', 'closed 0\n'],
  ['development', 'a b', ''],
  ['production', 'a a', ''],
])('with NODE_ENV=%s, running the scripts %s again prints %j', (NODE_ENV, scripts, printed) => {
  const index = `const { bindEnvironment, defineResources, Environment } = require('objectified-environments');
class Development extends Environment {
  static { defineResources(this, { db: (run) => console.log('closed', run) }); }
  db() { return globalThis.run; }
}
const bind = () => bindEnvironment({ environments: { Development } }, { name: 'development' });
bind().db();
// Binding twice in one run is no edit.
if (globalThis.run) bind();`;
  const main = `process.argv.slice(2).forEach((name, run) => {
  globalThis.run = run;
  delete require.cache[require.resolve('./' + name + '.cjs')];
  require('./' + name + '.cjs');
});`;
  const cwd = project({ 'a.cjs': index, 'b.cjs': index, 'main.cjs': main });
  expect(succeeded(node(cwd, ['main.cjs', ...scripts.split(' ')], { env: { NODE_ENV } }))).toBe(printed);
});
