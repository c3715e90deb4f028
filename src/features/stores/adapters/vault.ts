import { existsSync } from 'node:fs';
import { isObject } from '../../../core/base/objects';
import { platform } from '../../../core/base/platform';
import { checkOptionNames, usageError } from '../../../core/base/thrown';
import { BAD_REPLY, checkText, networkProblem, storeOver } from '../failures';
import { SecretStoreError, type SecretStore, type StoreRequest, type StoreValues } from '../secret-store';
import { pickValues } from './requests';
import type { VaultServer } from './vault-http';
import {
  fieldOf,
  isDenial,
  kubernetesSession,
  NO_TOKEN,
  tokenSession,
  vaultProblem,
  type Session,
} from './vault-tokens';

export interface VaultOptions {
  /** The secret's path within its mount. */
  readonly path: string;
  /** Default: `VAULT_ADDR` or `BAO_ADDR`. */
  readonly address?: string | undefined;
  /** Default: `secret`. */
  readonly mount?: string | undefined;
  /** The version of the KV engine. Default: 2. */
  readonly version?: 1 | 2 | undefined;
  /** Default: `VAULT_NAMESPACE` or `BAO_NAMESPACE`. */
  readonly namespace?: string | undefined;
  /** Default: `VAULT_TOKEN`, `BAO_TOKEN` or `~/.vault-token`. Behind an agent or proxy that logs in, none is needed. */
  readonly token?: string | undefined;
  /** Logs in as this role with the pod's service account, unless `token` is given. */
  readonly kubernetesRole?: string | undefined;
  /** Where Kubernetes auth is mounted. Default: `kubernetes`. */
  readonly kubernetesMount?: string | undefined;
  /** Where the service account's token is, if not in Kubernetes's usual place. */
  readonly kubernetesTokenFile?: string | undefined;
}

const KNOWN_OPTIONS = [
  'path',
  'address',
  'mount',
  'version',
  'namespace',
  'token',
  'kubernetesRole',
  'kubernetesMount',
  'kubernetesTokenFile',
];
const SERVICE_ACCOUNT_TOKEN = '/var/run/secrets/kubernetes.io/serviceaccount/token';

function urlPath(path: string): string {
  const segments = path.split('/').filter(Boolean);
  if (segments.includes('..')) throw usageError('The path and mount of vault() cannot hold "..".');
  return segments.map(encodeURIComponent).join('/');
}

/** With `VAULT_ADDR` set, only Vault's own variables count, so that OpenBao's token never goes to another server. */
function fromProcess(ending: string): string | undefined {
  const variables = platform.variables() ?? {};
  const [ofVault, ofBao] = [variables[`VAULT_${ending}`], variables[`BAO_${ending}`]];
  if (variables.VAULT_ADDR) return ofVault;
  return variables.BAO_ADDR ? ofBao || ofVault : ofVault || ofBao;
}

function openSession(server: VaultServer, options: VaultOptions): Session {
  const { token, kubernetesRole: role, kubernetesMount = 'kubernetes', kubernetesTokenFile } = options;
  if (token || !role) return tokenSession(server, () => token || fromProcess('TOKEN'));
  const path = `auth/${urlPath(kubernetesMount).replace(/^auth\//, '')}/login`;
  return kubernetesSession(server, { role, path, tokenFile: kubernetesTokenFile ?? SERVICE_ACCOUNT_TOKEN });
}

/**
 * A store that reads the keys of one KV secret from Vault or OpenBao. It needs no SDK.
 * @throws ObjenvError at once if an option is wrong. A failed load rejects with a SecretStoreError.
 * @example
 * class Production extends Environment {
 *   static secretStores = () => [vault({ path: 'shop' })];
 * }
 */
export function vault(options: VaultOptions): SecretStore {
  checkOptionNames('vault', options, KNOWN_OPTIONS);
  checkText('vault', 'path', options.path);
  const { mount = 'secret', version = 2 } = options;
  if (version !== 1 && version !== 2) throw usageError('The version option of vault() must be 1 or 2.');
  const { address = fromProcess('ADDR') ?? '', namespace = fromProcess('NAMESPACE') } = options;
  const path = `${urlPath(mount)}${version === 2 ? '/data' : ''}/${urlPath(options.path)}`;
  const store = `Vault ${urlPath(mount)}/${urlPath(options.path)}`;
  const caFile = fromProcess('CACERT');
  const session = openSession({ store, address: address.trim(), namespace, caFile }, options);
  const failure = (problem: string): Error => new SecretStoreError(store, problem);

  async function explainRefusal(status: number, hadToken: boolean, signal: AbortSignal): Promise<string> {
    if (status === 404)
      return `there is no secret at that path, or it is deleted. Check the path, the mount, the namespace and that the engine is KV version ${version}.`;
    if (!isDenial(status) && (hadToken || status !== 400)) return vaultProblem(status);
    if (hadToken)
      return `access is denied. Check that the token has not expired, and that its policy allows read on ${path}.`;
    // An agent's token can look itself up, whatever else its policy denies.
    const lookup = await session.ask({ path: 'auth/token/lookup-self', signal });
    return lookup.status === 200
      ? `access is denied. The policy of the agent's token must allow read on ${path}.`
      : NO_TOKEN;
  }

  async function read({ names, signal }: StoreRequest): Promise<StoreValues> {
    const { status, json, hadToken } = await session.ask({ path, signal });
    if (status !== 200) throw failure(await explainRefusal(status, hadToken, signal));
    const data = fieldOf(json, 'data');
    const values = version === 2 ? fieldOf(data, 'data') : data;
    if (!isObject(values)) throw failure(BAD_REPLY);
    return pickValues(values, names);
  }

  async function load(request: StoreRequest): Promise<StoreValues> {
    if (!/^https?:\/\/[^@]+$/.test(address.trim()) || !URL.canParse(address))
      throw failure(
        'its address is missing or not a plain URL. Set VAULT_ADDR in the process, as in https://vault.example:8200, or pass the address option. A store does not read .env files.',
      );
    return read(request).catch((error: unknown) => {
      const problem = networkProblem(error, 'VAULT_CACERT');
      if (!problem) throw error;
      throw failure(caFile && !existsSync(caFile) ? `${problem} There is no file ${caFile}.` : problem);
    });
  }

  return storeOver(store, load, () => BAD_REPLY, { keepAlive: session.keepAlive });
}
