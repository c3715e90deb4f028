import { platform } from '../platform';
import { sharedSlot } from '../platform/shared-slot';
import { isString } from '../util/objects';
import { objectSource, type Source } from './source';

export const THE_PROCESS = 'the process';

/** What this package has written to `process.env`, and what stood there before. */
const written = sharedSlot<Map<string, { text: string; before: unknown }>>('exported');

/** The process as it was before this package wrote to it, so that one environment's values never feed the next. */
export function processSource(): Source {
  const process = objectSource(platform.variables() ?? {}, THE_PROCESS);
  const writes = written.get();
  if (!writes) return process;
  return {
    ...process,
    get(name) {
      const raw = process.get(name);
      const write = writes.get(name);
      if (raw?.kind !== 'text' || write?.text !== raw.text) return raw;
      return isString(write.before) ? { ...raw, text: write.before } : undefined;
    },
  };
}

/**
 * The only function that writes `process.env`. A string is set, `undefined` puts back what stood there before an
 * earlier write, and `null` removes the variable for good.
 */
export function writeToProcess(name: string, text: string | undefined | null): void {
  const variables = platform.variables();
  if (!variables || variables[name] === text) return;
  const earlier = written.get()?.get(name);
  const before = earlier && earlier.text === variables[name] ? earlier.before : variables[name];
  if (isString(text)) written.getOrCreate(() => new Map()).set(name, { text, before });
  else written.get()?.delete(name);
  const next = text === undefined ? before : text;
  if (isString(next)) variables[name] = next;
  else if (earlier || text === null) delete variables[name];
}
