import { setTimeout as sleep } from 'node:timers/promises';
import { checkResources, closeResources, defineResources, Environment, v } from 'objectified-environments';
import { exposed } from '../../support/errors';
import { bindResources, never } from '../../support/resources';

const SECRET = 'Zq8vN2mR7tLp';
class App extends Environment.withVariables({
  DB: v.url().default(`x://app:${SECRET}@db`),
  QUEUE: v.url().group('worker'),
}) {}
afterEach(closeResources);

test('one masked error names each failure, and the checks run side by side', async () => {
  const methods = {
    db() {
      return { url: this.vars.DB };
    },
    unbuilt: never,
    broken: () => JSON.parse('{'),
    silent: () => ({}),
    unready: () => ({}),
    refused: () => ({}),
    sound: async () => ({}),
  };
  const bound = bindResources(
    methods,
    {
      unbuilt: { close: true, check: () => true },
      silent: { close: true, check: never },
      db: {
        close: true,
        check: ({ url }) => Promise.reject(new Error(`cannot reach ${url}`, { cause: new Headers({ url }) })),
      },
      broken: { close: true, check: () => true },
      unready: { close: true, check: () => false },
      refused: {
        close: true,
        check: () => Promise.reject(Object.assign(new AggregateError([]), { code: 'ECONNREFUSED' })),
      },
      sound: { close: true, check: () => sleep(1) },
    },
    App,
  );
  const error = await checkResources(bound, { timeout: 200 }).catch((thrown) => thrown);
  expect([error.code, ...error.message.split('\n  ')]).toEqual([
    'OBJENV_CHECK_FAILED',
    'These resources of Development failed their checks:',
    'unbuilt(): It did not answer within 200 ms.',
    'silent(): It did not answer within 200 ms.',
    'db(): cannot reach x://app:[secret]@db',
    expect.stringMatching(/^broken\(\): .*JSON/),
    'unready(): Its check returned false.',
    'refused(): ECONNREFUSED',
  ]);
  expect(exposed(error)).not.toContain(SECRET);
  await closeResources(bound, { timeout: 1 }).catch(() => undefined);
});

test.each([
  [[], 0],
  [['worker'], 1],
])('with the groups %j, the queue is checked %d times', async (groups, times) => {
  const [check, unchecked] = [jest.fn(), jest.fn()];
  const methods = {
    async queue() {
      return { url: this.vars.QUEUE };
    },
    none: () => undefined,
    unchecked,
  };
  const definitions = { queue: { close: true, check }, none: { close: true, check }, unchecked: true };
  bindResources(methods, definitions, App, { groups, source: { QUEUE: 'x://queue' } });
  await checkResources();
  expect([check.mock.calls.length, unchecked.mock.calls.length]).toEqual([times, 0]);
});

test.each(['close', 'check'])("a subclass that gives only %s keeps its parent's other function", async (replaced) => {
  const calls = [];
  const log = (text) => () => calls.push(text);
  class Parent extends Environment {
    static {
      defineResources(this, { db: { close: log('close'), check: log('check') } });
    }
    db() {
      return {};
    }
  }
  bindResources({}, { db: replaced === 'close' ? log('own') : { check: log('own') } }, Environment.including(Parent));
  await checkResources();
  await closeResources();
  expect(calls).toEqual(replaced === 'close' ? ['check', 'own'] : ['own', 'close']);
});

test('it needs a bound environment', () =>
  expect(checkResources()).rejects.toMatchObject({ code: 'OBJENV_NOT_BOUND' }));

test('a check alone, with no closer anywhere, is refused', () =>
  expect(() => bindResources({ db: () => ({}) }, { db: { check: () => true } })).toThrow(/has no close for db/));
