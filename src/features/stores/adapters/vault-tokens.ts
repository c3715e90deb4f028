// The ways to get a token for Vault, and to keep it valid.
import { readFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isObject, isString } from '../../../core/base/objects';
import { platform } from '../../../core/base/platform';
import { statusProblem } from '../failures';
import { SecretStoreError, type StoreExtras } from '../secret-store';
import { askOnce, askVault, type VaultReply, type VaultRequest, type VaultServer } from './vault-http';

/** A way to send requests with a token. */
export interface Session {
  /** Gives the reply, and whether the request had a token. */
  ask(request: VaultRequest): Promise<VaultReply & { hadToken: boolean }>;
  readonly keepAlive?: StoreExtras['keepAlive'];
}

export interface KubernetesLogin {
  readonly role: string;
  readonly path: string;
  readonly tokenFile: string;
}

export const NO_TOKEN =
  'there is no usable token. Run "vault login" or set VAULT_TOKEN in the process, pass token or kubernetesRole, or give the address of an agent that logs in.';

const RENEWAL_TIMEOUT_MS = 5000;
const MIN_PAUSE_MS = 250;
/** How soon a failed renewal is tried again, or another token is noticed. */
const RETRY_PAUSE_MS = 2000;
const MAX_PAUSE_MS = 3_600_000;

export function fieldOf(json: unknown, key: string): unknown {
  return isObject(json) ? json[key] : undefined;
}

export function isDenial(status: number): boolean {
  return status === 401 || status === 403;
}

export function vaultProblem(status: number): string {
  return status === 503
    ? 'it is sealed, overloaded or down for maintenance (HTTP 503). Unseal it, or try later.'
    : statusProblem(status);
}

/** `vault login` writes this file, and an agent may rewrite it at any time. */
async function savedToken(): Promise<string | undefined> {
  try {
    return (await readFile(join(platform.variables()?.HOME || homedir(), '.vault-token'), 'utf8')).trim();
  } catch {
    return undefined;
  }
}

const fitsHeader = (token: string): boolean => /^[!-~]+$/.test(token);

/** Renews the current token at half of its lease, for as long as Vault allows that. */
async function keepRenewing(
  server: VaultServer,
  currentToken: () => Promise<string | undefined>,
  until: AbortSignal,
): Promise<void> {
  let unrenewable: string | undefined;
  let denials = 0;
  const warn = (problem: string): void => platform.warn(`${server.store}: ${problem}`, 'ObjenvWarning');

  /** Gives the pause before the next renewal. */
  async function renew(): Promise<number> {
    const token = await currentToken();
    if (!token || token === unrenewable) return RETRY_PAUSE_MS;
    const signal = AbortSignal.timeout(RENEWAL_TIMEOUT_MS);
    const { status, json } = await askOnce(server, { path: 'auth/token/renew-self', token, body: {}, signal });
    denials = isDenial(status) ? denials + 1 : 0;
    // One denial may come from a proxy, or from a node that is catching up.
    if (denials === 2)
      warn(
        'the token cannot be renewed. Check that it has not expired, and that its policy allows update on auth/token/renew-self.',
      );
    if (denials) return Math.min(MIN_PAUSE_MS * 2 ** denials, MAX_PAUSE_MS);
    // Vault tells of a limit only in a reply, so finding out costs one use.
    const hasLimitedUses = !!fieldOf(fieldOf(json, 'auth'), 'num_uses');
    if (hasLimitedUses)
      warn('the token has a limited number of uses, so it is not renewed again. Each reload spends one.');
    if (status === 400 || hasLimitedUses) unrenewable = token;
    const seconds = fieldOf(fieldOf(json, 'auth'), 'lease_duration');
    if (typeof seconds !== 'number') return RETRY_PAUSE_MS;
    return Math.min(Math.max((seconds * 1000) / 2, MIN_PAUSE_MS), MAX_PAUSE_MS);
  }

  while (!until.aborted) {
    // An outage or an expired token is for the next reload to report.
    const pause = await renew().catch(() => RETRY_PAUSE_MS);
    await sleep(pause, undefined, { ref: false });
  }
}

/** Uses the token that is given, or else the one that `vault login` has saved, or else none, as behind an agent. */
export function tokenSession(server: VaultServer, givenToken: () => string | undefined): Session {
  async function currentToken(): Promise<string | undefined> {
    const given = givenToken()?.trim();
    if (given && !fitsHeader(given)) throw new SecretStoreError(server.store, NO_TOKEN);
    const token = given || (await savedToken());
    return token && fitsHeader(token) ? token : undefined;
  }

  return {
    async ask(request) {
      const token = await currentToken();
      const reply = await askVault(server, { ...request, token });
      // Try again without the saved token, which may be stale. An agent adds its own token only to a request that has
      // none.
      if (token && !givenToken()?.trim() && isDenial(reply.status)) {
        const unaided = await askVault(server, request);
        if (!isDenial(unaided.status) && unaided.status !== 400) return { ...unaided, hadToken: false };
      }
      return { ...reply, hadToken: !!token };
    },
    keepAlive: (signal) => keepRenewing(server, currentToken, signal),
  };
}

/** Logs in with a pod's service account, and keeps that token until Vault turns it down. */
export function kubernetesSession(server: VaultServer, { role, path, tokenFile }: KubernetesLogin): Session {
  const failure = (problem: string): Error => new SecretStoreError(server.store, problem);
  let kept: Promise<string> | undefined;

  async function logIn(request: VaultRequest): Promise<string> {
    const jwt = await readFile(tokenFile, 'utf8').catch(() => {
      throw failure(
        `there is no service account token at ${tokenFile}. Run in a pod that mounts one, or pass a token.`,
      );
    });
    const { status, json } = await askVault(server, { ...request, path, body: { role, jwt: jwt.trim() } });
    const token = fieldOf(fieldOf(json, 'auth'), 'client_token');
    if (status === 200 && isString(token) && fitsHeader(token)) return token;
    if (status !== 400 && !isDenial(status)) throw failure(vaultProblem(status));
    throw failure(
      `the login as ${role} was refused. Check that the role exists at ${path} and is bound to this service account.`,
    );
  }

  async function ask(request: VaultRequest): ReturnType<Session['ask']> {
    const isFresh = !kept;
    const login = (kept ??= logIn(request));
    const token = await login.catch((error: unknown) => {
      kept = undefined;
      throw error;
    });
    const reply = await askVault(server, { ...request, token });
    if (isFresh || !isDenial(reply.status)) return { ...reply, hadToken: true };
    // The token has expired, or the role has other policies by now. In the second case it would stay valid for weeks.
    await askOnce(server, { ...request, path: 'auth/token/revoke-self', token, body: {} });
    if (kept === login) kept = undefined;
    return ask(request);
  }

  return { ask };
}
