// Builds and closers that are slow, fail, hang or build others, under any order of calls.
import fc from 'fast-check';
import { closeResources } from 'objectified-environments';
import { bindResources, never } from '../../support/resources';

const NAMES = ['a', 'b', 'c', 'd'];
const TIMEOUT = 100;
const name = fc.constantFrom(...NAMES);
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const behaviour = fc.record({
  delay: fc.constantFrom(0, 0, 1, 30, 3 * TIMEOUT),
  end: fc.constantFrom('well', 'well', 'well', 'fails', 'hangs'),
  callsFirst: maybe(name),
  callsLater: maybe(name),
});
const resource = fc.record({ build: behaviour, close: behaviour, returnsOther: fc.boolean(), closesAll: fc.boolean() });
const step = fc.oneof(
  fc.record({ call: name }),
  fc.record({ wait: fc.constantFrom(0, 1, 50, 500) }),
  fc.record({ close: fc.constant(true), only: maybe(fc.subarray(NAMES)) }),
);

const pause = (delay) => new Promise((resolve) => setTimeout(resolve, delay));

async function play(resources, steps) {
  const clients = [];
  const calls = [];
  let isCalm = false;

  function tryCall(other) {
    try {
      const result = other && !isCalm ? bound[other]() : undefined;
      result?.catch?.(() => undefined);
      return result;
    } catch {
      return undefined;
    }
  }

  function act({ delay, end, callsFirst, callsLater }, finish) {
    const other = tryCall(callsFirst);
    const ending = () => {
      tryCall(callsLater);
      if (end === 'fails') throw new Error('Failed.');
      return end === 'hangs' ? never() : finish(other);
    };
    return delay ? pause(delay).then(ending) : ending();
  }

  const each = (make) => Object.fromEntries(NAMES.map((own, index) => [own, make(resources[index])]));
  const newClient = () => clients[clients.push({ closings: 0 }) - 1];
  const bound = bindResources(
    each(
      ({ build, returnsOther }) =>
        () =>
          act(build, (other) => (returnsOther && other) || newClient()),
    ),
    each(({ close, closesAll }) => (client) => {
      client.closings++;
      return act(close, () => closesAll && closeResources(bound, { timeout: TIMEOUT }));
    }),
  );

  function close(only) {
    const call = { isOver: false };
    calls.push(call);
    const onClosed = () => (call.leftOpen = !only && clients.some(({ closings }) => !closings));
    closeResources(bound, { only, timeout: TIMEOUT })
      .then(onClosed, ({ code }) => (call.code = code))
      .finally(() => (call.isOver = true));
  }

  for (const { call, wait, only } of steps) {
    if (call) tryCall(call);
    else if (wait === undefined) close(only);
    else await jest.advanceTimersByTimeAsync(wait);
  }
  await jest.advanceTimersByTimeAsync(100 * TIMEOUT);
  isCalm = true;
  close();
  await jest.runAllTimersAsync();
  return { clients, calls };
}

test('every client that was built is closed exactly once, and every call ends', async () => {
  jest.useFakeTimers();
  let total = 0;
  const scenario = [fc.array(resource, { minLength: 4, maxLength: 4 }), fc.array(step, { maxLength: 12, size: 'max' })];
  const property = fc.asyncProperty(...scenario, async (resources, steps) => {
    const { clients, calls } = await play(resources, steps);
    total += clients.length;
    expect(clients.filter(({ closings }) => closings !== 1)).toEqual([]);
    expect(
      calls.filter(({ isOver, code = 'OBJENV_CLOSE_FAILED' }) => !isOver || code !== 'OBJENV_CLOSE_FAILED'),
    ).toEqual([]);
    expect(calls.at(-1).leftOpen).not.toBe(true);
  });
  await fc.assert(property, { seed: 48, numRuns: +process.env.RUNS || 500 }).finally(() => jest.useRealTimers());
  expect(total).toBeGreaterThan(500);
});
