import { ObjenvError } from '../../core/base/errors';
import { unsealedVariables } from '../../core/base/platform';
import { usageError } from '../../core/base/thrown';

export interface SealOptions {
  /** Names that app code may still read. */
  readonly allow?: readonly (string | RegExp)[];
  /** Default: `'throw'`. With `'warn'` the read succeeds, with one warning for each name and place. */
  readonly mode?: 'throw' | 'warn';
}

/** The file, line and column of the code that set off `trap`, unless that is Node or a dependency. */
function appCaller(trap: (...parameters: never[]) => unknown): string | undefined {
  const { stackTraceLimit } = Error;
  const trace: { stack?: unknown } = {};
  Error.stackTraceLimit = 4;
  Error.captureStackTrace(trace, trap);
  Error.stackTraceLimit = stackTraceLimit;
  // Built-ins such as Object.entries have frames with no place.
  const frame =
    String(trace.stack)
      .split('\n')
      .find((line) => /:\d+:\d+\)?$/.test(line)) ?? '';
  const place = frame.endsWith(')') ? frame.slice(frame.indexOf('(') + 1, -1) : frame.replace(/^\s*at (?:async )?/, '');
  return !place || /^(?:node|ext|bun|internal):|[\\/]node_modules[\\/]/.test(place) ? undefined : place;
}

/**
 * Makes a read of `process.env` in the app's own code throw or warn from now on. Dependencies may still read it.
 * Returns a function that ends this.
 * @example
 * const unseal = sealProcessEnv({ allow: ['TZ'], mode: 'warn' });
 */
export function sealProcessEnv({ allow = [], mode = 'throw' }: SealOptions = {}): () => void {
  if (mode !== 'throw' && mode !== 'warn') throw usageError("The mode of sealProcessEnv() must be 'throw' or 'warn'.");
  if (!Array.isArray(allow))
    throw usageError('The allow option of sealProcessEnv() must be an array of names or patterns.');
  if (unsealedVariables.get())
    throw usageError('process.env is already sealed. Call the function that the first sealProcessEnv() returned.');
  const real = process.env;
  const warned = new Set<string>();
  let copyingAt: string | undefined;

  const isAllowed = (name: string): boolean =>
    allow.some((entry) => (typeof entry === 'string' ? entry === name : name.search(entry) >= 0));

  function report(name: string | symbol, trap: (...parameters: never[]) => unknown): void {
    // await, JSON.stringify and printers probe for these.
    if (typeof name !== 'string' || name in Object.prototype || name === 'then' || name === 'toJSON' || isAllowed(name))
      return;
    const place = appCaller(trap);
    if (!place || place === copyingAt) return;
    const message = `process.env.${name} was read at ${place}. Declare it in an environment class, or add it to the allow option of sealProcessEnv().`;
    if (mode === 'throw') throw new ObjenvError('OBJENV_SEALED', message);
    if (!warned.has(message)) process.emitWarning(message, { code: 'OBJENV_SEALED' });
    warned.add(message);
  }

  const traps: Required<Pick<ProxyHandler<NodeJS.ProcessEnv>, 'get' | 'has' | 'set' | 'ownKeys'>> = {
    get(target, name) {
      report(name, traps.get);
      return Reflect.get(target, name) as unknown;
    },
    has(target, name) {
      report(name, traps.has);
      return Reflect.has(target, name);
    },
    // Write to the target directly. The default would call defineProperty on the proxy, with a descriptor that
    // process.env rejects.
    set: (target, name, value) => Reflect.set(target, name, value),
    // Allow `{ ...process.env }`, which apps use to start a child process. A spread lists the keys, and then reads each
    // from the same line.
    ownKeys(target) {
      copyingAt = appCaller(traps.ownKeys);
      return Reflect.ownKeys(target);
    },
  };

  const sealed = new Proxy(real, traps);
  unsealedVariables.set(real);
  process.env = sealed;
  let isSealed = true;
  return () => {
    if (!isSealed) return;
    isSealed = false;
    unsealedVariables.set(undefined);
    if (process.env === sealed) process.env = real;
  };
}
