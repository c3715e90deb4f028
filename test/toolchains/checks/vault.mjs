// The Vault store, against the real server and its agent.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { newFolder } from '../lib/install.mjs';
import { API_SERVER, withApiServer } from '../lib/kubernetes.mjs';
import { eventually, launch, succeed } from '../lib/processes.mjs';
import { copyFixture, writeFiles } from '../lib/project.mjs';
import { VAULT, vaultName, withAgent, withRaftCluster, withVault } from '../lib/vault.mjs';

/** An app whose user has a home of their own. */
function newApp(address) {
  const cwd = newFolder('app');
  copyFixture('vault', cwd);
  const settings = (env) => ({ cwd, env: { HOME: cwd, CHECKPOINT_DISABLE: '1', ...address, ...env } });
  const command = (options) => [process.execPath, 'main.mjs', JSON.stringify(options)];
  return {
    home: cwd,
    logIn: (token) => succeed(['vault', 'login', token], settings()),
    start: async (env, options = {}) => (await succeed(command(options), settings(env))).trim(),

    /** `use` gets a function that reloads, and resolves to the line that the app then prints. */
    async watch(every, env, options, use) {
      const app = launch([...command(options), every], settings(env));
      const lines = () => app.output().trim().split('\n');
      async function reload() {
        const { length } = lines();
        app.signal('SIGHUP');
        await eventually(async () => lines().length > length, app.output);
        return lines().at(-1);
      }
      try {
        await eventually(async () => app.output().includes('A is'), app.output);
        await use(reload, lines);
      } finally {
        await app.stop();
      }
    },
  };
}

/** Gives a function that makes a token for reading secret/shop. */
async function prepare(vault) {
  await vault.put('secret/shop', { A: 'one' });
  await vault.allow('shop', 'secret/data/shop');
  return (...flags) => vault.cli('token', 'create', '-policy=shop', '-field=token', ...flags);
}

async function secrets(vault) {
  const env = { VAULT_TOKEN: await (await prepare(vault))() };
  const [app, asRoot] = [newApp(vault.address), { VAULT_TOKEN: 'root' }];
  assert.equal(await app.start(env), 'A is one');
  assert.match(await app.start(env, { path: 'other' }), /access is denied/);
  assert.match(await app.start({}), /no usable token/);
  assert.match(await app.start(asRoot, { path: 'other' }), /no secret at that path/);

  await vault.cli('secrets', 'enable', '-path=old', '-version=1', 'kv');
  await vault.put('old/a b', '{"A":{"price":19.90}}');
  assert.equal(await app.start(asRoot, { mount: 'old', version: 1, path: '/a b' }), 'A is {"price":19.90}');
  await vault.cli('kv', 'delete', 'secret/shop');
  assert.match(await app.start(env), /or it is deleted/);
  await vault.cli('operator', 'seal');
  assert.match(await app.start(env), /it is sealed/);
}

async function login(vault) {
  const newToken = await prepare(vault);
  const app = newApp(vault.address);
  const first = await newToken();
  await app.logIn(first);
  await app.watch('1h', {}, {}, async (reload) => {
    await app.logIn(await newToken());
    await vault.cli('token', 'revoke', first);
    assert.equal(await reload(), 'A is one');
  });
  assert.match(await app.start({ VAULT_TOKEN: first }), /access is denied/);
  assert.match(await app.start({ VAULT_CACERT: '' }), /not trusted.*VAULT_CACERT/);
  assert.match(await app.start({ VAULT_CACERT: 'absent.pem' }), /not trusted.*no file absent.pem/);
}

async function wrongScheme(vault) {
  const VAULT_ADDR = vault.address.VAULT_ADDR.replace('https', 'http');
  assert.match(await newApp({ VAULT_ADDR }).start({}), /only TLS. Start the address with https/);
}

async function renewal(vault) {
  const newToken = await prepare(vault);
  const app = newApp(vault.address);
  await app.watch('1h', { VAULT_TOKEN: await newToken('-ttl=4s') }, {}, async (reload) => {
    await sleep(7000);
    await vault.put('secret/shop', { A: 'two' });
    assert.equal(await reload(), 'A is two');
  });
  await app.watch('200ms', { VAULT_TOKEN: await newToken('-ttl=3s', '-renewable=false') }, {}, (_, lines) =>
    eventually(async () => /token has not expired/.test(lines().at(-1)), lines),
  );
}

async function limitedTokens(vault) {
  const newToken = await prepare(vault);
  const app = newApp(vault.address);
  const says = (pattern, lines) => eventually(async () => pattern.test(lines()), lines);
  await app.watch('1h', { VAULT_TOKEN: await newToken('-no-default-policy') }, {}, (_, lines) =>
    says(/cannot be renewed.*auth\/token\/renew-self/, lines),
  );
  const limited = await newToken('-ttl=4s', '-use-limit=9');
  await app.watch('1h', { VAULT_TOKEN: limited }, {}, async (_, lines) => {
    await says(/limited number of uses/, lines);
    await sleep(2500);
    assert.equal(JSON.parse(await vault.cli('token', 'lookup', '-format=json', limited)).data.num_uses, 7);
  });
}

