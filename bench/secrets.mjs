import { medians, node, write } from './harness.mjs';

const START = `
  import { createHash } from 'node:crypto';
  import { Environment, v } from 'objectified-environments';
  import { redactSecrets } from 'objectified-environments/node';
  import { loadEnvironment, reloadVariables } from 'objectified-environments/stores';
  const names = Array.from({ length: 50 }, (_, index) => 'SECRET_' + index);
  const values = Object.fromEntries(names.map((name) => [name, createHash('sha256').update(name).digest('base64')]));
  class Development extends Environment.withVariables(Object.fromEntries(names.map((name) => [name, v.string().secret()]))) {
    static secretStores = () => [{ name: 'memory', load: async () => ({ ...values }) }];
  }
  await loadEnvironment({ environments: { Development } });`;

const LOGGERS = {
  plain: '{}, stream',
  'pino with redactSecrets': '{}, Object.assign(stream, { write: (line) => write(redactSecrets(line)) })',
  "pino's own redact, of 3 paths":
    "{ redact: ['req.headers.authorization', 'req.headers.cookie', '*.password'] }, stream",
};

// A request's line of about 330 bytes, written as pino does by default: at once. One in a hundred holds a secret.
const logging = (options) => `${START}
  import pino from 'pino';
  const stream = pino.destination({ dest: '/dev/null', sync: true });
  const write = stream.write.bind(stream);
  const log = pino(${options});
  const headers = (id) => ({ host: 'shop.example', 'user-agent': 'Mozilla/5.0 (X11; Linux x86_64)', accept: 'application/json', authorization: id % 100 ? undefined : values.SECRET_7 });
  console.log(Math.min(...Array.from({ length: 5 }, () => {
    const started = performance.now();
    for (let id = 0; id < 20000; id++)
      log.info({ req: { id, method: 'GET', url: '/orders/' + id + '?expand=items', headers: headers(id) }, res: { statusCode: 200 }, responseTime: 12.5 }, 'request completed');
    return (performance.now() - started) / 20;
  })));`;

const RELOADING = `${START}
  async function heapAfter(count) {
    for (let round = 0; round < count; round++) await reloadVariables();
    gc();
    return process.memoryUsage().heapUsed;
  }
  const before = await heapAfter(1000);
  console.log(((await heapAfter(10000)) - before) / 1024);`;

export function measureSecrets(root) {
  const [plain, ...others] = medians(
    Object.values(LOGGERS).map((options, index) => {
      write(root, { [`log-${index}.mjs`]: logging(options) });
      return () => Number(node(root, [`log-${index}.mjs`]));
    }),
    5,
  );
  write(root, { 'reloading.mjs': RELOADING });
  return [
    ...others.map((time, index) => ({
      work: Object.keys(LOGGERS)[index + 1],
      measured: time / plain,
      unit: `× plain pino (${plain.toFixed(1)} µs)`,
    })),
    {
      work: 'Heap growth over 10,000 reloads',
      measured: Number(node(root, ['--expose-gc', 'reloading.mjs'])),
      unit: ' kB',
    },
  ];
}
