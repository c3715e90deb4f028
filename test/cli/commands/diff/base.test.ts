import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { CHECKOUT, folder, read, write } from '../../../support/files';
import { app, appEnvironment, BARE_ENV, CLI, exec, git, objenv, subclass, succeeded } from '../../../support/project';
import { changesIn, commitAll, edit } from '../../../support/revisions';

const APP = 'src/environments/AppEnvironment.ts';
const PRODUCTION = 'src/environments/Production.ts';

function repository(files = {}) {
  const root = app(
    {
      'AppEnvironment.ts': `import { helper } from '../helper';\nconst LIMIT = 1;\n${appEnvironment(
        "POOL_SIZE: v.integer().min(1).default(5), PG_URL: v.url().secret().optional(), NOTE: v.string().optional(), MODE: v.oneOf('a', 'b').default('a')",
        `remoteTimeoutSeconds(): number { return 5; }
  deadline() { return this.remoteTimeoutSeconds() * 2; }
  pool() { return { max: this.vars.POOL_SIZE }; }
  limit() { return LIMIT; }
  helped() { return helper(); }
  apiKey() { return 'Zq8vN2mR7tLp4WxK'; }
  called() { throw require('node:fs').writeFileSync(process.env.HOME + '/called', ''); }
  uploadBucket(): string { return this.mustImplement(); }`,
      )}`,
      'Production.ts': subclass(
        'Production',
        'ProductionEnvironment',
        'override remoteTimeoutSeconds() { return 30; }',
      ).replace('Environment {', 'Environment.withDefaults({ POOL_SIZE: 20 }) {'),
    },
    {
      'src/helper.ts': 'export const helper = () => 1;',
      '.env.staging': 'NOTE=first\nPG_URL=x://app:R7tLp4WxKZq8@db',
      '.gitignore': 'node_modules\n*.local\n',
      ...files,
    },
  );
  succeeded(objenv(root, 'generate variant eu -e production'));
  return commitAll(root);
}

const root = repository();
afterEach(() => ['reset --hard', 'clean -fd'].forEach((words) => git(root, ...words.split(' '))));

test('prints each change once, with the environments that get it', () => {
  edit(root, APP, 'return 5', 'return 8');
  edit(root, PRODUCTION, 'POOL_SIZE: 20 })', 'POOL_SIZE: 50 }).withVariables({ MAIL_URL: v.url().secret() })');
  expect(succeeded(objenv(root, 'diff --base main'))).toContain(`Set before you deploy
  MAIL_URL   a URL; secret   production, production-eu

Changed
  remoteTimeoutSeconds()   5 → 8 (AppEnvironment)         development, test, staging
  deadline()               calls remoteTimeoutSeconds()   development, test, staging
  pool()                   reads POOL_SIZE                production, production-eu
  POOL_SIZE                default 20 → 50 (Production)   production, production-eu
`);
  expect(objenv(root, 'diff --base main production-eu --format markdown').stdout).toContain(
    '### Set before you deploy\n\n| Name | Change | Environments |\n| --- | --- | --- |\n| `MAIL_URL` | `a URL; secret` | `production-eu` |\n',
  );
});

