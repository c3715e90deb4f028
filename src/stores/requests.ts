import { setTimeout as sleep } from 'node:timers/promises';
import type { StoreValues } from './secret-store';

/** In milliseconds, before the second and the third try. */
const PAUSES = [200, 600];

/** Tries up to three times, for as long as the result says that another try is worth it. */
export async function withRetries<Result>(
  attempt: () => Promise<Result>,
  isPassing: (result: Result) => boolean,
  signal: AbortSignal,
): Promise<Result> {
  let result = await attempt();
  for (const pause of PAUSES) {
    if (!isPassing(result)) break;
    // At random, so that replicas which start together do not come back together.
    await sleep(pause * (0.5 + Math.random()), undefined, { signal });
    result = await attempt();
  }
  return result;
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
