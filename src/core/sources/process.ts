import { isString } from '../base/objects';
import { platform } from '../base/platform';
import { sharedSlot } from '../base/platform/shared-slot';
import { objectSource, type Source } from './source';

export const THE_PROCESS = 'the process';

/** What this package has written to one variable of `process.env`, and what stood there before. */
interface Write {
  readonly text: string;
  readonly before: unknown;
}

const written = sharedSlot<Map<string, Write>>('exported');

/**
 * Returns the process's variables as they were before this package wrote any, so that one environment's exports never
 * become the next one's input.
 */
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
 * @returns a function that undoes this write.
 */
export function writeToProcess(name: string, text: string | undefined | null): () => void {
  const variables = platform.variables();
  if (!variables || variables[name] === text) return () => undefined;
  const writes = written.getOrCreate(() => new Map());
  const [current, earlier] = [variables[name], writes.get(name)];
  const apply = (value: unknown, write: Write | undefined): void => {
    if (isString(value)) variables[name] = value;
    else delete variables[name];
    if (write) writes.set(name, write);
    else writes.delete(name);
  };
  const before = earlier && earlier.text === current ? earlier.before : current;
  if (isString(text)) apply(text, { text, before });
  else apply(text === null ? undefined : before, undefined);
  return () => apply(current, earlier);
}