async function agent(vault) {
  await withAgent(vault, await (await prepare(vault))(), async (VAULT_ADDR) => {
    const app = newApp({ VAULT_ADDR });
    assert.equal(await app.start({}), 'A is one');
    assert.match(
      await app.start({}, { path: 'other' }),
      /policy of the agent's token must allow read on secret\/data\/other/,
    );
    writeFiles(app.home, { '.vault-token': 'hvs.of-last-year' });
    assert.equal(await app.start({}), 'A is one');
  });
}

async function kubernetesLogin(vault, cluster) {
  await prepare(vault);
  await cluster.kubectl('create', 'serviceaccount', 'shop');
  await vault.cli('auth', 'enable', 'kubernetes');
  const config = [
    `kubernetes_host=${cluster.url}`,
    `kubernetes_ca_cert=@${cluster.caFile}`,
    'disable_local_ca_jwt=true',
  ];
  await vault.cli('write', 'auth/kubernetes/config', ...config, `token_reviewer_jwt=${cluster.token}`);
  const bound = ['bound_service_account_names=shop', 'bound_service_account_namespaces=default'];
  const giveRole = (policy) => vault.cli('write', 'auth/kubernetes/role/shop', ...bound, `token_policies=${policy}`);
  const leases = 'sys/leases/lookup/auth/kubernetes/login';
  const liveTokens = async () => JSON.parse(await vault.cli('list', '-format=json', leases)).length;
  await giveRole('shop');

  const app = newApp(vault.address);
  writeFiles(app.home, { jwt: await cluster.kubectl('create', 'token', 'shop') });
  const options = { kubernetesRole: 'shop', kubernetesTokenFile: join(app.home, 'jwt') };
  await app.watch('1h', {}, options, async (reload) => {
    for (let count = 0; count < 3; count++) assert.equal(await reload(), 'A is one');
    assert.equal(await liveTokens(), 1);
    await vault.cli('lease', 'revoke', '-sync', '-prefix', 'auth/kubernetes/login');
    assert.equal(await reload(), 'A is one');

    await vault.allow('shop', 'secret/data/other');
    for (let count = 0; count < 3; count++) assert.match(await reload(), /access is denied/);
    await vault.allow('newer', 'secret/data/shop');
    await giveRole('newer');
    assert.equal(await reload(), 'A is one');
    await eventually(
      async () => (await liveTokens()) === 1,
      () => 'Only one token is left.',
    );
  });
  assert.match(await app.start({}, { ...options, kubernetesRole: 'other' }), /login as other was refused/);
  assert.match(await app.start({}, { ...options, kubernetesTokenFile: 'absent' }), /no service account token/);
}

async function election(leader, [standby, other]) {
  await prepare(leader);
  const app = newApp(standby.env);
  await leader.stop('SIGKILL');
  assert.equal(await app.start({}, { timeout: 30_000 }), 'A is one');

  // One node of three cannot elect a leader.
  await other.stop('SIGKILL');
  await eventually(async () => !(await standby.isReady()), standby.output);
  assert.match(await app.start({}, { timeout: 3000 }), /no answer within 3000 ms. The node has no leader/);
}

async function rateLimit(vault) {
  const env = { VAULT_TOKEN: await (await prepare(vault))() };
  await vault.cli('write', 'sys/quotas/config', 'enable_rate_limit_response_headers=true');
  await vault.cli('write', 'sys/quotas/rate-limit/slow', 'path=secret/', 'rate=2', 'interval=2s');
  const starts = Array.from({ length: 6 }, () => newApp(vault.env).start(env));
  assert.deepEqual(await Promise.all(starts), Array(6).fill('A is one'));
}

const check = (name, run, more) => ({ name: `vault-${name}`, needs: [VAULT], version: vaultName, check: run, ...more });

export const vault = [
  check('secrets', () => withVault(secrets)),
  check('login', () => withVault(login, { tls: true })),
  check('scheme', () => withVault(wrongScheme, { tls: true })),
  check('renewal', () => withVault(renewal)),
  check('limited-tokens', () => withVault(limitedTokens)),
  check('rate-limit', () => withVault(rateLimit)),
  check('agent', () => withVault(agent)),
  check('kubernetes', () => withApiServer((cluster) => withVault((server) => kubernetesLogin(server, cluster))), {
    needs: [VAULT, ...API_SERVER],
  }),
  check('election', () => withRaftCluster(election), { isSlow: true }),
];
