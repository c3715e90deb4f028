import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

// Only what the tools need, so that the caller's own NODE_ENV or PORT cannot change a result.
const BASE_ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => /^(?:PATH|HOME|TMPDIR|TE?MP|SYSTEMROOT|USERPROFILE)$/i.test(name)),
  ),
  NO_COLOR: '1',
  DO_NOT_TRACK: '1',
  DENO_NO_UPDATE_CHECK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
};

function start([file, ...args], { cwd, env, seconds = 120 } = {}) {
  const child = spawn(file, args, { cwd, env: { ...BASE_ENV, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
  const timer = setTimeout(() => child.kill('SIGKILL'), seconds * 1000);
  const state = { output: '', status: undefined };
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => (state.output += text));
  const ended = once(child, 'close')
    .then(
      ([code, signal]) => code ?? signal,
      (error) => error.message,
    )
    .then((status) => {
      clearTimeout(timer);
      return Object.assign(state, { status });
    });
  return { child, state, ended };
}

/** Resolves to the exit status and all that was printed. */
export function run(command, options) {
  return start(command, options).ended;
}

export async function succeed(command, options) {
  const { status, output } = await run(command, options);
  assert(status === 0, `${command.join(' ')} ended with ${status}:\n${output}`);
  return output;
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Starts a server, asks for one path as soon as it listens, and stops it. There is no `code` if it exited unasked. */
export async function askServer(command, options, port, path) {
  const { child, state, ended } = start(command, options);
  let answer;
  try {
    while (!answer && state.status === undefined) {
      answer = await fetch(`http://127.0.0.1:${port}${path}`).then(
        async (response) => ({ code: response.status, body: await response.text() }),
        () => sleep(100),
      );
    }
  } finally {
    child.kill();
  }
  return { ...answer, ...(await ended) };
}
