import { readFile } from 'node:fs/promises';
import { platform } from '../../platform';
import { isObject, isString } from '../../util/objects';
import { checkOptionNames, usageError } from '../../util/thrown';
import { BAD_REPLY, checkText, statusProblem, storeOver } from '../failures';
import { SecretStoreError, type SecretStore, type StoreRequest, type StoreValues } from '../secret-store';
import { pickValues } from './requests';
import { askVault, type VaultReply } from './vault-http';

export interface VaultOptions {
  /** The secret's path within its mount. */
  readonly path: string;
  /** Default: `VAULT_ADDR` or `BAO_ADDR`. */
  readonly address?: string | undefined;
  /** Default: `secret`. */
  readonly mount?: string | undefined;
  /** Of the KV engine. Default: 2. */
  readonly version?: 1 | 2 | undefined;
  /** Default: `VAULT_NAMESPACE` or `BAO_NAMESPACE`. */
  readonly namespace?: string | undefined;
  /** Default: `VAULT_TOKEN` or `BAO_TOKEN`. Behind an agent or proxy that logs in, none is needed. */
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
const NO_TOKEN =
  'there is no usable token. Log in and set VAULT_TOKEN, pass token or kubernetesRole, or give the address of an agent that logs in.';
const SEALED = 'it is sealed or down for maintenance (HTTP 503). Unseal it.';

function urlPath(path: string): string {
  const segments = path.split('/').filter(Boolean);
  if (segments.includes('..')) throw usageError('The path and mount of vault() cannot hold "..".');
  return segments.map(encodeURIComponent).join('/');
}

function fieldOf(json: unknown, key: string): unknown {
  return isObject(json) ? json[key] : undefined;
}

/** With `VAULT_ADDR` set, only Vault's own variables count, so that OpenBao's token never goes to another server. */
function fromProcess(ending: string): string | undefined {
  const variables = platform.variables() ?? {};
  const [ofVault, ofBao] = [variables[`VAULT_${ending}`], variables[`BAO_${ending}`]];
  if (variables.VAULT_ADDR) return ofVault;
  return variables.BAO_ADDR ? ofBao || ofVault : ofVault || ofBao;
}

/** A KV secret of Vault or OpenBao. */
export function vault(options: VaultOptions): SecretStore {
  checkOptionNames('vault', options, KNOWN_OPTIONS);
  checkText('vault', 'path', options.path);
  const { mount = 'secret', version = 2, kubernetesRole, kubernetesTokenFile = SERVICE_ACCOUNT_TOKEN } = options;
  if (version !== 1 && version !== 2) throw usageError('The version option of vault() must be 1 or 2.');
  const { address = fromProcess('ADDR') ?? '', namespace = fromProcess('NAMESPACE') } = options;
  const loginPath = `auth/${urlPath(options.kubernetesMount ?? 'kubernetes').replace(/^auth\//, '')}/login`;
  const secretPath = `${urlPath(mount)}${version === 2 ? '/data' : ''}/${urlPath(options.path)}`;
  const store = `Vault ${urlPath(mount)}/${urlPath(options.path)}`;
  const failure = (problem: string): Error => new SecretStoreError(store, problem);

  function ask(path: string, signal: AbortSignal, headers: Record<string, string>, body?: string): Promise<VaultReply> {
    const url = new URL(`${address.trim().replace(/\/$/, '')}/v1/${path}`);
    // An agent or proxy may require it.
    headers['X-Vault-Request'] = 'true';
    if (namespace) headers['X-Vault-Namespace'] = namespace;
    return askVault({ url, headers, signal, ...(body && { body }) }, store);
  }

  async function logIn(signal: AbortSignal): Promise<string> {
    const jwt = await readFile(kubernetesTokenFile, 'utf8').catch(() => {
      throw failure(
        `there is no service account token at ${kubernetesTokenFile}. Run in a pod that mounts one, or pass a token.`,
      );
    });
    const body = JSON.stringify({ role: kubernetesRole, jwt: jwt.trim() });
    const { status, json } = await ask(loginPath, signal, { 'Content-Type': 'application/json' }, body);
    const token = fieldOf(fieldOf(json, 'auth'), 'client_token');
    if (status === 200 && isString(token)) return token;
    if ([400, 401, 403].includes(status))
      throw failure(
        `the login as ${kubernetesRole} was refused. Check that the role exists at ${loginPath} and is bound to this service account.`,
      );
    throw failure(status === 503 ? SEALED : statusProblem(status));
  }

  function explainStatus(status: number): string {
    if (status === 401 || status === 403)
      return `access is denied. Check that the token has not expired, and that its policy allows read on ${secretPath}.`;
    if (status === 404)
      return `there is no secret at that path, or it is deleted. Check the path, the mount, the namespace and that the engine is KV version ${version}.`;
    return status === 503 ? SEALED : statusProblem(status);
  }

  async function load({ names, signal }: StoreRequest): Promise<StoreValues> {
    if (!/^https?:\/\/[^@]+$/.test(address.trim()) || !URL.canParse(address))
      throw failure('its address is missing or not a plain URL. Set VAULT_ADDR, as in https://vault.example:8200.');
    const token = (options.token || (kubernetesRole ? await logIn(signal) : fromProcess('TOKEN')))?.trim();
    if (token && !/^[!-~]+$/.test(token)) throw failure(NO_TOKEN);

    const { status, json } = await ask(secretPath, signal, token ? { 'X-Vault-Token': token } : {});
    if (!token && [400, 401, 403].includes(status)) throw failure(NO_TOKEN);
    if (status !== 200) throw failure(explainStatus(status));
    const data = fieldOf(json, 'data');
    const values = version === 2 ? fieldOf(data, 'data') : data;
    if (!isObject(values)) throw failure(BAD_REPLY);
    return pickValues(values, names);
  }

  return storeOver(store, load, () => BAD_REPLY);
}