const ALL = 'development,test,production,production-eu,staging';
test.each([
  [APP, 'LIMIT = 1', 'LIMIT = 2', [`changed limit: uses LIMIT: ${ALL}`]],
  [
    APP,
    'min(1)',
    'min(2)',
    [
      expect.stringMatching(/^stricter POOL_SIZE: .*at least 2 \(AppEnvironment\): development,test,staging$/),
      expect.stringMatching(/^stricter .*production,production-eu$/),
    ],
  ],
  [APP, "'a', 'b'", "'a', 'b', 'c'", [expect.stringMatching(/^changed MODE: one of a, b → one of a, b, c/)]],
  [APP, "'a', 'b'", "'a'", [expect.stringMatching(/^stricter MODE/)]],
  [
    APP,
    'NOTE: v.string().optional()',
    'NOTE: v.string()',
    [
      'set NOTE: text: development,test,production,production-eu',
      `stricter NOTE: optional → required (AppEnvironment): ${ALL}`,
    ],
  ],
  [APP, 'NOTE: v.string().optional(),', '', [`unset NOTE: no longer declared: ${ALL}`]],
  [
    APP,
    'NOTE: v.string().optional()',
    'NOTE: v.forbidden()',
    [
      `stricter NOTE: must not be set (AppEnvironment): ${ALL}`,
      expect.stringMatching(/^stricter start: .*NOTE is refused: staging$/),
    ],
  ],
  [
    APP,
    'PG_URL: v.url()',
    "DATABASE_URL: v.url().formerly('PG_URL')",
    [`renamed DATABASE_URL: was PG_URL, which still works: ${ALL}`],
  ],
  [
    APP,
    'limit() { return LIMIT; }',
    'size() { return 2; }',
    [`added size: 2 (AppEnvironment): ${ALL}`, `removed limit: LIMIT (AppEnvironment): ${ALL}`],
  ],
  [APP, 'Zq8vN2mR7tLp4WxK', '4WxKb3Yc9Hd6Fg1J', [`changed apiKey: changed (AppEnvironment): ${ALL}`]],
  ['.env.staging', 'first', 'second', ['changed NOTE: first → second (.env.staging): staging']],
  ['.env.staging', 'R7tLp4WxKZq8', 'b3Yc9Hd6Fg1J', ['changed PG_URL: changed (.env.staging): staging']],
  [
    PRODUCTION,
    '20 })',
    "20 }).withRules({ 'It is large': (vars) => vars.POOL_SIZE > 9 })",
    ['stricter It is large: vars.POOL_SIZE > 9 (Production): production,production-eu'],
  ],
  [
    PRODUCTION,
    'override',
    'static isolated = false; override',
    ['changed isolated: true → false (Production): production,production-eu'],
  ],
  [
    PRODUCTION,
    'override',
    "static { require('objectified-environments').defineResources(this, { pool: true }); } override",
    ['added resource pool: true (Production): production,production-eu'],
  ],
  [
    'src/environments/ProductionEu.ts',
    "static variant = 'eu';",
    '',
    [
      expect.stringMatching(/^changed uploadBucket: reads context/),
      expect.stringMatching(/^changed context: production-eu, a variant of production → productioneu/),
    ],
  ],
  [
    'src/environments/index.ts',
    '(registry)',
    '(registry, { strictName: false })',
    [`added option strictName: false: ${ALL}`],
  ],
])('in %s, %s becomes %s', (file, from, to, expected) => {
  edit(root, file, from, to);
  expect(changesIn(root)).toEqual(expected);
});

test('what a row explains is not listed again, and a name limits the report', () => {
  edit(root, APP, 'return 5', 'return 8');
  edit(root, APP, 'LIMIT = 1', 'LIMIT = 2');
  edit(root, APP, 'default(5)', 'default(6)');
  expect(JSON.parse(objenv(root, 'diff --base main --json').stdout).notCompared).toEqual([]);
  git(root, 'checkout', '.');
  edit(root, PRODUCTION, '30', '31');
  expect(objenv(root, 'diff --base main staging').stdout).toMatch(/^No change to staging since/);
});

test('--values shows a constant as a value', () => {
  edit(root, APP, 'LIMIT = 1', 'LIMIT = 30');
  edit(root, 'src/helper.ts', '1', '2');
  expect(changesIn(root, 'main test --values')).toEqual([
    'changed limit: 1 → 30 (AppEnvironment): test',
    'changed helped: 1 → 2 (AppEnvironment): test',
  ]);
});

test('comments, layout, types and private files are no change', () => {
  edit(
    root,
    APP,
    'pool() { return { max: this.vars.POOL_SIZE }; }',
    'public pool(): object {\n // Note.\n return ({ "max": this.vars.POOL_SIZE as number, })\n }',
  );
  write(root, {
    '.env.local': 'not a line',
    '.env.staging.local': 'NOTE=mine',
    '.env.staging': `# Note.\n${read(root, '.env.staging').replace('first', '"first"')}`,
  });
  expect(objenv(root, 'diff --base main').output).toMatch(
    /^No change to development, test, production, production-eu, staging since main/,
  );
});

