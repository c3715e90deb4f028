import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import type { Socket } from 'node:net';
import { isatty } from 'node:tty';
import { isObject, isString } from '../../../core/base/objects';
import { usageError } from '../../../core/base/thrown';
import { unescaped } from '../../../core/sources/dotenv/expand';
import { decode } from '../../../core/sources/dotenv/file';
import { parseAssignments } from '../../../core/sources/dotenv/parse';
import { deadlines } from '../deadline';
import { storeOver, type ClientError } from '../failures';
import { SecretStoreError, type SecretStore, type StoreRequest, type StoreValues } from '../secret-store';
import { parseExactly, pickValues, readLimited } from './requests';

function stop(child: ChildProcess, isGroup: boolean): void {
  if (child.pid === undefined) return;
  child.stdout?.destroy();
  try {
    if (isGroup) process.kill(-child.pid, 'SIGKILL');
    else child.kill('SIGKILL');
  } catch {
    // The program has ended by itself.
  }
}

/**
 * Has a shell end the program if this process dies first, as from SIGTERM. The library handles no signal, so the shell
 * waits on a pipe that closes when this process ends. Gives a function that releases the shell.
 */
function stopOnDeath({ pid }: ChildProcess, isGroup: boolean): () => void {
  if (pid === undefined || process.platform === 'win32') return () => undefined;
  const script = 'read -r _ || kill -s KILL -- "$1"';
  const guard = spawn('/bin/sh', ['-c', script, 'objenv', `${isGroup ? -pid : pid}`], {
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
    env: {},
  });
  // An image with no shell does without the guard.
  for (const emitter of [guard, guard.stdin]) emitter.on('error', () => undefined);
  guard.unref();
  // In Bun, the pipe is no socket.
  (guard.stdin as Partial<Socket>).unref?.();
  return () => guard.stdin.end('done\n');
}

/** A program's standard output. Its error output is never read, since that may echo a secret. */
async function outputOf(
  program: string,
  parameters: readonly string[],
  signal: AbortSignal,
  store: string,
): Promise<Buffer> {
  signal.throwIfAborted();
  // A process group lets us stop whatever the program starts, but costs the program its terminal to prompt on.
  const isGroup = process.platform !== 'win32' && !isatty(0);
  const child = spawn(program, parameters, {
    stdio: ['ignore', 'pipe', 'ignore'],
    detached: isGroup,
    windowsHide: true,
  });
  if (deadlines().get(signal)?.isBackground) {
    child.unref();
    (child.stdout as Socket).unref();
  }
  const release = stopOnDeath(child, isGroup);
  const stopChild = (): void => stop(child, isGroup);
  signal.addEventListener('abort', stopChild);
  try {
    const [output, [status]] = await Promise.all([readLimited(child.stdout, store), once(child, 'exit')]);
    if (status === 0) return output;
    const ending = status === null ? 'was ended by a signal' : `exited with ${status}`;
    throw new SecretStoreError(store, `it ${ending}. Run it by hand to see why: it may need a login or a key.`);
  } catch (error) {
    stopChild();
    throw error;
  } finally {
    signal.removeEventListener('abort', stopChild);
    release();
  }
}

/** Whether an item is a secret as Infisical lists them. */
function isPair(item: unknown): item is { key: string; value: unknown } {
  return isObject(item) && isString(item.key) && 'value' in item;
}

function valuesIn(output: Buffer, names: readonly string[], store: string): StoreValues {
  const text = decode(output).trim();
  if (!text) throw new SecretStoreError(store, 'it printed nothing. Have it write the values to its standard output.');
  if (/^[{[]/.test(text)) {
    const json = parseExactly(text);
    if (isObject(json)) return pickValues(json, names);
    if (Array.isArray(json) && json.every(isPair))
      return pickValues(Object.fromEntries(json.map(({ key, value }) => [key, value])), names);
    throw new SecretStoreError(
      store,
      'its output is not one JSON object of names and values, nor a list of { key, value }. Check its format option.',
    );
  }
  const assignments = [...parseAssignments(text).values()].filter(({ name }) => names.includes(name));
  return Object.fromEntries(assignments.map((assignment) => [assignment.name, unescaped(assignment)]));
}

function explain({ code }: ClientError): string {
  if (code === 'OBJENV_ENV_FILE') return 'its output is neither JSON nor .env text. Check its format option.';
  if (code === 'EACCES') return 'it cannot be run (EACCES). Check its permissions.';
  return 'it cannot be run. Check that it is installed and on the PATH.';
}

/**
 * A store that runs a program, without a shell, and reads its output as JSON or .env text. If the program fails, the
 * load rejects with a SecretStoreError.
 * @example
 * const sops = command('sops', ['--decrypt', '--output-type', 'json', 'secrets.yaml']);
 */
export function command(program: string, parameters: readonly string[] = []): SecretStore {
  if (!isString(program) || !program || !Array.isArray(parameters) || !parameters.every(isString))
    throw usageError(
      "command() takes a program and a list of arguments, as in command('sops', ['-d', 'secrets.json']).",
    );
  // The store's name leaves out the arguments, which may hold a token.
  const store = `the command ${program}`;
  const load = async ({ names, signal }: StoreRequest): Promise<StoreValues> =>
    valuesIn(await outputOf(program, parameters, signal, store), names, store);
  return storeOver(store, load, explain);
}
