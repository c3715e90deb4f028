import { isString } from '../../core/base/objects';
import { codeOf, messageOf, usageError } from '../../core/base/thrown';
import {
  SecretStoreError,
  withExtras,
  type SecretStore,
  type StoreExtras,
  type StoreRequest,
  type StoreValues,
} from './secret-store';

// Error messages for the stores. Servers and programs may echo a secret, so their text is never repeated. An error's
// name is shown only if this package lists it.

export const MAX_REPLY_SIZE = 4 << 20;
export const TOO_LARGE = 'the reply is over the limit of 4 MiB. Keep large values in files.';
/** The code of the error for a reply that nests too deeply. */
export const TOO_DEEP_REPLY = 'OBJENV_TOO_DEEP';
export const THROTTLED = 'the requests were throttled, retries included. Try later, or raise the quota.';
export const BAD_REPLY = 'the reply is not what this service should give. Check the address, and any proxy in between.';

const UNREACHABLE =
  /^(?:ECONN(?:REFUSED|RESET|ABORTED)|ENOTFOUND|EAI_AGAIN|ETIMEDOUT|E(?:HOST|NET)UNREACH|EPIPE|UND_ERR_(?:SOCKET|CONNECT_TIMEOUT))$/;
const UNTRUSTED =
  /^(?:CERT_HAS_EXPIRED|DEPTH_ZERO_SELF_SIGNED_CERT|SELF_SIGNED_CERT_IN_CHAIN|UNABLE_TO_VERIFY_LEAF_SIGNATURE|UNABLE_TO_GET_ISSUER_CERT_LOCALLY|ERR_TLS_CERT_ALTNAME_INVALID)$/;

/** The fields by which clients' errors are told apart. */
export interface ClientError {
  readonly name?: unknown;
  readonly code?: unknown;
  readonly cause?: unknown;
  readonly statusCode?: unknown;
  readonly $metadata?: { readonly httpStatusCode?: unknown };
}

function fieldsOf(thrown: unknown): ClientError {
  return Object(thrown) as ClientError;
}

/** `fetch` keeps the system's code in its error's cause. */
export function networkProblem(thrown: unknown, caVariable = 'NODE_EXTRA_CA_CERTS'): string | undefined {
  const { code: own, cause } = fieldsOf(thrown);
  for (const code of [own, codeOf(cause)].filter(isString)) {
    if (UNREACHABLE.test(code)) return `it cannot be reached (${code}). Check the address and the network.`;
    if (UNTRUSTED.test(code))
      return `its certificate is not trusted (${code}). Check the address, and that ${caVariable} names its CA's file.`;
    if (code === 'EPROTO' || code.startsWith('ERR_SSL_'))
      return 'it does not speak TLS as expected. Check whether the address should start with http://.';
  }
  return undefined;
}

export function statusProblem(status: unknown): string {
  if (typeof status !== 'number')
    return "its client failed, with a message that may hold a secret. Check the client's settings and credentials.";
  if (status === 429) return THROTTLED;
  if (status >= 500) return `the service failed (HTTP ${status}). Try again later.`;
  return status >= 400
    ? `the request was refused (HTTP ${status}). Check the address, the names and the permissions.`
    : BAD_REPLY;
}

/** For a store whose one secret holds all the values. */
function adviceOnField(key: string): string | undefined {
  return /^(?:arn:|\/)/.test(key)
    ? 'In this store, a key names a field of the one secret. It cannot be the address of another secret.'
    : undefined;
}

/**
 * Builds a store that turns its client's errors into `SecretStoreError`s, with the message that `explain` gives.
 * @internal
 */
export function storeOver(
  name: string,
  ask: (request: StoreRequest) => Promise<StoreValues>,
  explain: (error: ClientError) => string,
  extras: StoreExtras = {},
): SecretStore {
  async function load(request: StoreRequest): Promise<StoreValues> {
    try {
      return await ask(request);
    } catch (error) {
      if (error instanceof SecretStoreError) throw error;
      if (codeOf(error) === TOO_DEEP_REPLY) throw new SecretStoreError(name, messageOf(error));
      throw new SecretStoreError(name, networkProblem(error) ?? explain(fieldsOf(error)));
    }
  }
  return withExtras({ name, load }, { adviceOnAbsent: adviceOnField, ...extras });
}

export function checkText(adapter: string, option: string, value: unknown): asserts value is string {
  if (!isString(value) || !value.trim()) throw usageError(`${adapter}() needs the option ${option}, as a string.`);
}

/** `example` is how to make the right client. */
export function checkClient(adapter: string, client: unknown, method: string, example: string): void {
  if (typeof (client as Record<string, unknown> | undefined)?.[method] !== 'function')
    throw usageError(`${adapter}() takes a client that has ${method}(), such as ${example}.`);
}
