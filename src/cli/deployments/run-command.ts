import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter, join } from 'node:path';
import { attempt, usageError } from '../../core/base/thrown';
import { fragmentRedactor } from '../../core/reporting/redact';
import { MASK } from '../../core/secrets/credentials';
import { isMasked, processSecrets } from '../../core/secrets/secrecy';
import { MAX_FILE_SIZE } from '../../core/sources/dotenv/file';
import { ancestors } from '../../project/locate';
import { exitOnSignals } from '../terminal/signals';

const DEADLINE_SECONDS = 30;
const SHOWN_LINES = 8;
const NOT_FOUND = [127, 9009];

/** The end of what a failed command has said, without the secrets of its process or any value under a secret's name. */
function maskedErrors(errors: string, variables: NodeJS.ProcessEnv): string {
  const secrets = processSecrets(variables).map(({ text }) => text);
  const named = errors.replace(
    /([\w-]+)(["']?[ \t]*[:=][ \t]*)("[^"\n]*"|'[^'\n]*'|[^\s:=]+(?![^\s:=]*[:=] )\S*)/g,
    (whole, name: string, between: string, value: string) =>
      isMasked({ name, value }) ? name + between + MASK : whole,
  );
  const lines = fragmentRedactor(secrets)(named).trim().split('\n').slice(-SHOWN_LINES);
  return lines.map((line) => (line ? `\n  ${line.slice(0, 500)}` : '')).join('');
}

/** What a shell command prints. As in an npm script, the project's own programs are on the path. */
export async function outputOf(
  command: string,
  name: string,
  cwd: string,
  variables: NodeJS.ProcessEnv,
): Promise<Buffer> {
  const bins = ancestors(cwd).map((folder) => join(folder, 'node_modules/.bin'));
  const pathName = Object.keys(variables).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
  const env = { ...variables, [pathName]: [...bins, variables[pathName]].join(delimiter) };
  // In a group of its own, so that the deadline also ends the programs that the shell has started.
  const detached = process.platform !== 'win32';
  const child = spawn(command, { cwd, env, shell: true, detached, stdio: ['ignore', 'pipe', 'pipe'] });
  const [output, errors]: [Buffer[], Buffer[]] = [[], []];
  let [size, cause] = [0, ''];
  function stop(): void {
    attempt(() => process.kill(detached ? -child.pid! : child.pid!, 'SIGKILL'));
    child.stdout.destroy();
    child.stderr.destroy();
  }
  function giveUp(reason: string): void {
    cause ||= reason;
    stop();
  }
  const collect = (chunks: Buffer[]) => (chunk: Buffer) => {
    if ((size += chunk.length) > MAX_FILE_SIZE) giveUp('printed more than the limit of 4 MiB');
    else chunks.push(chunk);
  };
  child.stdout.on('data', collect(output));
  child.stderr.on('data', collect(errors));
  const timer = setTimeout(giveUp, DEADLINE_SECONDS * 1000, `did not end within ${DEADLINE_SECONDS} seconds`);
  const restoreSignals = exitOnSignals();
  process.on('exit', stop);
  const [status, signal] = (await once(child, 'close').finally(() => {
    clearTimeout(timer);
    process.off('exit', stop);
    restoreSignals();
  })) as [number | null, string | null];

  // A pipe ends with the status of its last program, so an earlier one's failure shows only as silence.
  if (status === 0 && !output.length) cause ||= 'printed nothing';
  if (status === 0 && !cause) return Buffer.concat(output);
  cause ||= NOT_FOUND.includes(status!) ? 'needs a program that is not installed' : `failed with ${status ?? signal}`;
  throw usageError(`${name} ${cause}.${maskedErrors(Buffer.concat(errors).toString(), variables)}`);
}
