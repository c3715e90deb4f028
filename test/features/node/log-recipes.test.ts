import { read, write } from '../../support/files';
import { filesIn, MANUAL_PROJECT } from '../../support/manual';
import { appEnvironment, node, objenv, project, succeeded, TSC, withPackages } from '../../support/project';

const { 'src/database.ts': _, ...recipes } = filesIn('docs/rotation.md');
const root = withPackages(project(MANUAL_PROJECT), 'pino', 'pino-8', 'winston', 'axios');
const env = { API_TOKEN: 'hunter"2\\Zq8v:N2 mR$', LOGIN: 'hunter3' };

// The server refuses, so axios throws an error that holds the whole request.
const MAIN = `import { createServer } from 'node:http';
  import { once } from 'node:events';
  import axios from 'axios';
  import { objenv } from './out/environments/index.js';
  const { log } = process.argv[2] ? await import(process.argv[2]) : { log: console };
  const server = createServer((_, response) => response.writeHead(401).end()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { API_TOKEN: token, LOGIN: password } = objenv.vars;
  const options = { params: { token }, headers: { 'x-token': token }, auth: { username: 'app', password }, proxy: false };
  const error = await axios.post('http://127.0.0.1:' + server.address().port, { token }, options).catch((thrown) => thrown);
  server.close().closeAllConnections();
  log.error(error);
  log.error({ message: 'sent', config: error.config, headers: error.request._header });`;
const LEAK = new RegExp(`hunter|Zq8v|${btoa('app:hunter3').slice(6, -2)}`);

beforeAll(() => {
  succeeded(objenv(root, 'init'));
  const settings = "uploadBucket() { return ''; }";
  const declarations = appEnvironment('API_TOKEN: v.string(), LOGIN: v.string().secret()', settings);
  succeeded(
    node(write(root, { ...recipes, 'src/environments/AppEnvironment.ts': declarations, 'main.js': MAIN }), [TSC]),
  );
});

test('without a recipe, an axios error shows the secrets', () => {
  expect(node(root, ['main.js'], { env }).output).toMatch(LEAK);
});

test.each(Object.keys(recipes))('with %s it does not', (path) => {
  const { status, output } = node(root, ['main.js', path.replace(/^src(.*)ts$/, './out$1js')], { env });
  expect([status, output.match(LEAK), output.includes('Basic [secret]')]).toEqual([0, null, true]);
  if (!path.includes('console'))
    expect(
      output
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toHaveLength(2);
});

test("winston's recipe holds for a transport with a format of its own, and over HTTP", () => {
  const script = `import { createServer } from 'node:http';
    import { once } from 'node:events';
    import { format, transports } from 'winston';
    import { objenv } from './out/environments/index.js';
    import { log } from './out/winston.js';
    const server = createServer((request, response) => request.on('end', () => response.end()).pipe(process.stdout, { end: false }));
    await once(server.listen(0, '127.0.0.1').unref(), 'listening');
    log.clear().add(new transports.Http({ host: '127.0.0.1', port: server.address().port }));
    for (const own of [format.simple(), format.prettyPrint(), format.combine(format.splat(), format.colorize(), format.json())])
      log.add(new transports.Console({ format: own }));
    const { LOGIN } = objenv.vars;
    log.info('as %s', LOGIN);
    log.child({ LOGIN }).info('in a child');
    log.error(new Error(LOGIN));`;
  const output = succeeded(node(write(root, { 'transports.js': script }), ['transports.js'], { env }));
  expect(output).not.toMatch(LEAK);
  expect([output.match(/as \[secret\]/g).length, output.match(/in a child/g).length]).toEqual([4, 4]);
});

test.each([
  ['pino-8', 'pino.destination()'],
  ['pino-8', "pino.transport({ target: 'pino/file' })"],
  ['pino', "pino.transport({ targets: [{ target: 'pino/file' }, { target: 'pino/file', level: 'fatal' }] })"],
])("pino's recipe holds in %s with %s", (name, stream) => {
  const recipe = read(root, 'out/log.js').replace("'pino'", `'${name}'`).replace('pino.destination()', stream);
  const { status, output } = node(write(root, { 'out/other.js': recipe }), ['main.js', './out/other.js'], { env });
  expect([status, output.match(LEAK), output.includes('Basic [secret]')]).toEqual([0, null, true]);
});
