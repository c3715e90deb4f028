import { isString } from '../../../core/base/objects';
import { checkOptionNames, codeOf, messageOf, usageError } from '../../../core/base/thrown';
import { BAD_REPLY, checkClient, checkText, statusProblem, storeOver, THROTTLED, type ClientError } from '../failures';
import { SecretStoreError, type SecretStore, type StoreRequest, type StoreValues } from '../secret-store';
import { oneByOne, parseExactly, textOfBytes, withRetries } from './requests';

interface Version {
  payload?: { data?: Uint8Array | string | null | undefined; dataCrc32c?: unknown } | null | undefined;
}

/** The methods of the SDK's `SecretManagerServiceClient` that the store calls. */
export interface SecretManagerClient {
  initialize?(): Promise<unknown>;
  accessSecretVersion(request: { name: string }): Promise<[Version, ...unknown[]]>;
}

type Cancellable = Promise<unknown> & { cancel?(): void };

const SECRET_ID = /^[\w-]{1,255}$/;
const NOT_LOGGED_IN =
  'the credentials are missing or were refused. Run "gcloud auth application-default login", or attach a service account.';
const LOGIN_EXPIRED =
  'the login has expired or cannot be refreshed. Run "gcloud auth application-default login" again, or replace the service account\'s key.';
const NOT_FOUND = 5;
/** The gRPC statuses that matter here, by the name that a REST reply gives them. */
const STATUSES: Readonly<Record<string, number>> = {
  INVALID_ARGUMENT: 3,
  DEADLINE_EXCEEDED: 4,
  NOT_FOUND,
  PERMISSION_DENIED: 7,
  RESOURCE_EXHAUSTED: 8,
  FAILED_PRECONDITION: 9,
  INTERNAL: 13,
  UNAVAILABLE: 14,
  UNAUTHENTICATED: 16,
};
const PROBLEMS: ReadonlyMap<unknown, string> = new Map([
  [
    3,
    'the request was refused as invalid. Check the project and the prefix. A location needs a client whose apiEndpoint is secretmanager.LOCATION.rep.googleapis.com.',
  ],
  [4, 'it gave no answer in time. Check the network, and try again later.'],
  [
    7,
    'access is denied. Check the project and that the API is enabled, and grant roles/secretmanager.secretAccessor on every name under the prefix.',
  ],
  [8, THROTTLED],
  [
    9,
    "a secret's latest version is disabled or destroyed, or its encryption key cannot be used. Enable it, or add a version.",
  ],
  [13, 'the service failed. Try again later.'],
  [14, 'it cannot be reached. Check the address and the network.'],
  [16, NOT_LOGGED_IN],
]);

/**
 * Returns the gRPC status of an error. Over REST it is read from the reply's body, so that a proxy's 404 is not
 * mistaken for an absent secret.
 */
function statusOf(error: unknown): unknown {
  const reply = parseExactly(messageOf(error)) as { error?: { status?: unknown } } | null | undefined;
  return STATUSES[String(reply?.error?.status)] ?? codeOf(error);
}

function explain(error: ClientError): string {
  // A login that cannot be refreshed fails before any request is sent, with no status of its own.
  if (/invalid_grant|invalid_rapt|Getting metadata from plugin failed/.test(messageOf(error))) return LOGIN_EXPIRED;
  const status = statusOf(error);
  return PROBLEMS.get(status) ?? (status === 429 || Number(status) >= 500 ? statusProblem(status) : BAD_REPLY);
}

/** Castagnoli's checksum, which Node's zlib lacks. */
function crc32c(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0x82f63b78 : 0);
  }
  return ~crc >>> 0;
}

/**
 * The SDK takes no signal, and would go on retrying for ten minutes. Its inner calls can be cancelled, but its methods
 * drop that handle, so this view of the client takes hold of it on the way.
 */
function cancellingOn(signal: AbortSignal, client: SecretManagerClient): SecretManagerClient {
  const { innerApiCalls } = client as { innerApiCalls?: Record<string, (...parameters: unknown[]) => Cancellable> };
  const innerCall = innerApiCalls?.accessSecretVersion?.bind(innerApiCalls);
  if (!innerCall) return client;
  const accessSecretVersion = (...parameters: unknown[]): Cancellable => {
    const call = innerCall(...parameters);
    signal.addEventListener('abort', () => call.cancel?.());
    return call;
  };
  return Object.create(client, { innerApiCalls: { value: { accessSecretVersion } } }) as SecretManagerClient;
}

/**
 * A store for Google Secret Manager, which reads the latest version of one secret for each variable. `location` is for
 * regional secrets.
 * @throws ObjenvError at once if the client or an option is wrong. A failed load rejects with a SecretStoreError.
 */
export function googleSecretManager(
  client: SecretManagerClient,
  options: { readonly project: string; readonly prefix?: string | undefined; readonly location?: string | undefined },
): SecretStore {
  checkOptionNames('googleSecretManager', options, ['project', 'prefix', 'location']);
  checkText('googleSecretManager', 'project', options.project);
  checkClient('googleSecretManager', client, 'accessSecretVersion', 'new SecretManagerServiceClient()');
  const { project, prefix = '', location } = options;
  if (location !== undefined && !(isString(location) && /^[a-z][a-z\d-]*$/.test(location)))
    throw usageError('The location of googleSecretManager() must be a region, such as europe-west1.');
  const parent = `projects/${project}${location ? `/locations/${location}` : ''}`;
  if (!SECRET_ID.test(`${prefix}A`))
    throw usageError('The prefix of googleSecretManager() may have only letters, digits, _ and -.');
  const store = `Google Secret Manager ${project}/${location ? `${location}/` : ''}${prefix}*`;

  async function loadOne(caller: SecretManagerClient, id: string, signal: AbortSignal): Promise<string | undefined> {
    // No secret can have another id, and asking for one is an error.
    if (!SECRET_ID.test(id)) return undefined;
    try {
      const [{ payload }] = await withRetries(
        () => caller.accessSecretVersion({ name: `${parent}/secrets/${id}/versions/latest` }),
        signal,
      );
      if (!payload) throw new SecretStoreError(store, BAD_REPLY);
      const bytes = isString(payload.data) ? Buffer.from(payload.data) : (payload.data ?? new Uint8Array());
      if (payload.dataCrc32c != null && String(payload.dataCrc32c) !== String(crc32c(bytes)))
        throw new SecretStoreError(store, `${id} was damaged in transit, so its checksum does not match. Try again.`);
      return textOfBytes(bytes, store, id);
    } catch (error) {
      if (statusOf(error) === NOT_FOUND) return undefined;
      throw error;
    }
  }

  async function load({ names, signal }: StoreRequest): Promise<StoreValues> {
    // Initialise the client first. If the first request did that, missing credentials would cause an unhandled
    // rejection.
    await client.initialize?.().catch(() => {
      throw new SecretStoreError(store, NOT_LOGGED_IN);
    });
    signal.throwIfAborted();
    const caller = cancellingOn(signal, client);
    return oneByOne(names, (name) => loadOne(caller, prefix + name, signal));
  }

  return storeOver(store, load, explain, {
    adviceOnAbsent: (key) =>
      SECRET_ID.test(prefix + key)
        ? undefined
        : "Give a secret's id, which has only letters, digits, _ and -. Its latest version is read.",
  });
}
