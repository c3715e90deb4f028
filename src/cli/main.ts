#!/usr/bin/env node
import { CommanderError } from 'commander';
import { codeOf } from '../core/base/thrown';
import { NO_PROJECT } from '../project/locate';
import { appsHere, COULD_NOT_RUN, oneAppError } from './app/each-app';
import { createProgram } from './program';
import { errorText } from './terminal/errors';
import { flush, paint, printError } from './terminal/print';

function reportFailure(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode && COULD_NOT_RUN;
  printError(`${paint('red', 'error')} ${errorText(error)}`);
  return COULD_NOT_RUN;
}

async function main(): Promise<void> {
  const { exit } = process;
  let code: number;
  // A reader such as `head` may close the pipe early.
  process.stdout.on('error', (error) => codeOf(error) === 'EPIPE' || exit(COULD_NOT_RUN));
  // Reached only if the app's code awaits something that can never happen.
  process.once('beforeExit', () => {
    printError(`${paint('red', 'error')} The index file never finished loading. Check its top-level awaits.`);
    exit(COULD_NOT_RUN);
  });
  try {
    await createProgram().parseAsync();
    code = Number(process.exitCode ?? 0);
  } catch (error) {
    const apps = codeOf(error) === NO_PROJECT ? await appsHere().catch(() => []) : [];
    code = reportFailure(apps.length ? oneAppError(apps) : error);
  }
  await flush();
  // The app's code may have left a timer or a connection open.
  exit(code);
}

void main();
