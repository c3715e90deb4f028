import { appendFileSync, chmodSync, rmSync, symlinkSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { folder, write } from '../../../support/files';
import { app, appEnvironment, CLI, git, node, objenv, project, succeeded } from '../../../support/project';

const TOKEN = 'Zq8vN2mR7tLp4WxK';

function repository(files) {
  const declarations = `API_TOKEN: v.string(), DB: v.url().secret(), LOCAL: v.string().secret().default('Lc4q9ZrT2'),
    SESSION_SECRET: v.string(), MAPS_KEY: v.string().public(), MOUNTED: v.string().secret()`;
  const root = app(
    { 'AppEnvironment.ts': appEnvironment(declarations) },
    {
      '.env.local': `API_TOKEN=${TOKEN}\nDB=x://app:7Hq2mZp9@db\nSESSION_SECRET=change-me\nMAPS_KEY=Mp4q9ZrT2\nMOUNTED_FILE=mounted`,
      mounted: 'Fq4q9ZrT2',
      '.gitignore': 'node_modules\n.env.local\nmounted\ndist\n',
      'harmless.md': 'Lc4q9ZrT2 change-me Mp4q9ZrT2',
      ...files,
    },
  );
  git(root, 'init');
  git(root, 'add', '.');
  return root;
}

function scan(root, ...flags) {
  const { status, stdout, output } = objenv(root, ['scan', '--json', ...flags]);
  expect(output).not.toMatch(/Zq8v|7Hq2/);
  return [status, ...JSON.parse(stdout).leaks.map(({ file, line, variable }) => `${file}:${line} ${variable}`)];
}

test('finds secrets in tracked files, in any form, and skips defaults, placeholders and public values', () => {
  const root = repository({ 'a é.js': `//\nconst a = '${TOKEN}';\n\n"${btoa('app:7Hq2mZp9')}"`, 'dist/b.js': TOKEN });
  expect(scan(root)).toEqual([1, 'a é.js:2 API_TOKEN', 'a é.js:4 DB']);
  expect(objenv(join(root, 'src'), 'scan').stdout).toMatch(/^\.\.\/a é\.js:2 {2}API_TOKEN\n[^]*2 places with a secret/);
});

test('under paths it reads ignored files, and the origins of values only if git tracks them', () => {
  const root = repository({ 'dist/b.js': Buffer.from(`\ufeff\n${TOKEN}`, 'utf16le'), 'dist/.env.local': TOKEN });
  expect(scan(root, '.env.local', 'mounted', 'dist')).toEqual([
    1,
    'dist/.env.local:1 API_TOKEN',
    'dist/b.js:2 API_TOKEN',
  ]);
  git(root, 'add', '-f', '.env.local');
  expect(scan(root, '.env.local')).toEqual([1, '.env.local:1 API_TOKEN', '.env.local:2 DB']);
});

test("a hook stops an isolated production's own file, but not the tests' file", () => {
  const root = repository({ '.env.production': 'API_TOKEN=Pq7vM2nR8tLk', '.env.test': 'API_TOKEN=Tq7vM2nR8tLk' });
  expect(scan(root, '--staged')).toEqual([1, '.env.production:1 API_TOKEN']);
  expect(scan(root, '--staged', '-e', 'development')).toEqual([0]);
});

test('--staged reads what would be committed', () => {
  const root = repository({ 'old.txt': TOKEN });
  git(root, 'commit', '-m', 'one');
  write(root, { 'unstaged.txt': TOKEN });
  expect(objenv(root, 'scan --staged')).toMatchObject({
    status: 0,
    stdout: '',
    stderr: expect.stringContaining('no file to search'),
  });
  write(root, { 'new.txt': TOKEN });
  git(root, 'add', 'new.txt');
  git(root, 'rm', 'old.txt');
  write(root, { 'new.txt': 'clean' });
  expect(scan(root, '--staged')).toEqual([1, 'new.txt:1 API_TOKEN']);
});

test('reads a binary file that is larger than its heap, and finds a secret on the border of two chunks', () => {
  const root = repository({ 'dist/large.bin': Buffer.from([0xff, 0x0a, 0x00]) });
  const path = join(root, 'dist/large.bin');
  truncateSync(path, 128 * 2 ** 20 - 5);
  appendFileSync(path, TOKEN);
  expect(node(root, ['--max-old-space-size=64', CLI, 'scan', 'dist']).stdout).toMatch(
    /^dist\/large\.bin:2 {2}API_TOKEN\n/,
  );
});

test('says when it has nothing to search, or nothing to search for', () => {
  const root = app();
  expect(objenv(root, 'scan')).toMatchObject({ status: 2, stderr: expect.stringContaining('name paths') });
  expect(objenv(root, 'scan absent').status).toBe(2);
  expect(objenv(root, 'scan src')).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('no secret here'),
  });
  expect(JSON.parse(objenv(root, 'scan src --json').stdout).ok).toBe(false);
  expect(objenv(repository({ 'dist/': '' }), 'scan dist')).toMatchObject({ status: 2, stdout: '' });
});

