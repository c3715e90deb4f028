import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/**
 * Has a signal end the command by `process.exit()`, between two turns of the event loop. Synchronous work is then never
 * cut short, and 'exit' listeners run. Gives a function that restores the default.
 */
export function exitOnSignals(): () => void {
  const { exit } = process;
  const interrupt = (signal: NodeJS.Signals): never => exit(128 + constants.signals[signal]);
  for (const signal of SIGNALS) process.on(signal, interrupt);
  // A signal that has come in the meantime is delivered at the next turn.
  return () => void setImmediate(() => setImmediate(() => SIGNALS.forEach((signal) => process.off(signal, interrupt))));
}
