import { lstatSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { read } from '../support/files';
import { app, appEnvironment, CLI, exec, nodeInBackground, objenv, project, succeeded } from '../support/project';
import { inTerminal, terminalTest } from '../support/terminal';

/** With this limit, a write past 4 kB fails part of the way, as on a full disk. */
const SMALL_DISK = 'trap "" XFSZ; prlimit --fsize=4096';
const onLinux = (run) => (process.platform === 'linux' ? run : test.skip);
const PADDING = `// ${'x'.repeat(5000)}\n`;

function contents(root) {
  const entries = readdirSync(root, { withFileTypes: true }).filter(({ name }) => name !== 'node_modules');
  const paths = entries.map((entry) => [join(root, entry.name), entry.isDirectory()]);
  return Object.fromEntries(paths.map(([path, isFolder]) => [path, isFolder ? contents(path) : read(path)]));
}

onLinux(terminalTest)('setup saves no half of a secret', async () => {
  const filled = `# ${'x'.repeat(4070)}\n`;
  const root = app({ 'AppEnvironment.ts': appEnvironment('LOGIN: v.string().secret()') }, { '.env.local': filled });
  succeeded(objenv(root, 'about'));
  const before = contents(root);
  const answer = async ({ waitFor, type }) => {
    await waitFor(/LOGIN/);
    type('hunter2'.repeat(9));
    return waitFor(/exit=/);
  };
  expect(await inTerminal(root, 'setup', answer, SMALL_DISK)).toMatch(/no file was changed[^]*exit=2/);
  expect(contents(root)).toEqual(before);
});

onLinux(test)('migrate changes nothing if one file does not fit', () => {
  const root = project({ 'a.js': 'console.log(process.env.A);\n', 'z.js': `${PADDING}console.log(process.env.Z);\n` });
  const before = contents(root);
  const script = `${SMALL_DISK} "$0" "$1" migrate --write --allow-dirty`;
  expect(exec(root, 'sh', ['-c', script, process.execPath, CLI])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/z\.js cannot be written \(EFBIG\), so no file was changed\. Free some space/),
  });
  expect(contents(root)).toEqual(before);
});

onLinux(test).each([1, 3])('migrate writes every file if Ctrl-C comes at rename %d', (count) => {
  const files = { 'a.js': 'console.log(process.env.A);\n', 'z.js': 'console.log(process.env.Z);\n' };
  const interrupt = `const fs = require('fs'), { renameSync } = fs; let count = 0;
    fs.renameSync = (...paths) => {
      if (paths[0].startsWith(process.cwd()) && ++count === ${count}) console.error('sent', process.kill(process.pid, 'SIGINT'));
      renameSync(...paths);
    };`;
  const root = project({ ...files, 'node_modules/interrupt.cjs': interrupt });
  const parameters = ['-r', './node_modules/interrupt.cjs', CLI, 'migrate', '--write', '--allow-dirty'];
  expect(exec(root, process.execPath, parameters).stderr).toContain('sent true');
  for (const file of Object.keys(files)) expect(read(root, file)).toContain('objenv.vars');
  expect(objenv(root, 'check').status).toBe(0);
  expect(JSON.stringify(contents(root))).not.toMatch(/\.\d+\.(tmp|old)"/);
});

test('generate commands that run at once lose no registry entry', async () => {
  const root = app();
  const users = ['ada', 'bo', 'cy', 'di'];
  const runs = users.map((user) => nodeInBackground(root, [CLI, 'generate', 'user', '--user', user]));
  (await Promise.all(runs)).forEach(succeeded);
  expect(read(root, 'src/environments/registry.ts')).toMatch(/AdaDev[^]*BoDev[^]*CyDev[^]*DiDev/);
  expect(objenv(root, 'check --all').status).toBe(0);
});

onLinux(test)('a write follows a symbolic link whose file is not there yet', () => {
  const root = app({}, { 'shared/': '' });
  rmSync(join(root, '.env.example'), { force: true });
  symlinkSync('shared/example', join(root, '.env.example'));
  succeeded(objenv(root, 'generate dotenv'));
  expect(lstatSync(join(root, '.env.example')).isSymbolicLink()).toBe(true);
  expect(read(root, 'shared/example')).not.toBe('');
});

onLinux(test)('a rollback that fails keeps the earlier text, and says where', () => {
  const earlier = 'console.log(process.env.A);\n';
  const failing = `const fs = require('fs'), { renameSync } = fs; let isBroken = false;
    fs.renameSync = (...paths) => {
      if ((isBroken ||= paths[1].endsWith('z.js'))) throw Object.assign(new Error('EIO'), { code: 'EIO' });
      renameSync(...paths);
    };`;
  const root = project({
    'a.js': earlier,
    'z.js': 'console.log(process.env.Z);\n',
    'node_modules/failing.cjs': failing,
  });
  const parameters = ['-r', './node_modules/failing.cjs', CLI, 'migrate', '--write', '--allow-dirty'];
  const { status, stderr } = exec(root, process.execPath, parameters);
  expect(status).toBe(2);
  expect(stderr).not.toContain('no file was changed');
  expect(read(root, /a\.js\.\d+\.old/.exec(stderr)[0])).toBe(earlier);
});
