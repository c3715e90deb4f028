import { chmodSync, rmSync, symlinkSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, folder, read, write } from '../../../support/files';
import { app, exec, git, objenv, succeeded } from '../../../support/project';
import { changesIn, commitAll, edit } from '../../../support/revisions';

const APP = 'src/environments/AppEnvironment.ts';
const RAISED = ['changed remoteTimeoutSeconds: 5 → 8 (AppEnvironment): test'];
const run = (root, ...commands) => commands.forEach((words) => succeeded(git(root, ...words.split(' '))));
const raise = (root) => edit(root, APP, 'return 5', 'return 8');
const repository = (files = {}) => commitAll(app({}, { '.gitignore': 'node_modules\n', ...files }));

function install(root) {
  symlinkSync(CHECKOUT, join(write(root, { 'node_modules/': '' }), 'node_modules/objectified-environments'));
  return root;
}

/** A clone of the branch `feature`, which has raised the timeout. */
function cloneOf(origin, ...flags) {
  run(origin, 'switch -c feature', 'config uploadpack.allowFilter true');
  commitAll(raise(origin));
  const clone = folder();
  succeeded(git(clone, 'clone', ...flags, `file://${origin}`, '.'));
  return install(clone);
}

test('a tag or a commit is compared as it is, and a branch by its merge base', () => {
  const root = commitAll(raise(repository()));
  run(root, 'tag v2', 'switch -c rollback HEAD~1');
  const rolledBack = ['changed remoteTimeoutSeconds: 8 → 5 (AppEnvironment): test'];
  expect(['v2', 'main^0', 'main'].map((name) => changesIn(root, `${name} test`))).toEqual([rolledBack, rolledBack, []]);
});

test.each([[[]], [['--sparse']]])('a clone without blobs %j', (flags) => {
  const clone = cloneOf(repository({ 'other/a.txt': 'a' }), '--filter=blob:none', ...flags);
  if (flags.length) run(clone, 'sparse-checkout set src');
  expect(changesIn(clone, 'origin/main test')).toEqual(RAISED);
});

test('a file that a sparse checkout leaves out is not deleted', () => {
  const root = repository({ 'data/limits.txt': '1' });
  commitAll(edit(root, APP, /^/, "export const path = () => 'data/limits.txt';\n"));
  run(root, 'sparse-checkout set src');
  expect(objenv(root, 'diff --base main').stdout).toMatch(/^No change/);
});

test('the advice for a shallow clone works', () => {
  const clone = cloneOf(repository(), '--depth', '1');
  const [, command] = /Run "(.*?)"/.exec(objenv(clone, 'diff --base origin/main').stderr);
  succeeded(exec(clone, 'sh', ['-c', command]));
  expect(changesIn(clone, 'origin/main test')).toEqual(RAISED);
});

test('a file behind a filter, and line ends that git converts', () => {
  const root = app(
    {},
    { '.gitignore': 'node_modules', '.gitattributes': `${APP} filter=crypt`, 'note.txt': 'a\r\nb\r\n' },
  );
  chmodSync(join(write(root, { 'rot13.sh': '#!/bin/sh\nexec tr a-z n-za-m' }), 'rot13.sh'), 0o755);
  edit(root, APP, /^/, "export const path = 'note.txt';\n");
  run(
    root,
    'init -b main',
    'config filter.crypt.clean ./rot13.sh',
    'config filter.crypt.smudge ./rot13.sh',
    'config core.autocrlf true',
  );
  const report = JSON.parse(succeeded(objenv(raise(commitAll(root)), 'diff --base main test --json')));
  expect([report.changes.length, report.notCompared]).toEqual([1, []]);
});

test("git's refusal of another user's repository is passed on", () => {
  const { status, stderr } = objenv(repository(), 'diff --base main', {
    env: { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' },
  });
  expect([status, stderr]).toEqual([2, expect.stringContaining('--add safe.directory')]);
});

test('each side has its own commit of a submodule', () => {
  const shared = commitAll(write(folder(), { 'limit.js': 'exports.LIMIT = 1;' }));
  const root = repository();
  run(root, `-c protocol.file.allow=always submodule add ${shared} limits`);
  edit(root, APP, /^/, "import { LIMIT } from '../../limits/limit.js';\n");
  commitAll(edit(root, APP, 'return 5', 'return LIMIT'));
  commitAll(edit(join(root, 'limits'), 'limit.js', '1', '2'));
  expect(objenv(root, 'diff --base main --values').stdout).toMatch(/1 → 2[^]*May have changed\n +limits\/limit.js/);
});

test('a huge untracked file is not read', () => {
  const root = write(raise(repository()), { 'dump.sql': '' });
  truncateSync(join(root, 'dump.sql'), 3 * 2 ** 30);
  expect(changesIn(root, 'main test')).toEqual(RAISED);
});

test('an app that is adopted is all added, and one that is deleted is removed', () => {
  const root = repository();
  run(root, 'tag adopted', 'rm -r --cached src', 'commit -m Remove');
  expect(changesIn(root, 'main test')).toEqual(
    expect.arrayContaining(['added test: an environment: test', expect.stringMatching(/^added PORT/)]),
  );
  rmSync(join(root, 'src'), { recursive: true });
  expect(changesIn(root, 'adopted test')).toEqual(['removed test: an environment: test']);
});

test('a workspace lists an app that is new, and one that is gone', () => {
  const root = install(
    write(folder(), { 'package.json': { workspaces: ['apps/*'] }, '.gitignore': 'node_modules', 'apps/old/': '' }),
  );
  const source = app();
  succeeded(exec(source, 'cp', ['-r', 'src', join(root, 'apps/old')]));
  run(commitAll(write(root, { 'apps/old/package.json': read(source, 'package.json') })), 'mv apps/old apps/new');
  const { packages } = JSON.parse(succeeded(objenv(root, 'diff --base main test --json')));
  expect(packages.map((report) => [report.package, report.changes[0].section])).toEqual([
    ['apps/new', 'added'],
    ['apps/old', 'removed'],
  ]);
});
