import { ObjenvError } from './errors';
import { didYouMean } from './names';
import { isObject } from './objects';

export function usageError(message: string): ObjenvError {
  return new ObjenvError('OBJENV_USAGE', message);
}

/** The result of an action, or `undefined` if it throws. Use it for what is only advice, or may be absent. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export function messageOf(thrown: unknown): string {
  return String((thrown as Partial<Error> | null | undefined)?.message ?? thrown);
}

export function codeOf(thrown: unknown): unknown {
  return (thrown as { code?: unknown } | null | undefined)?.code;
}

/** Whether this package threw an error. The code tells, since the class may be that of another copy. */
export function isOwnError(thrown: unknown): boolean {
  return String(codeOf(thrown)).startsWith('OBJENV_');
}

/**
 * Cuts the stack of one of our errors down to the user's call of `entry`, which our frames and Node's would otherwise
 * bury.
 */
export function pointingAtCaller(thrown: unknown, entry: (...parameters: never[]) => unknown): unknown {
  if (!isOwnError(thrown)) return thrown;
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 1;
  Error.captureStackTrace?.(thrown as Error, entry);
  Error.stackTraceLimit = stackTraceLimit;
  return thrown;
}

/** JavaScript has no compiler to catch a misspelt option, which would be ignored without a word. */
export function checkOptionNames(functionName: string, options: unknown, known: readonly string[]): void {
  if (!isObject(options)) throw usageError(`${functionName}() takes an object of options: ${known.join(', ')}.`);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown) throw usageError(`${functionName}() has no option called ${unknown}.${didYouMean(unknown, known)}`);
}

/** A timer with a longer delay fires at once. */
export const MAX_DELAY = 2 ** 31 - 1;

export function checkTimeout(timeout: unknown): void {
  if (typeof timeout !== 'number' || !(timeout > 0 && timeout <= MAX_DELAY))
    throw usageError('The timeout option must be a positive number of milliseconds.');
}
