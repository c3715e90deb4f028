import { join } from 'node:path';
import { cases } from '../../cases/isolation.json';
import { folder, write } from '../../support/files';
import { exec, objenv, project } from '../../support/project';
import { CLASSES, shop as anywhere, start } from '../../support/shop';

const shop = (files, ...more) => anywhere({ '.git/': '', ...files }, ...more);

const namesIn = (messages) =>
  ['DATABASE_URL', 'PG_URL', 'BASE_URL', 'SKIP_LOGIN', 'API_KEY'].filter((name) =>
    messages.some((message) => new RegExp(`(?:^|: )${name} `).test(message)),
  );

test.each(cases)('$why', ({ files, options, process: env, command, fromElsewhere, ...expected }) => {
  const root = shop(files, options);
  const result = start(root, env, command, fromElsewhere ? folder() : root);
  expect(result.refused).toEqual(expected.refuses);
  if (expected.gives) expect(result.vars).toMatchObject(expected.gives);
  if (expected.gives) expect(namesIn(result.warnings)).toEqual(expected.warns ?? []);
  if (expected.class) expect(result.class).toBe(expected.class);
  for (const pattern of expected.says ?? []) expect(result.report).toMatch(new RegExp(pattern));
  if (!command && !fromElsewhere) expect(objenv(root, 'check', { env }).status).toBe(expected.refuses ? 1 : 0);
});

const LAPTOP = 'postgres://localhost/shop_dev';
const TESTS = 'postgres://localhost/shop_test';
const LIVE = { APP_ENV: 'production', BASE_URL: 'https://shop.example' };

describe('a copy in the process is refused', () => {
  test.each([
    [
      'as Bun expands it',
      { '.env': 'H=localhost\nDATABASE_URL=postgres://$H/shop_dev' },
      { H: 'localhost', DATABASE_URL: LAPTOP },
    ],
    ['as dotenv cuts it', { '.env': `DATABASE_URL=${LAPTOP}#note` }, { DATABASE_URL: LAPTOP }],
    ['under a former name', { '.env.local': `PG_URL=${LAPTOP}` }, { PG_URL: LAPTOP }],
    ['as a pointer', { '.env': 'DATABASE_URL_FILE=url', url: LAPTOP }, { DATABASE_URL_FILE: 'url' }],
    [
      'behind a reference',
      { '.env': 'DB_HOST=db', '.env.production': 'DATABASE_URL=x://${DB_HOST}' },
      { DB_HOST: 'db' },
    ],
    ["from development's own file", { '.env.development': `DATABASE_URL=${LAPTOP}` }, { DATABASE_URL: LAPTOP }],
  ])('%s', (_, files, env) => {
    expect(start(shop(files), { ...LIVE, ...env })).toMatchObject({
      refused: ['DATABASE_URL'],
      report: expect.stringMatching(/production is deployed\.\s+\w+ in the process has the value of \.env/),
    });
  });

  test('where the app leaves the files to a loader', () => {
    const root = shop({ '.env': `DATABASE_URL=${LAPTOP}` }, { envFiles: false });
    expect(start(root, { ...LIVE, DATABASE_URL: LAPTOP }).refused).toEqual(['DATABASE_URL']);
  });

  test('unless an own file repeats it, or a list names the file', () => {
    const files = { '.env': `DATABASE_URL=${LAPTOP}\nSKIP_LOGIN=no` };
    const env = { ...LIVE, DATABASE_URL: LAPTOP, SKIP_LOGIN: 'no' };
    for (const root of [
      shop({ ...files, '.env.production': `DATABASE_URL=${LAPTOP}` }),
      shop({ ...files, '.env.production': `DATABASE_URL=${LAPTOP}` }, { envFiles: false }),
      shop(files, { envFiles: ['.env'] }),
    ])
      expect(start(root, env)).toMatchObject({ vars: { DATABASE_URL: LAPTOP }, warnings: [] });
  });
});

test('a shared file chooses the class, but switches off none of its checks', () => {
  const root = shop({ '.env.local': 'OBJENV_VALIDATE=lazy', '.env': 'APP_ENV=production' });
  expect(start(root, {}).report).toMatch(/^Production has 2[^]*Files read: \.env\.\n$/);
  const copied = start(root, { ...LIVE, DATABASE_URL: TESTS, OBJENV_VALIDATE: 'lazy' });
  expect(copied.warnings).toEqual([
    expect.stringMatching(/^OBJENV_VALIDATE in the process has the value of \.env\.local:1/),
  ]);
});

test("a file that only mirrors the process's name is no server's own", () => {
  const root = shop({ '.env': `APP_ENV=\${STAGE:-development}\nDATABASE_URL=${LAPTOP}` });
  expect(start(root, { ...LIVE, STAGE: 'production' }).refused).toEqual(['DATABASE_URL']);
});

