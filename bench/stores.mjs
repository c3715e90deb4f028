import assert from 'node:assert/strict';
import { setMaxListeners } from 'node:events';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { adaptersOf, NO_METADATA } from '../test/features/stores/stand-ins/clients.cjs';
import { STAND_INS } from '../test/features/stores/stand-ins/index.cjs';

const DELAY = 50;
/** With a delay this long, the client's own work cannot pass for a round trip. */
const COUNTING_DELAY = 1000;
const VALUES = Object.fromEntries(Array.from({ length: 50 }, (_, index) => [`SECRET_${index}`, `value ${index}`]));
const NAMES = Object.keys(VALUES);

function load(store, names) {
  const { signal } = new AbortController();
  setMaxListeners(0, signal);
  return store.load({ names, signal });
}

/** The milliseconds that `work` takes with a new client, against a server that adds `delay` to each request. */
async function timed(adapter, createStore, delay, work) {
  const server = await STAND_INS[adapter](VALUES, delay);
  const store = createStore(server.url, 'shop');
  const started = performance.now();
  assert.deepEqual(await work(store), VALUES);
  const milliseconds = performance.now() - started;
  server.close();
  return milliseconds;
}

async function inALoop(store) {
  const values = {};
  for (const name of NAMES) Object.assign(values, await load(store, [name]));
  return values;
}

export async function measureStores(root) {
  Object.assign(process.env, NO_METADATA);
  const stores = createRequire(join(root, 'package.json'))('objectified-environments/stores');
  const results = [];
  for (const [adapter, createStore] of Object.entries(adaptersOf(stores))) {
    const atOnce = (delay) => timed(adapter, createStore, delay, (store) => load(store, NAMES));
    const loop = await timed(adapter, createStore, DELAY, inALoop);
    const times = [];
    for (let round = 0; round < 5; round++) times.push(await atOnce(DELAY));
    const median = times.sort((a, b) => a - b)[2];
    results.push({
      work: `50 secrets, ${adapter}`,
      measured: Math.floor((await atOnce(COUNTING_DELAY)) / COUNTING_DELAY),
      unit: ` round trips; ${median.toFixed(0)} ms, against ${loop.toFixed(0)} ms in a loop`,
    });
  }
  return results;
}
