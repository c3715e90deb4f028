// The real API server, on loopback and with no node.
import { generateKeyPairSync, randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { newFolder } from './install.mjs';
import { eventually, freePort, launch, run, succeed } from './processes.mjs';
import { writeFiles } from './project.mjs';

export const API_SERVER = [['kube-apiserver'], ['etcd'], ['kubectl']];

export const kubernetesName = async () => (await succeed(['kube-apiserver', '--version'])).trim().replace(' v', ' ');

const asFlags = (flags) => Object.entries(flags).map(([name, value]) => `--${name}=${value}`);

export async function withApiServer(use) {
  const cwd = newFolder('kubernetes');
  const [store, peer, port] = [
    `http://127.0.0.1:${await freePort()}`,
    `http://127.0.0.1:${await freePort()}`,
    await freePort(),
  ];
  const [url, token, caFile] = [`https://127.0.0.1:${port}`, randomUUID(), join(cwd, 'apiserver.crt')];
  const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
  writeFiles(cwd, {
    'accounts.key': privateKey.export({ type: 'pkcs1', format: 'pem' }),
    'tokens.csv': `${token},admin,admin,system:masters\n`,
    config: {
      apiVersion: 'v1',
      kind: 'Config',
      'current-context': 'test',
      contexts: [{ name: 'test', context: { cluster: 'test', user: 'admin' } }],
      clusters: [{ name: 'test', cluster: { server: url, 'certificate-authority': caFile } }],
      users: [{ name: 'admin', user: { token } }],
    },
  });
  const env = { HOME: cwd, KUBECONFIG: join(cwd, 'config') };
  const etcdFlags = {
    'listen-client-urls': store,
    'advertise-client-urls': store,
    'listen-peer-urls': peer,
    'initial-advertise-peer-urls': peer,
    'initial-cluster': `default=${peer}`,
  };
  const serverFlags = {
    'etcd-servers': store,
    'bind-address': '127.0.0.1',
    'advertise-address': '127.0.0.1',
    'endpoint-reconciler-type': 'none',
    'secure-port': port,
    'cert-dir': cwd,
    'token-auth-file': 'tokens.csv',
    'service-account-issuer': url,
    'service-account-key-file': 'accounts.key',
    'service-account-signing-key-file': 'accounts.key',
    'service-cluster-ip-range': '10.96.0.0/24',
    // No controller is there to make each namespace's default account.
    'disable-admission-plugins': 'ServiceAccount',
  };
  const etcd = launch(['etcd', ...asFlags(etcdFlags)], { cwd });
  const server = launch(['kube-apiserver', ...asFlags(serverFlags)], { cwd });
  try {
    const isReady = async () => (await run(['kubectl', 'get', 'service', 'kubernetes'], { cwd, env })).status === 0;
    await eventually(isReady, server.output);
    return await use({ url, token, caFile, env, kubectl: (...words) => succeed(['kubectl', ...words], { cwd, env }) });
  } finally {
    await server.stop('SIGKILL');
    await etcd.stop('SIGKILL');
  }
}