test('finds a secret that a stronger file hides, and one whose group is off', () => {
  const root = app(
    { 'AppEnvironment.ts': appEnvironment("API_TOKEN: v.string(), W: v.string().secret().group('w')") },
    { '.env': `API_TOKEN=${TOKEN}`, '.env.local': 'API_TOKEN=Rb5n8KcY3\nW=7Hq2mZp9', 'a.js': '7Hq2mZp9' },
  );
  git(root, 'init');
  git(root, 'add', '.env', 'a.js');
  expect(scan(root, '--staged')).toEqual([1, '.env:1 API_TOKEN', 'a.js:1 W']);
});

test('finds a secret in UTF-16 of any kind, and as a page escapes it', () => {
  const secret = "Zq8v&N2<mR'/é";
  const wide = Buffer.from(`\n${secret}`, 'utf16le');
  const root = repository({
    '.env.local': `API_TOKEN="${secret}"`,
    'dist/little': wide,
    'dist/big': Buffer.from(wide).swap16(),
    'dist/marked': Buffer.concat([Buffer.from([0xfe, 0xff]), Buffer.from(wide).swap16()]),
    'dist/page': [
      'Zq8v&amp;N2&lt;mR&#39;/é',
      'Zq8v&#x26;N2&lt;mR&#x27;&#x2F;&#233;',
      "Zq8v\\u0026N2\\u003cmR'/é",
      "Zq8v\\\\u0026N2\\x3CmR'\\/\\u00e9",
    ].join('&#10;\n'),
  });
  const found = ['big:2', 'little:2', 'marked:2', 'page:1', 'page:2', 'page:3', 'page:4'];
  expect(scan(root, 'dist')).toEqual([1, ...found.map((place) => `dist/${place} API_TOKEN`)]);
});

test('reads a file whose name is not UTF-8', () => {
  const root = repository({ 'odd/': '' });
  writeFileSync(Buffer.from(`${root}/odd/caf\xe9`, 'latin1'), TOKEN);
  git(root, 'add', '.');
  for (const flags of [[], ['--staged'], ['odd']])
    expect(scan(root, ...flags)).toEqual([1, 'odd/caf\ufffd:1 API_TOKEN']);
});

test('searches a submodule, and names whatever it does not search', () => {
  const library = folder({ 'leak.txt': TOKEN });
  for (const words of ['init', 'add .', 'commit -m one']) git(library, ...words.split(' '));
  const root = repository({ 'a.gz': gzipSync(TOKEN.repeat(9)), 'gone.txt': '', 'dist/a.txt': '' });
  succeeded(git(root, '-c', 'protocol.file.allow=always', 'submodule', 'add', library, 'library'));
  for (const flags of [[], ['--staged']]) expect(scan(root, ...flags)).toEqual([1, 'library/leak.txt:1 API_TOKEN']);

  git(root, 'submodule', 'deinit', '--force', 'library');
  rmSync(join(root, 'gone.txt'));
  expect(objenv(root, 'scan')).toMatchObject({
    stdout: expect.stringContaining('and 3 not searched'),
    stderr: expect.stringMatching(
      /a\.gz was not .*compressed[^]*gone\.txt was not [^]*library was not .*not checked out/,
    ),
  });
  symlinkSync(library, join(root, 'dist/linked'));
  expect(objenv(root, 'scan dist').stderr).toContain('dist/linked was not searched');
});