test('a local default that a production class declares again is meant', () => {
  const classes = CLASSES.replace(
    'extends Staging',
    "extends Staging.withVariables({ BASE_URL: v.url().default('http://localhost:3000') })",
  );
  expect(start(shop({}, {}, classes), { APP_ENV: 'production', DATABASE_URL: TESTS })).toMatchObject({
    class: 'Production',
    warnings: [],
  });
});

describe('a test run', () => {
  const files = {
    '.env': `NODE_ENV=development\nDATABASE_URL=${LAPTOP}\nSKIP_LOGIN=true`,
    '.env.test': `DATABASE_URL=${TESTS}`,
  };
  const root = shop(files);

  test.each([
    ['node --test main.js', { NODE_ENV: 'development' }],
    ['objenv run -- node --test main.js', {}],
    ['objenv run -- objenv run -e test -- node main.js', {}],
    ['objenv run -- objenv run -- env NODE_ENV=test node main.js', {}],
    ['objenv run -- env APP_ENV=test node main.js', {}],
  ])('%s with %j gets only what is for tests', (command, env) => {
    expect(start(root, env, command)).toMatchObject({
      class: 'Test',
      vars: { DATABASE_URL: TESTS, SKIP_LOGIN: false },
      warnings: [],
    });
  });

  test('under run keeps a value that the runner has set itself', () => {
    const command = 'objenv run -- env NODE_ENV=test DATABASE_URL=x://own node main.js';
    expect(start(root, {}, command).vars.DATABASE_URL).toBe('x://own');
  });

  test("under run leaves none of development's values in the process, for other libraries to read", () => {
    const probe = `require('./src/environments');
      console.log('process', process.env.DATABASE_URL, process.env.API_KEY, process.env.OWN);`;
    const project = shop({ ...files, '.env.local': 'API_KEY=Zq8vN2mR7tLp4WxK', 'probe.js': probe });
    const run = (command) => objenv(project, `run -- ${command} probe.js`, { env: { OWN: 'kept' } }).stdout;
    expect(run('node --test')).toContain(`process ${TESTS} undefined kept`);
    expect(run('node')).toContain(`process ${LAPTOP} Zq8vN2mR7tLp4WxK kept`);
  });

  test('is refused if NODE_ENV=development in the shell keeps it from Test', () => {
    const unnamed = shop({ '.env': `DATABASE_URL=${LAPTOP}` });
    const env = { NODE_ENV: 'development' };
    expect(start(unnamed, env, 'node --test main.js').report).toMatch(
      /shows a test run.*NODE_ENV=development\. Unset that/,
    );
    expect(start(unnamed, env).warnings).toEqual([]);
  });

  test('is refused in development unless -e has told it to run there', () => {
    expect(start(root, { APP_ENV: 'development' }, 'node --test main.js').report).toContain('set APP_ENV=test');
    expect(start(root, {}, 'objenv run -e development -- node --test main.js')).toMatchObject({
      class: 'Development',
      warnings: [],
    });
  });

  test.each(['node --test main.js', 'objenv run -- env NODE_ENV=test node main.js'])(
    '%s gets Test with no static',
    (command) => {
      const older = shop(files, {}, CLASSES.replace('static isolated = true;', ''));
      expect(start(older, {}, command)).toMatchObject({
        class: 'Test',
        warnings: [],
      });
    },
  );
});

describe('development beside NODE_ENV=production', () => {
  const root = shop({ '.env': `APP_ENV=development\nDATABASE_URL=${LAPTOP}` });
  const unnamed = shop({ '.env': `DATABASE_URL=${LAPTOP}` });
  const copied = { APP_ENV: 'development', NODE_ENV: 'production' };

  test('is refused if a loader may have copied the name, or run has set it', () => {
    expect(start(root, copied).report).toContain('dotenv may have copied');
    expect(start(unnamed, {}, 'objenv run -- env NODE_ENV=production node main.js').report).toContain('Pass -e');
  });

  test('is quiet if somebody has chosen it', () => {
    expect(start(unnamed, copied).warnings).toEqual([]);
    expect(start(unnamed, {}, 'objenv run -e development -- env NODE_ENV=production node main.js').warnings).toEqual(
      [],
    );
  });
});

test("a secret file's value stays masked in run's command", () => {
  const classes = CLASSES.replace('API_KEY: v.string().secret().optional()', 'HOOK: v.string()');
  const probe = "console.log(require('./src/environments').objenv.vars)";
  const root = shop(
    { 'mounted/HOOK': 'Zq8vN2mR7tLp4WxK', 'probe.js': probe },
    { secretsDirectory: 'mounted' },
    classes,
  );
  const run = (name) =>
    objenv(root, `run -e ${name} -- node probe.js`, { env: { DATABASE_URL: TESTS, BASE_URL: LIVE.BASE_URL } }).stdout;
  expect(run('production')).toContain("HOOK: '[secret]'");
  expect(run('development')).toContain("HOOK: '[secret]'");
});