test("lists added and removed classes, a user's too", () => {
  edit(root, APP, 'NOTE: v.string().optional()', 'NOTE: v.string()');
  rmSync(join(root, 'src/environments/Staging.ts'));
  for (const words of ['environment qa', 'user --user sam -e test']) succeeded(objenv(root, `generate ${words}`));
  edit(root, 'src/environments/users/SamTest.ts', 'Test {\n', 'Test {\n  override limit() { return 9; }\n');
  expect(changesIn(root, 'main qa staging test')).toEqual([
    'set NOTE: text: test,qa',
    'stricter NOTE: optional → required (AppEnvironment): test',
    'changed limit: LIMIT → 9 (SamTest): SamTest',
    'added qa: an environment: qa',
    "added SamTest: a user's or a host's class: SamTest",
    'removed staging: an environment: staging',
  ]);
});

test('says which imported module has changed', () => {
  edit(root, 'src/helper.ts', '1', '2');
  expect(objenv(root, 'diff --base main').stdout).toMatch(
    /May have changed\n {2}src\/helper.ts .* used by helped\(\) +development, test/,
  );
});

test('compares with the merge base, calls nothing, and leaves the repository as it was', () => {
  const own = repository();
  for (const words of ['branch feature', 'switch main']) git(own, ...words.split(' '));
  commitAll(edit(own, APP, 'LIMIT = 1', 'LIMIT = 2'));
  git(own, 'switch', 'feature');
  edit(own, PRODUCTION, '30', '31');
  const env = { HOME: folder(), TMPDIR: folder() };
  const listing = () => succeeded(exec(own, 'find', ['.', '-printf', '%p %s %T@\n']));
  const before = listing();
  expect(objenv(own, 'diff --base main', { env }).stdout).not.toContain('limit');
  expect([listing(), readdirSync(env.HOME), readdirSync(env.TMPDIR)]).toEqual([before, [], []]);
});

test.each(['SIGINT', 'SIGTERM'])('leaves nothing behind after %s', async (signal) => {
  const TMPDIR = folder();
  edit(
    root,
    'src/environments/index.ts',
    /^/,
    `require('node:fs').writeFileSync('${TMPDIR}/waiting', ''); for (;;);\n`,
  );
  const child = spawn(process.execPath, [CLI, 'diff', '--base', 'main'], { cwd: root, env: { ...BARE_ENV, TMPDIR } });
  while (!existsSync(join(TMPDIR, 'waiting')) && child.exitCode === null) await sleep(20);
  expect(readdirSync(TMPDIR)).toHaveLength(2);
  child.kill(signal);
  await once(child, 'exit');
  expect(readdirSync(TMPDIR)).toEqual(['waiting']);
});

describe('says clearly what is wrong with', () => {
  const errorOf = (cwd, words) => {
    const { status, stderr } = objenv(cwd, `diff --base ${words}`);
    expect(status).toBe(2);
    return stderr;
  };

  test('a revision, an environment or a folder', () => {
    expect(errorOf(root, 'mian')).toContain('git knows no revision "mian"');
    expect(errorOf(root, 'main prodution')).toContain('Did you mean production?');
    expect(errorOf(app(), 'main')).toContain('needs a git repository');
  });

  test('a shallow clone', () => {
    const clone = folder();
    succeeded(git(clone, 'clone', '--depth', '1', `file://${commitAll(write(repository(), { 'a.txt': '' }))}`, '.'));
    expect(errorOf(clone, 'HEAD~1')).toMatch(/shallow clone.*fetch-depth: 0/);
  });

  test('a base that does not load', () => {
    const own = repository();
    commitAll(edit(own, 'src/helper.ts', /^/, "import 'long-gone';\n"));
    edit(own, 'src/helper.ts', "import 'long-gone';", '');
    expect(errorOf(own, 'main')).toMatch(
      /The base, \w+, does not load with today's packages.*\nsrc\/helper.ts.*long-gone/,
    );
  });
});

