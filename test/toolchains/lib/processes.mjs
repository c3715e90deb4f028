import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, resolve } from 'node:path';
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
  NUXT_TELEMETRY_DISABLED: '1',
  ASTRO_TELEMETRY_DISABLED: '1',
  ASTRO_DISABLE_UPDATE_CHECK: 'true',
};

/** The path of the first of these programs that is on PATH. */
export function findProgram(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  return folders.flatMap((folder) => names.map((name) => resolve(folder, name))).find(existsSync);
}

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

/** Starts a program that runs until it is stopped. */
export function launch(command, options) {
  const { child, state, ended } = start(command, { seconds: 600, ...options });
  function stop(signal) {
    child.kill(signal);
    return ended;
  }
  return { output: () => state.output, signal: (name) => child.kill(name), stop };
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

/** Resolves once `test` is true, which it tries for half a minute. */
export async function eventually(test, what) {
  for (let tries = 0; !(await Promise.resolve(test()).catch(() => false)); tries++) {
    assert(tries < 300, `It never happened: ${what()}`);
    await sleep(100);
  }
}

/** Starts a server on `port`, and stops it once `use`, which is given its URL, has finished. */
export async function withServer(command, options, port, use) {
  const server = launch(command, { seconds: 120, ...options });
  const url = `http://127.0.0.1:${port}`;
  try {
    await eventually(
      () =>
        fetch(url)
          .then((response) => response.text())
          .then(() => true),
      server.output,
    );
    return await use(url);
  } finally {
    await server.stop();
  }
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

/** The body of an answer that must be a 200. */
export function bodyOf({ code, body, output }) {
  assert.equal(code, 200, output);
  return body;
}
