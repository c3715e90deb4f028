import { execFileSync, spawn } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { EnvFileError, readVariables, v } from 'objectified-environments';
import { thrownBy } from '../../support/errors';
import { folder } from '../../support/files';

const read = (options = {}) => readVariables({ FOUND: v.string().optional() }, options).FOUND;
beforeEach(() => Object.assign(process.env, { NODE_ENV: 'development', JEST_WORKER_ID: '' }));

test.each([
  ['the nearest folder with a file', { '.git/': '', '.env': 'FOUND=root', 'a/.env.development': 'FOUND=a' }, 'a'],
  [
    "the repository's root, where .git may be a file",
    { '.git': '', '.env': 'FOUND=root', 'a/.env.example': 'FOUND=no' },
    'root',
  ],
  ['not above the repository', { 'a/.git/': '', '.env': 'FOUND=no' }, undefined],
  ['not above the working directory outside a repository', { 'a/.env': 'FOUND=no' }, undefined],
  ['past a virtualenv', { '.git/': '', '.env': 'FOUND=root', 'a/b/.env/bin/': '' }, 'root'],
])('the cascade is in %s', (_, files, expected) => {
  process.chdir(join(folder({ ...files, 'a/b/': '' }), 'a/b'));
  expect(read()).toBe(expected);
});

test('source and envFiles: false each turn the files off', () => {
  process.chdir(folder({ '.env': 'FOUND=file' }));
  expect([read(), read({ source: {} }), read({ envFiles: false }), read({ source: {}, envFiles: ['.env'] })]).toEqual([
    'file',
    undefined,
    undefined,
    'file',
  ]);
  expect(process.env.FOUND).toBeUndefined();
});

test('names that choose the same class read the same file', () => {
  const directory = folder({ '.env.pre-prod': 'FOUND=yes' });
  expect(['pre-prod', 'PreProd', 'pre_prod'].map((name) => read({ name, directory }))).toEqual(['yes', 'yes', 'yes']);
});

test('a name cannot lead out of the folder', () => {
  expect(
    read({ name: '/../../other', directory: join(folder({ other: 'FOUND=no', 'app/.env./': '' }), 'app') }),
  ).toBeUndefined();
});

test('a named pipe is read, once', () => {
  const directory = folder();
  execFileSync('mkfifo', ['.env'], { cwd: directory });
  spawn('sh', ['-c', 'printf "APP_ENV=qa\\nFOUND=piped" > .env'], { cwd: directory, stdio: 'ignore' });
  expect(read({ source: {}, directory })).toBe('piped');
});

test('a file that cannot be read is an error', () => {
  const directory = folder();
  symlinkSync('.env', join(directory, '.env'));
  expect(thrownBy(() => read({ directory }))).toMatchObject({
    code: 'OBJENV_ENV_FILE',
    message: expect.stringMatching(/\.env: the file cannot be read \(ELOOP\)/),
  });
});

test('a listed file and a named directory must exist', () => {
  expect(() => read({ envFiles: ['absent.env'] })).toThrow(EnvFileError);
  expect(() => read({ directory: 'absent' })).toThrow(/absent, which is not a folder/);
});

test('an endless file is refused at the limit', () => {
  expect(() => read({ envFiles: ['/dev/zero'] })).toThrow(/4 MiB/);
});

test('an error names the file and the line', () => {
  process.chdir(folder({ '.env.development': 'A=1\njunk' }));
  expect(thrownBy(read)).toMatchObject({
    file: '.env.development',
    line: 2,
    message: expect.stringContaining('.env.development, line 2: '),
  });
});
