import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { deadlines } from '../deadline';
import { SecretStoreError } from '../secret-store';
import { parseExactly, readLimited, textOfBytes, withRetries } from './requests';

export interface VaultServer {
  /** The store's name, for errors. */
  readonly store: string;
  readonly address: string;
  readonly namespace: string | undefined;
  /** The file with the certificate of the server's CA. */
  readonly caFile: string | undefined;
}

export interface VaultRequest {
  readonly signal: AbortSignal;
  /** What follows /v1/. */
  readonly path: string;
  readonly token?: string | undefined;
  /** A request with a body is a POST. */
  readonly body?: object;
}

export interface VaultReply {
  readonly status: number;
  readonly json: unknown;
  /** The node has no leader that it could pass the request to. */
  readonly lacksLeader: boolean;
}

interface HttpRequest {
  readonly method: string;
  readonly headers: Record<string, string>;
  readonly body: string | undefined;
  readonly signal: AbortSignal;
}

interface HttpReply {
  readonly status: number;
  readonly location: string | null | undefined;
  readonly body: AsyncIterable<Uint8Array> | null;
}

/**
 * The statuses that are worth a retry: not replicated yet, over a quota, or a temporary fault. 503 is left out, because
 * it means that Vault is sealed.
 */
const TRANSIENT_STATUSES = [412, 429, 500, 502, 504];
const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 3;

/** Vault has no distinct status for these two failures, so they are recognised by their messages. */
const NO_LEADER = /active cluster node not found|no active Vault instance|node is not (?:active|the leader)/;
const NEEDS_TLS = /HTTP request (?:was sent )?to (?:an )?HTTPS/;

const ELECTION_PAUSE_MS = 250;
const NO_LEADER_ADVICE =
  "The node has no leader, or redirects to another origin, where no token is sent. Use the active node's address or a load balancer's";

/** `fetch` follows the app's own proxy settings, but cannot be given a CA. */
async function exchange(url: URL, request: HttpRequest, caFile: string | undefined): Promise<HttpReply> {
  // If the CA file cannot be read, try Node's own CAs. If they fail too, the error names the variable.
  const ca = caFile && url.protocol === 'https:' && (await readFile(caFile).catch(() => undefined));
  if (!ca) {
    const { status, headers, body } = await fetch(url, { ...request, redirect: 'manual' });
    return { status, location: headers.get('location'), body };
  }
  const https = await import('node:https');
  const outgoing = https.request(url, { ...request, ca }).end(request.body);
  const [response] = (await once(outgoing, 'response')) as [IncomingMessage];
  // A later failure shows when the body is read.
  outgoing.on('error', () => undefined);
  return { status: response.statusCode ?? 0, location: response.headers.location, body: response };
}

function toHttp({ namespace }: VaultServer, { token, body, signal }: VaultRequest): HttpRequest {
  const headers = {
    // An agent or proxy may require it.
    'X-Vault-Request': 'true',
    ...(namespace && { 'X-Vault-Namespace': namespace }),
    ...(token && { 'X-Vault-Token': token }),
    ...(body && { 'Content-Type': 'application/json' }),
  };
  return { method: body ? 'POST' : 'GET', headers, body: body && JSON.stringify(body), signal };
}

/** Asks once. It follows redirects itself, so that the token goes to no other origin. */
export async function askOnce(server: VaultServer, request: VaultRequest): Promise<VaultReply> {
  const { store, address, caFile } = server;
  const first = new URL(`${address.replace(/\/$/, '')}/v1/${request.path}`);
  let url = first;
  for (let count = 0; count <= MAX_REDIRECTS; count++) {
    const { status, location, body } = await exchange(url, toHttp(server, request), caFile);
    const text = body ? textOfBytes(await readLimited(body, store), store, 'the reply') : '';
    if (status === 400 && NEEDS_TLS.test(text))
      throw new SecretStoreError(store, 'its port takes only TLS. Start the address with https://.');
    if (!location || !REDIRECTS.includes(status))
      return { status, json: parseExactly(text), lacksLeader: status >= 500 && NO_LEADER.test(text) };
    url = new URL(location, url);
    // A standby redirects to the leader that it last knew, until another is elected.
    if (url.origin !== first.origin) return { status, json: undefined, lacksLeader: true };
  }
  throw new SecretStoreError(store, 'it redirects in a loop. Check the address.');
}

/** Tries again after a transient fault, and waits for an election until the signal fires. */
export async function askVault(server: VaultServer, request: VaultRequest): Promise<VaultReply> {
  const { signal } = request;
  const deadline = deadlines().get(signal);
  const isTransient = ({ status }: VaultReply): boolean => TRANSIENT_STATUSES.includes(status);
  for (;;) {
    const reply = await withRetries(() => askOnce(server, request), signal, isTransient);
    if (deadline) deadline.cause = reply.lacksLeader ? NO_LEADER_ADVICE : undefined;
    if (!reply.lacksLeader) return reply;
    // Only a load that has a deadline can wait.
    if (!deadline) throw new SecretStoreError(server.store, `it gave no answer. ${NO_LEADER_ADVICE}.`);
    await sleep(ELECTION_PAUSE_MS, undefined, { signal, ref: !deadline.isBackground });
  }
}