test("a local database's password is meant once it is an example", () => {
  const url = 'postgres://shop:7Hq2mZp9@localhost/shop';
  const files = {
    '.env': `DB=${url}\nPOSTGRES_PASSWORD=7Hq2mZp9`,
    'compose.yaml': 'PASSWORD: 7Hq2mZp9',
    '.gitignore': 'node_modules',
  };
  const declaring = (more) => ({
    'AppEnvironment.ts': appEnvironment(`DB: v.url()${more}, POSTGRES_PASSWORD: v.string(), API_TOKEN: v.string()`),
  });
  const [plain, meant] = ['', `.example('${url}')`].map((more) => {
    const root = app(declaring(more), files);
    for (const words of ['init', 'add .']) git(root, ...words.split(' '));
    return objenv(root, 'scan', { env: { API_TOKEN: TOKEN } });
  });
  expect(plain).toMatchObject({ status: 1, stdout: expect.stringMatching(/compose\.yaml:1[^]*example\(\)/) });
  expect(meant).toMatchObject({ status: 0, stdout: expect.stringContaining('for 1 secret ') });
});

describe('in a workspace', () => {
  function workspace(loads = '') {
    const index = (name) => `${loads}const { bindEnvironment, Environment, v } = require('objectified-environments');
      bindEnvironment({ environments: { Development: Environment.withVariables({ ${name}: v.string() }) } });`;
    const root = project({
      'package.json': { workspaces: ['apps/*'] },
      '.gitignore': 'node_modules\n.env.local',
      ...Object.fromEntries(
        [
          ['api', 'API_TOKEN', TOKEN],
          ['web', 'WEB_TOKEN', '7Hq2mZp9'],
        ].flatMap(([app, name, secret]) => [
          [`apps/${app}/package.json`, {}],
          [`apps/${app}/src/environments/index.js`, index(name)],
          [`apps/${app}/.env.local`, `${name}=${secret}`],
        ]),
      ),
    });
    for (const words of ['init', 'add .', 'commit -m one']) git(root, ...words.split(' '));
    return root;
  }

  test.each(['', "process.env.LOADED = '1';"])(
    "the root searches for every app's secrets, with %j before the bind",
    (loads) => {
      const root = write(workspace(loads), { 'notes/a.md': `${TOKEN}\n7Hq2mZp9` });
      git(root, 'add', '.');
      for (const flags of [['--staged'], ['notes']])
        expect(scan(root, ...flags)).toEqual([1, 'notes/a.md:1 API_TOKEN', 'notes/a.md:2 WEB_TOKEN']);
    },
  );

  test('an app that fails to load is no pass', () => {
    const root = write(workspace(), { 'apps/api/src/environments/index.js': '(' });
    expect(objenv(root, 'scan')).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('secrets of apps/api were not'),
    });
  });

  test("a hook in a linked worktree stops a leak, from an app's folder", () => {
    const root = workspace();
    const linked = join(root, 'linked');
    succeeded(git(root, 'worktree', 'add', linked));
    write(root, {
      '.git/hooks/pre-commit': `#!/bin/sh\ncd apps/api && node '${CLI}' scan --staged && node '${CLI}' scan`,
    });
    chmodSync(join(root, '.git/hooks/pre-commit'), 0o755);
    write(linked, { 'apps/api/.env.local': `API_TOKEN=${TOKEN}`, 'a.md': '' });
    git(linked, 'add', 'a.md');
    expect(git(linked, 'commit', '-m', 'clean')).toMatchObject({
      status: 0,
      output: expect.stringMatching(/ok 1 file [^]*ok 7 files /),
    });
    expect(git(write(linked, { 'a.md': TOKEN }), 'commit', '-am', 'leak')).toMatchObject({
      status: 1,
      output: expect.stringContaining('../../a.md:1'),
    });
  });
});