test("run's command does not take a value that was handed over for a copy", () => {
  const classes = CLASSES.replace('http://localhost:3000', 'https://shop.example');
  const root = shop(
    { '.env': 'BASE_URL=https://shop.example', '.env.production': "API_KEY='Zq8vN2mR7tLp # 4WxK'" },
    {},
    classes,
  );
  expect(start(root, { DATABASE_URL: TESTS }, 'objenv run -e production -- node main.js')).toMatchObject({
    class: 'Production',
    warnings: [],
  });
});

describe("envFiles: 'app'", () => {
  const other = folder({ '.env': 'DATABASE_URL=x://other' });

  test('beats the working directory, and sees past a package.json that only sets the type', () => {
    const root = shop(
      { '.env': `DATABASE_URL=${LAPTOP}`, 'src/package.json': { type: 'commonjs' } },
      { envFiles: 'app' },
    );
    expect(start(root, {}, undefined, other).vars.DATABASE_URL).toBe(LAPTOP);
  });

  test('yields to the directory option, and to the usual search if the package has no file', () => {
    for (const [root, cwd] of [
      [shop({ '.env': `DATABASE_URL=${LAPTOP}` }, { envFiles: 'app', directory: other }), folder()],
      [shop({}, { envFiles: 'app' }), other],
    ])
      expect(start(root, {}, undefined, cwd).vars.DATABASE_URL).toBe('x://other');
  });

  test.each(['mjs', 'cjs'])('works for readVariables in a .%s file, and is its default', (extension) => {
    const load = extension === 'mjs' ? 'await import' : 'require';
    const root = project({
      '.env': 'A=1',
      [`a b/main.${extension}`]: `const { readVariables, v } = ${load}('objectified-environments');
        console.log(readVariables({ A: v.string().optional() }, JSON.parse(process.argv[2])).A);`,
    });
    const run = (options) => exec(folder(), 'node', [join(root, `a b/main.${extension}`), JSON.stringify(options)]);
    expect(run({ envFiles: 'app' }).output).toBe('1\n');
    expect(run({}).output).toBe('1\n');
  });
});

describe('the command', () => {
  const root = shop({ '.env': `DATABASE_URL=${LAPTOP}\nSKIP_LOGIN=true` });

  test.each(['show', 'about'])('%s names the file that was passed over', (command) => {
    expect(objenv(root, `${command} -e test`).stdout).toContain(
      '.env has DATABASE_URL, SKIP_LOGIN, but is not read, since test is for tests. Give test a value of its own, in the process or in .env.test.',
    );
  });

  test("check --from names a deployment's value that is this machine's too", () => {
    const values = `BASE_URL=${LIVE.BASE_URL}\nDATABASE_URL=${LAPTOP}\nSKIP_LOGIN=true`;
    const laptop = shop({ '.env.local': values.replace(/.*\n/, ''), 'live.env': values });
    const warnings = (flags) => JSON.parse(objenv(laptop, `check --json ${flags}`).stdout).warnings;
    expect(warnings('-e production --from live.env')).toEqual([
      {
        code: 'copied-value',
        message: expect.stringContaining('live.env:2: DATABASE_URL has the value of .env.local:1'),
      },
      { code: 'possible-copy', message: expect.stringContaining('SKIP_LOGIN') },
    ]);
    expect(warnings('-e development --from live.env')).toEqual([]);
    expect(warnings('-e production --from .env.local')).toEqual([]);
    write(laptop, { '.env.production': `DATABASE_URL=${LAPTOP}\nSKIP_LOGIN=true` });
    expect(warnings('-e production --from live.env')).toEqual([]);
  });

  test('check is quiet about the shared file of a class that has opted out', () => {
    const env = { BASE_URL: 'https://shop.example' };
    expect(objenv(root, 'check -e staging', { env }).status).toBe(1);
    write(root, { 'src/environments/registry.js': CLASSES.replace('strict = true', 'isolated = false') });
    expect(objenv(root, 'check -e staging --strict', { env }).status).toBe(0);
  });
});

test('a test run says why .env.local is not read, and check does not warn of that', () => {
  const root = shop({ '.env.local': `DATABASE_URL=${LAPTOP}\nSKIP_LOGIN=true` });
  expect(start(root, { NODE_ENV: 'test' }).report).toMatch(/\.env\.local:1, which is not read[^]*\.env\.test\.local/);
  expect(objenv(root, 'check --strict -e test', { env: { DATABASE_URL: TESTS } }).status).toBe(0);
});

test("check --from refuses development's own file, as start-up would its values", () => {
  const root = shop({ '.env': `DATABASE_URL=${LAPTOP}\nBASE_URL=https://shop.example` });
  expect(objenv(root, 'check -e production --from .env')).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('for development'),
  });
});

test('a test run under "objenv run" is told of the NODE_ENV that keeps it in development', () => {
  const root = shop({ '.env': `DATABASE_URL=${LAPTOP}` }, { strictName: true });
  write(root, { '.env.local': '' });
  const { report } = start(root, { NODE_ENV: 'development' }, 'objenv run -- env VITEST=true node main.js');
  expect(report).toContain('The process has NODE_ENV=development');
});
