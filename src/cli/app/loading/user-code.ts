/**
 * Runs the app's own code without letting it end the command or print. Its output could corrupt JSON, or hold a
 * secret.
 */
export async function contained<Result>(run: () => Result | Promise<Result>): Promise<Result> {
  const { exit, stdout, stderr } = process;
  const writes = [stdout.write, stderr.write] as const;
  stdout.write = stderr.write = (...parameters: unknown[]): boolean => {
    const callback = parameters.at(-1);
    if (typeof callback === 'function') callback();
    return true;
  };
  process.exit = (code): never => {
    throw new Error(`it called process.exit(${code ?? ''})`);
  };
  try {
    return await run();
  } finally {
    [stdout.write, stderr.write] = writes;
    process.exit = exit;
  }
}

/** A connection that the app's code opened may fail at any later time, which is no failure of the command. */
export function ignoreStrayErrors(): void {
  for (const event of ['uncaughtException', 'unhandledRejection']) {
    if (!process.listenerCount(event)) process.on(event, () => undefined);
  }
}