test("in a workspace, a built part comes from each revision's sources", () => {
  const workspace = folder();
  succeeded(exec(CHECKOUT, 'cp', ['-r', 'examples/monorepo/.', workspace]));
  write(workspace, {
    'node_modules/': '',
    'apps/api/node_modules/@shop/': '',
    'apps/worker/node_modules/@shop/': '',
    'packages/db/dist/index.js': "throw new Error('A stale build.');",
  });
  symlinkSync(CHECKOUT, join(workspace, 'node_modules/objectified-environments'));
  for (const link of ['api/db', 'api/mail', 'worker/db'])
    symlinkSync(
      `../../../../packages/${link.split('/')[1]}`,
      join(workspace, 'apps', link.replace('/', '/node_modules/@shop/')),
    );
  edit(commitAll(workspace), 'packages/db/src/index.ts', 'return 5', 'return 6');
  expect(changesIn(join(workspace, 'apps/api'))).toEqual([
    'changed poolSize: 5 → 6 (DatabaseSettings): development',
    'changed poolSize: calls super.poolSize(): production',
  ]);
  expect(
    JSON.parse(succeeded(objenv(workspace, 'diff --base main --json'))).packages.map((report) => report.package),
  ).toEqual(['apps/api', 'apps/worker']);
});

describe('what is easy to miss', () => {
  const own = commitAll(
    app(
      {
        'AppEnvironment.ts': `import { U } from '@shop/util';\n${appEnvironment(
          `TLS: v.boolean().default(false), CERT: v.string().requiredWhen((vars) => vars.TLS),
          CACHE: v.url().default('redis://localhost'), API: v.url().optional(), G: v.string().group('w')`,
          `static #LIMIT = 101;
          limit() { return AppEnvironment.#LIMIT; }
          async lazy() { return (await import('../lazy.js')).D; }
          shared() { return U; }`,
        )}`,
        'Production.ts': subclass('Production', 'ProductionEnvironment').replace(
          'Environment {',
          "Environment.withDefaults({ CACHE: 'redis://cache.example' }) {",
        ),
      },
      {
        'src/lazy.ts': 'export const D = 1;',
        'packages/util/package.json': { name: '@shop/util', main: 'index.js' },
        'packages/util/index.js': 'exports.U = 1;',
        'node_modules/@shop/': '',
        '.env.production': 'API=http://h/x',
        '.env.staging': 'API=postgres//app:hunter2Xyz9@db/shop',
      },
    ),
  );
  symlinkSync('../../packages/util', join(own, 'node_modules/@shop/util'));
  afterEach(() => git(own, 'reset', '--hard'));

  test.each([
    [PRODUCTION, '{ CACHE', '{ TLS: true, CACHE', /^set CERT/],
    [PRODUCTION, /\.withDefaults\(.*\)/, '', /^set CACHE: a URL; its default is refused here/],
    [APP, 'TLS:', "KEY: v.string().secret().default('devsecret1xyz'), TLS:", /^set KEY: .*default is refused/],
    ['.env.production', '//h/', '//${DB_HOST}/', /^set DB_HOST: API refers to it/],
    [APP, '101', '202', /^changed limit: reads static #LIMIT/],
  ])('%s: %s to %s', (file, from, to, row) => {
    expect(changesIn(edit(own, file, from, to), 'main production')).toContainEqual(expect.stringMatching(row));
  });

  test.each([
    ['src/lazy.ts', 'lazy()'],
    ['packages/util/index.js', 'shared()'],
  ])('a change to %s is named', (file, setting) => {
    const { notCompared } = JSON.parse(succeeded(objenv(edit(own, file, '1', '2'), 'diff --base main --json')));
    expect(notCompared).toEqual([
      { file, settings: [setting], environments: ['development', 'test', 'production', 'staging'] },
    ]);
  });

  test('the password of a mistyped URL is not printed', () => {
    edit(own, '.env.staging', 'Xyz9', 'Abc7');
    for (const words of ['diff --base main', 'show API -e staging', 'show API -e staging --json']) {
      const { stdout } = objenv(own, words);
      expect(stdout).toContain('.env.staging');
      expect(stdout).not.toContain('hunter2');
    }
  });

  test('show does not say that a variable of an inactive group is unset', () => {
    expect(objenv(own, 'show G').stdout).toContain('Its sources are not read.');
  });
});
