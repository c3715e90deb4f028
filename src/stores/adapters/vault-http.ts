import { SecretStoreError } from '../secret-store';
import { parseExactly, readLimited, textOfBytes, withRetries } from './requests';

export interface VaultReply {
  readonly status: number;
  readonly json: unknown;
}

interface VaultRequest {
  readonly url: URL;
  readonly headers: Record<string, string>;
  /** A request with a body is a POST. */
  readonly body?: string;
  readonly signal: AbortSignal;
}

/** Not replicated yet, over a quota, or a passing fault. 503 is not among them: it means sealed. */
const PASSING = [412, 429, 500, 502, 504];
const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 3;

/** Follows redirects itself, since `fetch` would send the token on to any origin. */
async function send({ url, headers, body, signal }: VaultRequest, store: string): Promise<VaultReply> {
  let target = url;
  for (let count = 0; count <= MAX_REDIRECTS; count++) {
    const response = await fetch(target, { method: body ? 'POST' : 'GET', headers, body, signal, redirect: 'manual' });
    const bytes = response.body ? await readLimited(response.body, store) : Buffer.alloc(0);
    const location = REDIRECTS.includes(response.status) && response.headers.get('location');
    if (!location) return { status: response.status, json: parseExactly(textOfBytes(bytes, store, 'the reply')) };
    target = new URL(location, target);
    if (target.origin !== url.origin)
      throw new SecretStoreError(
        store,
        "it redirects to another origin, where no token is sent. Use the active node's address, or that of a load balancer.",
      );
  }
  throw new SecretStoreError(store, 'it redirects in a loop. Check the address.');
}

export function askVault(request: VaultRequest, store: string): Promise<VaultReply> {
  return withRetries(
    () => send(request, store),
    ({ status }) => PASSING.includes(status),
    request.signal,
  );
}
