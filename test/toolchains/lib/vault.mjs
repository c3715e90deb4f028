// The real Vault, on loopback.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { newFolder } from './install.mjs';
import { eventually, freePort, launch, run, succeed } from './processes.mjs';
import { writeFiles } from './project.mjs';

export const VAULT = ['vault'];

/** Vault writes .vault-token to HOME, so each server and user gets a folder for that. */
const inHome = (HOME, env) => ({ cwd: HOME, env: { HOME, CHECKPOINT_DISABLE: '1', ...env } });

export const vaultName = async () => (await succeed(['vault', 'version'])).replace(/ v?([\d.]+)[^]*/, ' $1');

/** `env` is what a client needs to reach the server. */
function administer(home, env, VAULT_TOKEN) {
  const options = inHome(home, { ...env, VAULT_TOKEN });
  const cli = async (...words) => (await succeed(['vault', ...words], options)).trim();
  return {
    env: options.env,
    address: env,
    cli,
    isReady: async () => (await run(['vault', 'secrets', 'list'], options)).status === 0,
    /** `json` is the whole secret, as an object or as text. */
    put(path, json) {
      writeFiles(home, { 'secret.json': json });
      return cli('kv', 'put', path, '@secret.json');
    },
    allow(policy, path) {
      writeFiles(home, { 'policy.hcl': `path "${path}" { capabilities = ["read"] }` });
      return cli('policy', 'write', policy, 'policy.hcl');
    },
  };
}

/** A development server, with a KV engine of version 2 at secret/. With `tls`, it has a CA of its own. */
export async function withVault(use, { tls = false } = {}) {
  const home = newFolder('vault');
  const host = `127.0.0.1:${await freePort()}`;
  const flags = ['-dev', `-dev-listen-address=${host}`, '-dev-root-token-id=root'];
  const env = {
    VAULT_ADDR: `http${tls ? 's' : ''}://${host}`,
    ...(tls && { VAULT_CACERT: join(home, 'vault-ca.pem') }),
  };
  const server = launch(
    ['vault', 'server', ...flags, ...(tls ? ['-dev-tls', `-dev-tls-cert-dir=${home}`] : [])],
    inHome(home),
  );
  try {
    await eventually(() => server.output().includes('Unseal Key'), server.output);
    const vault = administer(home, env, 'root');
    await vault.put('secret/ready', { is: 'ready' });
    const unsealKey = /Unseal Key: (\S+)/.exec(server.output())[1];
    return await use({ ...vault, unseal: () => vault.cli('operator', 'unseal', unsealKey) });
  } finally {
    await server.stop();
  }
}

/** An agent that adds `token` to each request that has none. `use` is given its address. */
export async function withAgent(vault, token, use) {
  const home = newFolder('agent');
  const address = `127.0.0.1:${await freePort()}`;
  writeFiles(home, {
    token,
    'agent.json': {
      auto_auth: { method: [{ type: 'token_file', config: { token_file_path: join(home, 'token') } }] },
      api_proxy: { use_auto_auth_token: true },
      listener: [{ tcp: { address, tls_disable: true } }],
    },
  });
  const agent = launch(['vault', 'agent', '-config=agent.json'], inHome(home, vault.address));
  try {
    await eventually(async () => (await fetch(`http://${address}/v1/auth/token/lookup-self`)).ok, agent.output);
    return await use(`http://${address}`);
  } finally {
    await agent.stop();
  }
}

async function startNode(index) {
  const home = newFolder('raft');
  const [address, cluster_address] = [`127.0.0.1:${await freePort()}`, `127.0.0.1:${await freePort()}`];
  const url = `http://${address}`;
  writeFiles(home, {
    'server.json': {
      disable_mlock: true,
      api_addr: url,
      cluster_addr: `https://${cluster_address}`,
      listener: [{ tcp: { address, cluster_address, tls_disable: true } }],
      storage: { raft: { path: home, node_id: `node-${index}`, performance_multiplier: '2' } },
    },
  });
  const server = launch(['vault', 'server', '-config=server.json'], inHome(home));
  return { ...server, url, home };
}

/** Three Raft nodes, with a KV engine of version 2 at secret/. The first is the leader. */
export async function withRaftCluster(use) {
  const nodes = [];
  try {
    for (const index of [0, 1, 2]) nodes.push(await startNode(index));
    for (const { url, output } of nodes) await eventually(() => fetch(`${url}/v1/sys/health`), output);
    const as = ({ home, url }, token = '') => administer(home, { VAULT_ADDR: url }, token);
    const keys = JSON.parse(
      await as(nodes[0]).cli('operator', 'init', '-key-shares=1', '-key-threshold=1', '-format=json'),
    );
    const [leader, ...standbys] = nodes.map((node) => ({ ...node, ...as(node, keys.root_token) }));
    await leader.cli('operator', 'unseal', keys.unseal_keys_b64[0]);
    await eventually(leader.isReady, leader.output);
    for (const standby of standbys) {
      await standby.cli('operator', 'raft', 'join', leader.url);
      await standby.cli('operator', 'unseal', keys.unseal_keys_b64[0]);
    }
    await leader.cli('secrets', 'enable', '-path=secret', 'kv-v2');
    const peers = async () =>
      JSON.parse(await leader.cli('operator', 'raft', 'list-peers', '-format=json')).data.config.servers;
    await eventually(async () => (await peers()).filter(({ voter }) => voter).length === 3, leader.output);
    assert(await standbys[0].isReady());
    return await use(leader, standbys);
  } finally {
    for (const node of nodes) await node.stop('SIGKILL');
  }
}
