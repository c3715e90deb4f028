import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { command } from 'objectified-environments/stores';
import { exposed } from '../../support/errors';
import { folder, read } from '../../support/files';
import { exec, nodeInBackground } from '../../support/project';

const load = (store, signal = new AbortController().signal) => store.load({ names: ['A', 'B', 'C'], signal });
const printing = (text) => command('printf', ['%s', text]);

async function expectEnd(pidFile) {
  // Where nothing reaps orphans, as in some containers, an ended process stays listed with the state Z.
  const isRunning = () => /^\s*[^Z\s]/.test(exec('.', 'ps', ['-o', 'stat=', '-p', read(pidFile).trim()]).stdout);
  for (let tries = 0; tries < 100 && isRunning(); tries++) await setTimeout(20);
  expect(isRunning()).toBe(false);
}

test.each([
  [
    '{"A": "${B} $(x)", "B": 12345678901234567890, "C": null, "D": "unasked"}',
    { A: '${B} $(x)', B: '12345678901234567890' },
  ],
  ['\uFEFF{"A": 1.10, "B": true, "C": {"n": [1]}}', { A: '1.10', B: 'true', C: '{"n":[1]}' }],
  ["# note\nA=\"one\\n${B}\"\nexport B='it'\\''s'\nC=${A}", { A: 'one\n${B}', B: "it's", C: '${A}' }],
])('%j is literal text', async (output, values) => {
  expect(await load(printing(output))).toEqual(values);
});

test.each([
  [command('sh', ['-c', 'echo A=hunter2; echo hunter2 >&2; exit 3']), /the command sh: it exited with 3/],
  [command('objenv-absent-program', ['hunter2']), /installed and on the PATH/],
  [printing(''), /printed nothing/],
  [printing('{"A": hunter2}'), /not one JSON object/],
  [printing('hunter2="open'), /neither JSON nor \.env/],
  [command('yes', ['hunter2']), /limit of 4 MiB/],
])('a failure shows nothing that the program was given or said %#', async (store, message) => {
  const error = await load(store).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: 'OBJENV_SECRET_STORE', message: expect.stringMatching(message) });
  expect(exposed(error)).not.toContain('hunter2');
});

test('the signal ends a program that ignores SIGTERM', async () => {
  const path = join(folder(), 'pid');
  const controller = new AbortController();
  const loading = load(
    command('sh', ['-c', 'trap "" TERM; echo $$ > "$0.new"; mv "$0.new" "$0"; exec sleep 600', path]),
    controller.signal,
  );
  while (!existsSync(path)) await setTimeout(20);
  controller.abort();
  await expect(loading).rejects.toThrow('the command sh');
  await expectEnd(path);
});

test('the program does not outlive an app that gets SIGTERM', async () => {
  const path = join(folder(), 'pid');
  const program = ['-c', 'echo $$ > "$0"; sleep 0.5; kill -TERM $PPID; exec sleep 30', path];
  const script = `require('objectified-environments/stores').command('sh', ${JSON.stringify(program)})
    .load({ names: ['A'], signal: new AbortController().signal });`;
  expect((await nodeInBackground(__dirname, ['-e', script])).status).toBeNull();
  await expectEnd(path);
});
