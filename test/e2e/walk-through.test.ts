import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CHECKOUT, read, write } from '../support/files';
import { blocks, filesIn, MANUAL_PROJECT } from '../support/manual';
import { BARE_ENV, CLI, exec, node, objenv, project, succeeded, TSC, TSX } from '../support/project';

/** An empty package, and the variables with which its npx runs these two programs and fetches nothing. */
function emptyFolder() {
  const npx = `#!/bin/sh\ncase $1 in objenv) program='${CLI}';; tsx) program='${TSX}';; esac\nshift\nexec node "$program" "$@"\n`;
  const root = project({ 'package.json': { type: 'module' }, 'bin/npx': npx });
  chmodSync(join(root, 'bin/npx'), 0o755);
  return { root, env: { PATH: `${join(root, 'bin')}:${process.env.PATH}` } };
}

/** Writes a page's files and types its commands, in order. Gives the exit codes. */
function follow(page, { root, env }) {
  return blocks(page, 'ts|shell-session').flatMap((block) => {
    if (block.startsWith('// ')) return write(root, { [/\S+\.ts/.exec(block)[0]]: block }) && [];
    return Array.from(block.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm), ([, command, shown]) => {
      const { status, output } = exec(root, 'sh', ['-c', command], { env });
      expect(output).toContain(shown);
      return status;
    });
  });
}

test('docs/getting-started.md goes as written, and its code compiles', () => {
  const place = emptyFolder();
  expect(follow('docs/getting-started.md', place)).toEqual([0, 1, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0]);
  expect(node(write(place.root, MANUAL_PROJECT), [TSC]).output).toBe('');
});

test("the README's refusal is real, and its one file grows into classes", () => {
  const place = emptyFolder();
  succeeded(objenv(place.root, 'init --ts'));
  expect(follow('README.md', place)).toEqual([0, 1]);
  const [grown] = /export const \{ vars \} = objenv/.exec(read(CHECKOUT, 'README.md'));
  write(place.root, { 'src/use.ts': "import { vars } from './vars.js'; console.log(vars.PORT);" });
  for (const code of [
    filesIn('README.md')['src/vars.ts'],
    `import { objenv } from './environments/index.js';\n${grown};`,
  ])
    expect(succeeded(node(write(place.root, { 'src/vars.ts': code }), [TSX, 'src/use.ts']))).toMatch(/3000/);
});

const WATCHERS = blocks('docs/env-files.md', 'sh')
  .find((block) => block.includes('--watch'))
  .trim()
  .split('\n');

test.each(WATCHERS)('%s restarts when .env changes', async (command) => {
  const { root, env } = emptyFolder();
  succeeded(objenv(root, 'init --js'));
  write(root, {
    '.env': 'PORT=1',
    'src/main.js': "import { objenv } from './environments/index.js'; console.log(`port ${objenv.port()}`);",
  });
  const child = spawn('sh', ['-c', command], { cwd: root, env: { ...BARE_ENV, ...env }, detached: true });
  let output = '';
  child.stdout.on('data', (text) => (output += text));
  try {
    for (let tries = 0; tries < 100 && !output.includes('port 2'); tries++) {
      // More than once, since the watcher may not be ready when the app first prints.
      if (output.includes('port 1') && tries % 5 === 0) write(root, { '.env': 'PORT=2' });
      await sleep(300);
    }
    expect(output).toMatch(/port 1[^]*port 2/);
  } finally {
    process.kill(-child.pid, 'SIGKILL');
    await once(child, 'close');
  }
});
