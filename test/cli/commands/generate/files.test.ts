import { chmodSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnvFile } from 'objectified-environments';
import { CHECKOUT, folder, read, write } from '../../../support/files';
import { app, appEnvironment, exec, git, node, objenv, subclass, succeeded } from '../../../support/project';

describe('generate dotenv', () => {
  const classes = {
    'AppEnvironment.ts': appEnvironment(`
      GREETING: v.string().describe('Two lines\\nINJECTED=1').example("it's #1 \${x}"),
      LOGIN: v.string().secret().example('made-up'),
      API_KEY: v.string().default('hunter2'),
      DB: v.url().default('x://u:hunter2@h'),
      OPTIONS: v.json().default({ password: 'hunter2' }),
      HOSTS: v.array().default(['a', 'b']),
      SKIP_TLS: v.forbidden()`),
    'Production.ts': subclass('Production', 'ProductionEnvironment', '', { variables: 'REPLICAS: v.integer()' }),
  };

  test('writes declarations, and never a real value', () => {
    const root = app(classes, { '.env': 'GREETING=hunter2' });
    succeeded(objenv(root, 'generate dotenv', { env: { LOGIN: 'hunter2' } }));
    const text = read(root, '.env.example');
    expect(parseEnvFile(text)).toEqual({});
    expect(parseEnvFile(/^# (GREETING=.*)/m.exec(text)[1])).toEqual({ GREETING: "it's #1 ${x}" });
    expect(text).toMatch(/# Example: made-up\n# LOGIN=\n[^]*# HOSTS=a,b\n[^]*Required in production\.\n# REPLICAS=/);
    expect(text).not.toMatch(/hunter2|SKIP_TLS/);
    succeeded(objenv(root, 'generate dotenv -e test --output test.env'));
    expect(read(root, 'test.env')).not.toContain('REPLICAS');
  });

  test("--check fails when it is stale, and a user's own file is kept", () => {
    const root = app();
    const isFresh = () => objenv(root, 'generate dotenv --check', { env: { NODE_ENV: 'test' } }).status === 0;
    expect(isFresh()).toBe(false);
    succeeded(objenv(root, 'generate dotenv'));
    write(root, { '.env.example': read(root, '.env.example').replaceAll('\n', '\r\n') });
    expect(isFresh()).toBe(true);
    write(join(root, 'src/environments'), classes);
    expect(isFresh()).toBe(false);
    succeeded(objenv(root, 'generate dotenv'));
    expect(isFresh()).toBe(true);
    const filledIn = `${read(root, '.env.example')}LOGIN=real\n`;
    write(root, { '.env.staging': filledIn });
    expect([objenv(root, 'generate dotenv --output .env.staging').status, read(root, '.env.staging')]).toEqual([
      2,
      filledIn,
    ]);
    write(root, { '.env.example': 'MINE=1' });
    expect([objenv(root, 'generate dotenv').status, read(root, '.env.example')]).toEqual([2, 'MINE=1']);
  });
});

describe('generate script', () => {
  const needy = () => app({ 'AppEnvironment.ts': appEnvironment('NEEDED: v.string()') });
  const standIns = folder(
    Object.fromEntries(
      ['heroku', 'kubectl'].map((name) => [
        name,
        '#!/bin/sh\nprintf "<%s>" "$@" >&2\nprintf "%s" "$REPLY"\nexit "${STATUS:-0}"\n',
      ]),
    ),
  );
  for (const name of ['heroku', 'kubectl']) chmodSync(join(standIns, name), 0o755);
  const awkward = "it's $(touch ran) `x` __flags__\n; $&";

  test.each([
    [['--heroku', awkward], 'heroku', (data) => data, `<config><--json><--app><${awkward}>`],
    [
      ['--kubernetes', 'configmap/a', '--kubernetes', awkward, '--namespace', 'n'],
      'kubernetes',
      (data) => ({ kind: 'ConfigMap', data }),
      `<get><configmap/a><${awkward}><--namespace><n><-o><json>`,
    ],
  ])('a deploy check passes and fails with the deployment %#', (flags, name, reply, parameters) => {
    const root = needy();
    succeeded(objenv(root, ['generate', 'script', ...flags]));
    succeeded(objenv(root, ['generate', 'script', ...flags]));
    const deploy = (values, STATUS = '0') =>
      exec(standIns, join(root, `scripts/check-${name}-production.sh`), [], {
        env: { PATH: `${standIns}:${process.env.PATH}`, REPLY: JSON.stringify(reply(values)), STATUS },
      });
    expect(deploy({ NEEDED: 'a\\nb' })).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Production would start'),
      stderr: expect.stringContaining(parameters),
    });
    expect(deploy({})).toMatchObject({ status: 1, stdout: expect.stringContaining('NEEDED') });
    expect(deploy({ NEEDED: 'x' }, '3').status).toBe(3);
    expect(existsSync(join(root, 'ran'))).toBe(false);
  });

  test('git hooks report after a checkout and a merge, and fail neither', () => {
    const root = write(needy(), { '.gitignore': 'node_modules' });
    expect(objenv(root, 'generate script --git-hook').stderr).toContain('not in a git repository');
    for (const command of ['init -b main', 'add .', 'commit -m one']) succeeded(git(root, ...command.split(' ')));
    succeeded(objenv(root, 'generate script --git-hook'));
    const reported = { status: 0, output: expect.stringContaining('NEEDED') };
    expect(git(root, 'checkout', '-b', 'other')).toMatchObject(reported);
    git(root, 'commit', '--allow-empty', '-m', 'two');
    git(root, 'checkout', 'main');
    expect(git(root, 'merge', 'other')).toMatchObject(reported);
    write(root, { '.git/hooks/post-merge': 'mine' });
    expect(objenv(root, 'generate script --git-hook').stderr).toContain(
      'npx --offline --no -- objectified-environments',
    );
    expect([objenv(root, 'generate script --git-hook').status, read(root, '.git/hooks/post-merge')]).toEqual([
      1,
      'mine',
    ]);
  });
});

test('under husky 9 the hooks go beside its own folder, and do not fail git', () => {
  const root = app({ 'AppEnvironment.ts': appEnvironment('NEEDED: v.string()') }, { '.gitignore': 'node_modules' });
  for (const command of ['init -b main', 'add .', 'commit -m one']) succeeded(git(root, ...command.split(' ')));
  succeeded(node(root, [join(CHECKOUT, 'node_modules/husky/bin.js')]));
  expect(succeeded(objenv(root, 'generate script --git-hook'))).toMatch(/created +\.husky\/post-checkout/);
  expect(git(root, 'checkout', '-b', 'other')).toMatchObject({ status: 0, output: expect.stringContaining('NEEDED') });
});

test.each([
  [{ 'pnpm-lock.yaml': '' }, 'pnpm exec objectified-environments check'],
  [{ 'yarn.lock': '' }, 'yarn run --silent objectified-environments check'],
  [
    { 'package.json': { packageManager: 'bun@1.5.0' }, 'yarn.lock': '' },
    'bun run --silent objectified-environments check',
  ],
])('a script uses the package manager of a project with %j', (files, command) => {
  const root = app({}, files);
  succeeded(objenv(root, 'generate script --heroku shop'));
  expect(read(root, 'scripts/check-heroku-production.sh')).toContain(command);
});
