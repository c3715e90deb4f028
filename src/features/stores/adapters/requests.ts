import { setTimeout as sleep } from 'node:timers/promises';
import { ObjenvError } from '../../../core/base/errors';
import { isTooDeep, replaceJsonTokens, TOO_DEEP } from '../../../core/base/json';
import { isString } from '../../../core/base/objects';
import { decodeValue } from '../../../core/base/text';
import { codeOf } from '../../../core/base/thrown';
import { MAX_REPLY_SIZE, TOO_DEEP_REPLY, TOO_LARGE, type ClientError } from '../failures';
import { SecretStoreError, type StoreValues } from '../secret-store';

const RETRY_PAUSES_MS = [200, 600];

/** Throttling and transient faults, as HTTP statuses and as gRPC's RESOURCE_EXHAUSTED and UNAVAILABLE. */
const TRANSIENT_STATUSES: readonly unknown[] = [429, 500, 502, 503, 504, 8, 14];
const DROPPED_CONNECTION: readonly unknown[] = ['ECONNRESET', 'EPIPE', 'UND_ERR_SOCKET'];

function isTransientError(error: unknown): boolean {
  const { statusCode, code, cause } = Object(error) as ClientError;
  return (
    TRANSIENT_STATUSES.includes(statusCode ?? code) ||
    [code, codeOf(cause)].some((one) => DROPPED_CONNECTION.includes(one))
  );
}

/** What is worth another try. */
export interface RetryPolicy<Result> {
  /** A reply that reports a passing fault. */
  readonly isTransient?: (result: Result) => boolean;
  /** An error that does. It leaves out those that the client has retried, or the requests would multiply. */
  readonly isRetriable?: (error: unknown) => boolean;
}

/** Up to three tries of a request, after throttling, a transient fault or a dropped connection, until the signal fires. */
export async function withRetries<Result>(
  request: () => Promise<Result>,
  signal: AbortSignal,
  { isTransient, isRetriable = isTransientError }: RetryPolicy<Result> = {},
): Promise<Result> {
  for (const pause of RETRY_PAUSES_MS) {
    try {
      const result = await request();
      if (!isTransient?.(result)) return result;
    } catch (error) {
      if (signal.aborted || !isRetriable(error)) throw error;
    }
    await sleep(varied(pause), undefined, { signal });
  }
  return request();
}

/** A pause of about this length, so that replicas which start together do not come back together. */
export function varied(milliseconds: number): number {
  return milliseconds * (0.5 + Math.random());
}

/** Asks for all batches side by side. */
export async function inBatches(
  names: readonly string[],
  size: number,
  ask: (batch: string[]) => Promise<StoreValues>,
): Promise<StoreValues> {
  const batches = Array.from({ length: Math.ceil(names.length / size) }, (_, index) =>
    names.slice(index * size, (index + 1) * size),
  );
  const replies = await Promise.all(batches.map(ask));
  return Object.fromEntries(replies.flatMap((reply) => Object.entries(reply)));
}

/** Asks for each name side by side. */
export async function oneByOne(
  names: readonly string[],
  ask: (name: string) => Promise<string | undefined>,
): Promise<StoreValues> {
  const entries = await Promise.all(names.map(async (name) => [name, await ask(name)] as const));
  return Object.fromEntries(entries.filter(([, text]) => text !== undefined));
}

/** The prefix of a string that stands for a number. It is random, so that no real string is mistaken for one. */
const NUMBER_MARK = `number-${Math.random().toString(36).slice(2)}:`;
const MARKED_NUMBER = new RegExp(`"${NUMBER_MARK}([^"]+)"`, 'g');

/** `undefined` if the text is not JSON. A number that would change, such as 1.10, keeps its digits for `pickValues`. */
export function parseExactly(text: string): unknown {
  if (isTooDeep(text)) throw new ObjenvError(TOO_DEEP_REPLY, `the reply ${TOO_DEEP}.`);
  const isExact = (token: string): boolean => token.startsWith('"') || `${Number(token)}` === token;
  try {
    JSON.parse(text);
    return JSON.parse(replaceJsonTokens(text, (token) => (isExact(token) ? token : `"${NUMBER_MARK}${token}"`)));
  } catch {
    return undefined;
  }
}

function asText(value: unknown): string {
  if (isString(value) && !value.startsWith(NUMBER_MARK)) return value;
  return JSON.stringify(value).replace(MARKED_NUMBER, '$1');
}

/** The wanted names of a JSON object. Any value but a string gives its JSON, and `null` counts as absent. */
export function pickValues(object: Record<string, unknown>, names: readonly string[]): StoreValues {
  const present = names.filter((name) => Object.hasOwn(object, name) && object[name] !== null);
  return Object.fromEntries(present.map((name) => [name, asText(object[name])]));
}

/** A variable is text, so a binary secret must be UTF-8. */
export function textOfBytes(bytes: Uint8Array, store: string, secret: string): string {
  try {
    return decodeValue(bytes);
  } catch {
    throw new SecretStoreError(
      store,
      `${secret} is binary data, not UTF-8 text. Store it as Base64, and decode it in a transform().`,
    );
  }
}

/** The whole of a stream, which is ended if it goes over the limit. */
export async function readLimited(stream: AsyncIterable<Uint8Array>, store: string): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > MAX_REPLY_SIZE) throw new SecretStoreError(store, TOO_LARGE);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
