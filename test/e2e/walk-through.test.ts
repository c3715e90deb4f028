import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CHECKOUT, read, write } from '../support/files';
import { blocks, filesIn, MANUAL_PROJECT } from '../support/manual';
import { BARE_ENV, CLI, exec, node, objenv, project, succeeded, TSC, TSX, withPackages } from '../support/project';
import { commitAll, edit } from '../support/revisions';

/** An empty package, and the variables with which its npx runs these two programs and fetches nothing. */
function emptyFolder() {
  const npx = `#!/bin/sh\ncase $1 in objenv) program='${CLI}';; tsx) program='${TSX}';; esac\nshift\nexec node "$program" "$@"\n`;
  const root = project({ 'package.json': { type: 'module' }, 'bin/npx': npx });
  chmodSync(join(root, 'bin/npx'), 0o755);
  return { root, env: { PATH: `${join(root, 'bin')}:${process.env.PATH}` } };
}

/** Applies each run of lines that are removed and added. */
function applyDiff(root, path, block) {
  for (const [, removed, added] of block.matchAll(/((?:^-.*\n)+)((?:^\+.*\n)+)/gm))
    edit(root, path, removed.replace(/^-/gm, ''), added.replace(/^\+/gm, ''));
}

/** Writes a page's files and types its commands, in order. Gives the exit codes. */
function follow(page, { root, env }) {
  return blocks(page, 'ts|jsonc|dockerfile|diff|shell-session').flatMap((block) => {
    const [heading, path] = /^(?:\/\/|#) (\S+)\n/.exec(block) ?? [];
    if (path && block.startsWith('-', heading.length)) return applyDiff(root, path, block) ?? [];
    if (path) return write(root, { [path]: block }) && [];
    return Array.from(block.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm), ([, command, shown]) => {
      const { status, output } = exec(root, 'sh', ['-c', command], { env });
      expect(output).toContain(shown);
      return status;
    });
  });
}

test('the guide goes as written, as one service that compiles after each page', () => {
  const place = emptyFolder();
  const root = withPackages(place.root, 'pg', 'redis', 'bullmq', 'ioredis');
  write(root, { 'tsconfig.json': MANUAL_PROJECT['tsconfig.json'], '.gitignore': 'node_modules\n' });
  const exitCodes = {
    'getting-started': [0, 1, 0, 0, 0, 0, 0, 0, 1],
    clients: [],
    testing: [0],
    production: [],
    subclasses: [0, 0, 0],
    'check-deployments': [0, 1, 0, 0],
    changes: [0, 0],
  };
  for (const [page, expected] of Object.entries(exitCodes)) {
    if (page === 'changes') succeeded(objenv(commitAll(root), 'check --all --strict'));
    expect([page, follow(`docs/${page}.md`, place)]).toEqual([page, expected]);
    expect(node(root, [TSC, '--noEmit', '--skipLibCheck']).output).toBe('');
  }
  expect(objenv(root, 'check --all --strict').status).toBe(1);
}, 400_000);

test('the README goes as written, and shows what each command prints', () => {
  const place = emptyFolder();
  succeeded(objenv(place.root, 'init --ts'));
  commitAll(write(place.root, { '.gitignore': 'node_modules\n' }));
  expect(follow('README.md', place)).toEqual([1, 0, 0, 0, 0]);
});

test('the file without classes grows into classes', () => {
  const place = emptyFolder();
  succeeded(objenv(place.root, 'init --ts'));
  const [grown] = /export const \{ vars \} = objenv/.exec(read(CHECKOUT, 'docs/variables.md'));
  write(place.root, { 'src/use.ts': "import { vars } from './vars.js'; console.log(vars.PORT);" });
  for (const code of [
    filesIn('docs/variables.md')['src/vars.ts'],
    `import { objenv } from './environments/index.js';\n${grown};`,
  ])
    expect(succeeded(node(write(place.root, { 'src/vars.ts': code }), [TSX, 'src/use.ts']))).toMatch(/3000/);
});

describe('the recipes of docs/rules.md', () => {
  const secrets = { ACCESS_SECRET: 'Zq8vN2mR7tLp', REFRESH_SECRET: '4WxKb3Yc9Hd6' };
  const SOUND = {
    staging: { ...secrets, STRIPE_KEY: 'sk_test_Fg1Js5Tn', REDIS_URL: 'redis://cache.staging.internal' },
    production: { ...secrets, STRIPE_KEY: 'sk_live_Fg1Js5Tn', REDIS_URL: 'redis://cache.prod.internal' },
  };
  let root;
  beforeAll(() => {
    root = project(MANUAL_PROJECT);
    succeeded(objenv(root, 'init'));
    succeeded(node(write(root, filesIn('docs/rules.md')), [TSC]));
  });
  const start = (APP_ENV, change) =>
    node(root, ['out/environments/index.js'], { env: { APP_ENV, ...SOUND[APP_ENV], ...change } });

  test.each(Object.keys(SOUND))('let a sound %s start', (name) =>
    expect(start(name)).toMatchObject({ status: 0, output: '' }),
  );

  test.each([
    ['staging', { STRIPE_KEY: SOUND.production.STRIPE_KEY }, 'live payment key'],
    ['production', { STRIPE_KEY: SOUND.staging.STRIPE_KEY }, 'live payment key'],
    ['staging', { REDIS_URL: SOUND.production.REDIS_URL }, "production's Redis"],
    ['production', { REFRESH_SECRET: secrets.ACCESS_SECRET }, 'secrets differ'],
  ])('refuse %s with %j', (name, change, words) => {
    expect(start(name, change)).toMatchObject({ status: 1, stderr: expect.stringContaining(words) });
  });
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
