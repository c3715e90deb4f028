import { setTimeout as sleep } from 'node:timers/promises';
import { Environment, v } from 'objectified-environments';
import { loadEnvironment, reloadVariables, SecretStoreError, watchVariables } from 'objectified-environments/stores';
import { node, project, succeeded } from '../../support/project';

async function until(test) {
  while (!test()) await sleep(2);
}

async function started() {
  const store = {
    name: 'memory',
    loads: 0,
    answer: () => ({ A: 'first' }),
    load: async (request) => (store.loads++, store.answer(request)),
  };
  class Test extends Environment.withVariables({ A: v.string().exported() }) {
    static secretStores = () => [store];
  }
  const bound = await loadEnvironment({ environments: { Test } });
  return { store, bound, ticks: (from = store.loads) => until(() => store.loads > from + 3) };
}

test('each cause of one outage is reported once', async () => {
  const { store, ticks } = await started();
  const errors = [];
  using _watcher = watchVariables({ every: 2, onError: ({ message }) => errors.push(message.split(' (')[0]) });
  for (const problem of ['it cannot be reached', 'access is denied', 'it cannot be reached']) {
    store.answer = () => Promise.reject(new SecretStoreError('memory', `${problem} (request r${store.loads}).`));
    await ticks();
  }
  expect(errors).toEqual(['memory: it cannot be reached', 'memory: access is denied']);
});

test.each([false, true])('stop() aborts a hanging store, unless another caller waits for it: %s', async (isAwaited) => {
  const { store, bound } = await started();
  let request, answer;
  store.answer = (given) => new Promise((resolve) => ([request, answer] = [given, resolve]));
  const watcher = watchVariables({ every: 2 });
  await until(() => request);
  const reloading = isAwaited && reloadVariables();
  watcher.stop();
  await sleep(5);
  answer({ A: 'second' });
  await Promise.all([reloading, sleep(5)]);
  expect([request.signal.aborted, bound.vars.A]).toEqual(isAwaited ? [false, 'second'] : [true, 'first']);
});

test('reloads go on while an onChange has not settled, and a warning says so', async () => {
  const emitted = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  const { store, bound, ticks } = await started();
  const finishers = [];
  using _watcher = watchVariables({ every: 2, onChange: () => new Promise((resolve) => finishers.push(resolve)) });
  for (const A of ['second', 'third', 'fourth']) {
    store.answer = () => ({ A });
    await ticks();
  }
  expect([bound.vars.A, finishers.length]).toEqual(['fourth', 1]);
  expect(emitted.mock.calls).toEqual([[expect.stringMatching(/^A changed, but the last onChange/), 'ObjenvWarning']]);
  finishers[0]();
  await until(() => finishers.length === 2);
});

test('after a rebind, the old instance leaves process.env alone', async () => {
  const { store, bound } = await started();
  watchVariables({ every: 2 });
  await started();
  const { loads } = store;
  store.answer = () => ({ A: 'stale' });
  await sleep(30);
  expect(store.loads).toBe(loads);
  await reloadVariables(bound);
  expect([bound.vars.A, process.env.A]).toEqual(['stale', 'first']);
});

const script = (store, rest) => `import { Environment, v } from 'objectified-environments';
  import { command, loadEnvironment, watchVariables } from 'objectified-environments/stores';
  import { setTimeout as sleep } from 'node:timers/promises';
  let hangs = false;
  class Development extends Environment.withVariables({ A: v.string().secret().exported() }) {
    static secretStores = () => [{ name: 'memory', load: async (request) => (hangs ? ${store} : { A: 'hunter-2' }) }];
  }
  const load = () => loadEnvironment({ environments: { Development } }, { timeout: 600_000 });
  ${rest}`;

test.each(['new Promise(() => {})', "command('sleep', ['100']).load(request)"])(
  'a store that hangs in %s does not keep a job alive',
  (store) => {
    const main = script(
      store,
      'await load(); hangs = true; watchVariables({ every: 1 }); await sleep(200); setTimeout(process.exit, 20_000, 1).unref();',
    );
    expect(node(project({ 'main.mjs': main }), ['main.mjs'])).toMatchObject({ status: 0, output: '' });
  },
);

test('a rebind lets the old instance and its watcher be collected', () => {
  const main = script(
    '0',
    `const earlier = [];
    for (let count = 0; count < 20; count++) {
      const instance = await load();
      watchVariables({ every: 1, onChange: () => instance });
      earlier.push(new WeakRef(instance));
    }
    await sleep(50);
    gc();
    console.log(earlier.filter((reference) => reference.deref()).length);`,
  );
  expect(succeeded(node(project({ 'main.mjs': main }), ['--expose-gc', 'main.mjs']))).toBe('1\n');
});
