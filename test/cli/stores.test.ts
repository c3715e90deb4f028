import { TOKEN, vaultStandIn } from '../features/stores/stand-ins/vault.cjs';
import { write } from '../support/files';
import { app, appEnvironment, CLI, nodeInBackground, objenv, project, succeeded } from '../support/project';

const classes = {
  'AppEnvironment.ts': appEnvironment('LOGIN: v.string(), WORKERS: v.integer().default(1)'),
  'Production.ts': `import { vault } from 'objectified-environments/stores';
    import { ProductionEnvironment } from './ProductionEnvironment';
    export class Production extends ProductionEnvironment {
      static secretStores() { return [vault({ path: process.env.PLACE ?? 'shop' })]; }
    }`,
  'index.ts': `import { loadEnvironment } from 'objectified-environments/stores';
    import { registry } from './registry';
    export const objenv = await loadEnvironment(registry, { timeout: process.env.PLACE === 'hanging' ? 1500 : 30_000 });`,
};
const root = app(classes, { 'values.json': { APP_ENV: 'production', WORKERS: '2' } });

let server;
beforeEach(async () => (server = await vaultStandIn({ LOGIN: 'hunter2' })));
afterEach(() => server.close());
const run = (words, env = {}, cwd = root) =>
  nodeInBackground(cwd, [CLI, ...words.split(' ')], { VAULT_ADDR: server.url, VAULT_TOKEN: TOKEN, ...env });

test.each(['check', 'setup', 'run'])('%s asks the stores, unless --no-stores', async (name) => {
  const ending = name === 'run' ? ' -- true' : '';
  expect(await run(`${name} -e production${ending}`)).toMatchObject({ status: 0 });
  expect(await run(`${name} -e production --no-stores${ending}`)).toMatchObject({
    status: 1,
    output: expect.stringContaining('LOGIN'),
  });
  expect(server.requests).toHaveLength(1);
});

test('show names the store, and masks its value', async () => {
  const { variables } = JSON.parse(succeeded(await run('show -e production --json')));
  expect(variables[0]).toMatchObject({ name: 'LOGIN', value: '[secret]', source: 'Vault secret/shop' });
});

test.each([
  ['denied', /Vault secret\/denied: access is denied/],
  ['hanging', /no answer within 1500 ms/],
])('check fails on a store that is %s', async (PLACE, message) => {
  const { status, output } = await run('check -e production', { PLACE });
  expect([status, output]).toEqual([1, expect.stringMatching(message)]);
  expect(output).not.toContain('hunter2');
});

test('the other commands never ask', async () => {
  for (const words of [
    'about -e production',
    'diff staging production --values',
    'check --all',
    'generate dotenv --dry-run',
  ])
    succeeded(await run(words));
  const { ok, skipped } = JSON.parse(succeeded(await run('check --from values.json --json')));
  expect([ok, skipped]).toEqual([
    true,
    expect.arrayContaining([{ name: 'LOGIN', reason: 'a secret store may supply it' }]),
  ]);
  expect(server.requests).toEqual([]);
});

test('run starts a CommonJS app that binds synchronously', async () => {
  const commonJs = project();
  succeeded(objenv(commonJs, 'init --js'));
  write(commonJs, {
    'src/environments/Production.js': `const { v } = require('objectified-environments');
      const { vault } = require('objectified-environments/stores');
      const { ProductionEnvironment } = require('./ProductionEnvironment.js');
      class Production extends ProductionEnvironment.withVariables({ LOGIN: v.string().secret() }) {
        static secretStores() { return [vault({ path: 'shop' })]; }
      }
      module.exports = { Production };`,
    'app.js': "console.log(require('./src/environments').objenv.vars.LOGIN);",
  });
  expect(succeeded(await run('run -e production -- node app.js', {}, commonJs))).toBe('hunter2\n');
  expect(succeeded(await run('check -e production', {}, commonJs))).toContain('must be started with "objenv run"');
});

test('public warns where a store might have had the value, and run gets it', async () => {
  const members = 'publicSettings() { return { login: this.vars.LOGIN }; }';
  const declared = { ...classes, 'AppEnvironment.ts': appEnvironment('LOGIN: v.string().public()', members) };
  const shop = app(declared, { '.env.production': 'LOGIN=weaker' });
  expect(await run('public -e production', {}, shop)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('No secret store was asked for LOGIN'),
  });
  expect(server.requests).toEqual([]);
  expect((await run(`run -e production -- node ${CLI} public`, {}, shop)).output).toBe('{"login":"hunter2"}\n');
});
