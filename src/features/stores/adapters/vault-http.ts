import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { deadlines } from '../deadline';
import { SecretStoreError } from '../secret-store';
import { parseExactly, readLimited, textOfBytes, varied, withRetries } from './requests';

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
  /** It is over a quota or overloaded. */
  readonly isBusy?: boolean;
  /** The pause that its Retry-After asks for, in milliseconds. */
  readonly retryAfter?: number;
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
  readonly retryAfter: string | null | undefined;
  readonly body: AsyncIterable<Uint8Array> | null;
}

/** The statuses that are worth a retry: not replicated yet, or a temporary fault. */
const TRANSIENT_STATUSES = [412, 500, 502, 504];
const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 3;

/** Vault has no distinct status for these failures, so they are recognised by their messages. */
const NO_LEADER = /active cluster node not found|no active Vault instance|node is not (?:active|the leader)/;
const SEALED = /is sealed|not initialized/;
const NEEDS_TLS = /HTTP request (?:was sent )?to (?:an )?HTTPS/;

const ELECTION_PAUSE_MS = 250;
const MAX_BUSY_PAUSE_MS = 2000;
const BUSY_ADVICE = 'The requests were throttled, or Vault is overloaded. Raise its quota';
const NO_LEADER_ADVICE =
  "The node has no leader, or redirects to another origin, where no token is sent. Use the active node's address or a load balancer's";

/** `fetch` follows the app's own proxy settings, but cannot be given a CA. */
async function exchange(url: URL, request: HttpRequest, caFile: string | undefined): Promise<HttpReply> {
  // If the CA file cannot be read, try Node's own CAs. If they fail too, the error names the variable.
  const ca = caFile && url.protocol === 'https:' && (await readFile(caFile).catch(() => undefined));
  if (!ca) {
    const { status, headers, body } = await fetch(url, { ...request, redirect: 'manual' });
    return { status, location: headers.get('location'), retryAfter: headers.get('retry-after'), body };
  }
  const https = await import('node:https');
  const outgoing = https.request(url, { ...request, ca }).end(request.body);
  const [response] = (await once(outgoing, 'response')) as [IncomingMessage];
  // A later failure shows when the body is read.
  outgoing.on('error', () => undefined);
  const { location, 'retry-after': retryAfter } = response.headers;
  return { status: response.statusCode ?? 0, location, retryAfter, body: response };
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

/** Retry-After has seconds or a date. */
function pauseIn(header: string): number {
  return Math.max(0, /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now() || 0);
}

/** Asks once. It follows redirects itself, so that the token goes to no other origin. */
export async function askOnce(server: VaultServer, request: VaultRequest): Promise<VaultReply> {
  const { store, address, caFile } = server;
  const first = new URL(`${address.replace(/\/$/, '')}/v1/${request.path}`);
  let url = first;
  for (let count = 0; count <= MAX_REDIRECTS; count++) {
    const { status, location, retryAfter, body } = await exchange(url, toHttp(server, request), caFile);
    const text = body ? textOfBytes(await readLimited(body, store), store, 'the reply') : '';
    if (status === 400 && NEEDS_TLS.test(text))
      throw new SecretStoreError(store, 'its port takes only TLS. Start the address with https://.');
    if (!location || !REDIRECTS.includes(status)) {
      const lacksLeader = status >= 500 && NO_LEADER.test(text);
      const isBusy = status === 429 || (status === 503 && !SEALED.test(text));
      return { status, json: parseExactly(text), lacksLeader, isBusy, retryAfter: pauseIn(retryAfter ?? '') };
    }
    url = new URL(location, url);
    // A standby redirects to the leader that it last knew, until another is elected.
    if (url.origin !== first.origin) return { status, json: undefined, lacksLeader: true };
  }
  throw new SecretStoreError(store, 'it redirects in a loop. Check the address.');
}

/** Tries again after a transient fault. A load that has a deadline also waits out an election, a quota or an overload. */
export async function askVault(server: VaultServer, request: VaultRequest): Promise<VaultReply> {
  const { signal } = request;
  const deadline = deadlines().get(signal);
  const isTransient = ({ status, isBusy }: VaultReply): boolean =>
    isBusy ? !deadline : TRANSIENT_STATUSES.includes(status);
  for (let backOff = ELECTION_PAUSE_MS; ; backOff = Math.min(backOff * 2, MAX_BUSY_PAUSE_MS)) {
    const reply = await withRetries(() => askOnce(server, request), signal, { isTransient });
    const { lacksLeader, isBusy, retryAfter = 0 } = reply;
    if (!deadline && lacksLeader) throw new SecretStoreError(server.store, `it gave no answer. ${NO_LEADER_ADVICE}.`);
    if (!deadline) return reply;
    deadline.cause = lacksLeader ? NO_LEADER_ADVICE : isBusy ? BUSY_ADVICE : undefined;
    if (!deadline.cause) return reply;
    const pause = lacksLeader ? ELECTION_PAUSE_MS : retryAfter + varied(retryAfter ? ELECTION_PAUSE_MS : backOff);
    await sleep(Math.min(pause, 2 ** 31 - 1), undefined, { signal, ref: !deadline.isBackground });
  }
}
