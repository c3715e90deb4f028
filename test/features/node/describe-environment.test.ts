import { Console } from 'node:console';
import { PassThrough } from 'node:stream';
import { bindEnvironment, createEnvironment, Environment, v } from 'objectified-environments';
import { describeEnvironment } from 'objectified-environments/node';
import { loadEnvironment, reloadVariables } from 'objectified-environments/stores';
import pino from 'pino';
import winston from 'winston';
import { folder, write } from '../../support/files';
import { app, node, objenv, succeeded, TSX } from '../../support/project';

const SECRET = 'Zq8vN2mR7tLp4WxK';
class App extends Environment.withVariables({
  FLAG: v.boolean().default(false),
  DATABASE_URL: v.url(),
  SIGNING: v.json().secret(),
  LINK: v.string().optional(),
  ID: v.string().transform(BigInt).optional(),
  QUEUE: v.url().group('worker'),
}) {}
const VALUES = { DATABASE_URL: `postgres://shop:${SECRET}@db/shop`, SIGNING: `{"a":"${SECRET}"}`, ID: '7' };

test('it gives the class, the origin of the name, and each masked value with its origin', () => {
  const directory = write(folder(), { '.env.production': 'FLAG=false\nLINK=to ${SIGNING}' });
  const source = { ...VALUES, APP_ENV: 'production', FLAG: 'true' };
  const instance = createEnvironment({ environments: { Production: class extends App {} } }, { source, directory });
  const file = expect.stringMatching(/\.env\.production/);
  expect(describeEnvironment(instance)).toEqual({
    class: 'Production',
    environment: 'production',
    chosenBy: 'APP_ENV in the source option',
    files: [file],
    stores: [],
    variables: {
      FLAG: { status: 'set', value: true, source: 'the source option', shadows: [file] },
      DATABASE_URL: { status: 'set', value: 'postgres://shop:[secret]@db/shop', source: 'the source option' },
      SIGNING: { status: 'set', value: '[secret]', source: 'the source option' },
      LINK: { status: 'set', value: 'to [secret]', source: file },
      ID: { status: 'set', value: '7', source: 'the source option' },
      QUEUE: { status: 'inactive', value: null, source: null },
    },
  });
});

test('it is safe when it is spread, cloned or given to a logger', async () => {
  bindEnvironment({ environments: { Development: App } }, { source: VALUES });
  const stream = new PassThrough();
  const logs = [
    (data) => stream.write(JSON.stringify({ ...structuredClone(data) })),
    (data) => pino(stream).info(data),
    (data) => winston.createLogger({ transports: [new winston.transports.Stream({ stream })] }).info(data),
    (data) => new Console(stream).table(data.variables),
  ];
  for (const log of logs) {
    log(describeEnvironment());
    await new Promise(setImmediate);
    const line = String(stream.read());
    expect([line.includes('@db/shop'), line.includes(SECRET)]).toEqual([true, false]);
  }
});

test('it names the stores, and follows a reload', async () => {
  const stored = { FLAG: 'false' };
  class Development extends App {
    static secretStores = () => [{ name: 'the safe', load: async () => ({ ...stored }) }];
  }
  const source = { ...VALUES };
  await loadEnvironment({ environments: { Development } }, { source });
  Object.assign(source, { ID: '8' });
  await reloadVariables();
  expect(describeEnvironment()).toMatchObject({
    stores: [expect.stringContaining('the safe')],
    variables: { ID: { value: '8' }, FLAG: { source: expect.stringContaining('the safe') } },
  });
});

test('it refuses anything but an environment', () =>
  expect(() => describeEnvironment({})).toThrow(/takes an instance/));

test('show gives the same, and says that it speaks of this shell', () => {
  const main = `import { describeEnvironment } from 'objectified-environments/node';\nimport './environments/index.js';
console.log(JSON.stringify(describeEnvironment().variables.PORT));`;
  const root = app({}, { '.env': 'PORT=1', '.env.local': 'PORT=2', 'src/main.ts': main });
  const [shown] = JSON.parse(succeeded(objenv(root, 'show --json'))).variables;
  expect(shown).toMatchObject(JSON.parse(succeeded(node(root, [TSX, 'src/main.ts']))));
  expect(objenv(root, 'show').stdout).toMatch(/^Development .* in this shell\. A running process may/);
});
