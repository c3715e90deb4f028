import { write } from '../../../support/files';
import { app, appEnvironment, indexWith, node, objenv, subclass, succeeded, TSX } from '../../../support/project';
import { inTerminal, terminalTest } from '../../../support/terminal';

function checked(root, flags, options = {}) {
  const { status, stdout } = objenv(root, `check --json ${flags}`.trim(), options);
  return { status, ...JSON.parse(stdout) };
}
const messages = (findings) => findings.map(({ message }) => message);

describe('here', () => {
  const root = app({
    'AppEnvironment.ts': appEnvironment(
      "DB: v.url().describe('Ask.'), N: v.integer().default(1), QUEUE: v.string().group('worker')",
    ),
  });

  test("prints the app's own report", () => {
    const env = { N: 'x' };
    const { status, stdout } = objenv(root, 'check --quiet', { env });
    expect([status, stdout]).toEqual([1, expect.stringMatching(/Missing[^]*Invalid/)]);
    expect(node(root, [TSX, 'src/environments/index.ts'], { env }).stderr).toContain(stdout);
    expect(objenv(root, 'check', { env: { OBJENV_VALIDATE: 'lazy' } }).status).toBe(1);
  });

  test('passes, quietly if asked, and takes groups', () => {
    const env = { DB: 'x://y' };
    expect(objenv(root, 'check', { env })).toMatchObject({
      status: 0,
      output: expect.stringMatching(/^skipped QUEUE: .*\nok Development would start here: 2 variables checked\.\n$/),
    });
    expect(objenv(root, 'check --quiet', { env })).toMatchObject({ status: 0, output: '' });
    expect(checked(root, '--groups worker', { env })).toMatchObject({ status: 1, issues: [{ name: 'QUEUE' }] });
  });

  test.each([
    ['no-class', {}, {}, '-e nope'],
    ['env-file', {}, { '.env': 'junk' }, ''],
    ['unregistered', { 'users/JoeTest.ts': subclass('JoeTest', 'Test', '', { path: '../' }) }, {}, ''],
    ['unimplemented', { 'Development.ts': subclass('Development', 'AppEnvironment') }, {}, ''],
    [
      'constructor',
      { 'Development.ts': subclass('Development', 'LocalEnvironment', "field = JSON.parse('{');") },
      {},
      '',
    ],
  ])('fails on %s', (code, classes, files, flags) => {
    expect(checked(app(classes, files), flags)).toMatchObject({ status: 1, ok: false, problems: [{ code }] });
  });

  test('warns of a setting that reads an undeclared variable', () => {
    expect(
      checked(app({ 'AppEnvironment.ts': appEnvironment('', 'wait() { return this.vars.WAIT; }') }), '').warnings,
    ).toMatchObject([{ code: 'undeclared-read' }]);
  });

  test('warns of traps, which fail only with --strict', () => {
    const trapped = app(
      {
        'AppEnvironment.ts': appEnvironment(
          "A: v.string(), B: v.string(), C: v.string(), D: v.string(), E: v.string(), F: v.string(), OLD: v.string().deprecated('Gone.')",
        ),
        'index.ts': indexWith('{ keyAlias: true }'),
      },
      {
        '.env': [
          'A=1',
          'A=2',
          'B=hunter#2',
          'C=hunter$two',
          'UPLOAD_BUCKT=x',
          "E='$fine#'",
          'UPLOAD_BUCKET=${PART}',
          'PART=x',
          'A_TEST=x',
          'APP_ENV=development',
          'F="open',
          'G=1"',
          'OLD=1',
        ].join('\n'),
      },
    );
    const env = { D: '"hunter2"' };
    const { status, warnings } = checked(trapped, '', { env });
    expect(warnings.map(({ code, message }) => `${code} ${message.split(' ', 2).join(' ')}`)).toEqual([
      'duplicate .env:2: A',
      'hash .env:3: B',
      'dollar .env:4: C',
      'undeclared .env:5: UPLOAD_BUCKT',
      'swallowed .env:11: F',
      'quoted the process:',
      'deprecated OLD is',
    ]);
    expect(JSON.stringify(warnings)).not.toContain('hunter');
    expect([status, objenv(trapped, 'check --strict', { env }).status]).toEqual([0, 1]);
  });
});

test('warns of values that are not the real one, and quotes none', () => {
  const declarations =
    'A: v.string(), B: v.string().secret(), C: v.string().secret(), D: v.string().secret(), E: v.string(), F: v.string()';
  const root = app({ 'AppEnvironment.ts': appEnvironment(declarations) }, { '.env': "F='hunter\\'2'" });
  const env = { A: 'op://hunter/a/b', B: 'undefined', C: 'x://hunter\n', D: 'hun\u200bter', E: 'null' };
  const { status, warnings } = checked(root, '', { env });
  expect(warnings.map(({ code }) => code)).toEqual([
    'escaped-quote',
    'unresolved',
    'stringified',
    'line-end',
    'invisible',
  ]);
  expect(JSON.stringify(warnings)).not.toMatch(/hun/);
  expect([status, objenv(root, 'check --strict', { env }).status]).toEqual([0, 1]);
});

test("--all finds a near miss in an environment's class, but not a new setting", () => {
  const root = app({
    'AppEnvironment.ts': appEnvironment('', 'remoteTimeoutSeconds() {} maxConnections() {} mailServer() {}'),
    'ProductionEnvironment.ts': subclass('ProductionEnvironment', 'AppEnvironment', 'remoteTimeoutSecond() {}'),
    'Staging.ts': subclass(
      'Staging',
      'ProductionEnvironment',
      'minConnections() {} replicas() { return this.mailServers(); } mailServers() {}',
    ),
  });
  expect(messages(checked(root, '--all').problems)).toEqual([
    expect.stringMatching(/^ProductionEnvironment\.remoteTimeoutSecond\(\).*Did you mean remoteTimeoutSeconds\?/),
  ]);
});

test('--all needs no variables, and finds guards and stray overrides', () => {
  const override = (name, parent, members) => ({
    [`users/${name}.ts`]: subclass(name, parent, members, { path: '../' }),
  });
  const root = app(
    {
      'AppEnvironment.ts': appEnvironment(
        'NEEDED: v.string()',
        `
      remoteTimeoutSeconds() { return 5; }
      async uploadBucket() { return (await this.mustImplement()) as string; }
      conditional() { if (this.vars.NEEDED) return 1; return this.mustImplement(); }
      fallback() { return this.vars.NEEDED ?? this.mustImplement(); }
      mention() { return 'this.mustImplement()'; }`,
      ),
      'Qa.ts': subclass('Qa', 'AppEnvironment'),
      ...override('AnnDevelopment', 'Development', 'remoteTimeoutSecond() { return 1; }'),
      ...override('BobDevelopment', 'Test', ''),
      ...override(
        'CatDevelopment',
        'Development',
        'remoteTimeoutSeconds() { return this.a(); } private a() { return 1; } protected b() {} #c() {} static d() {}',
      ),
      ...override('DanBeta', 'Development', ''),
    },
    { '.env': 'junk' },
  );
  succeeded(objenv(root, 'sync'));
  const { status, problems } = checked(root, '--all');
  expect(status).toBe(1);
  expect(messages(problems).sort()).toEqual([
    expect.stringMatching(
      /^AnnDevelopment\.remoteTimeoutSecond\(\) \(\S+AnnDevelopment\.ts:4\) overrides nothing in Development\. Did you mean remoteTimeoutSeconds\?/,
    ),
    expect.stringMatching(/^BobDevelopment does not extend Development/),
    expect.stringMatching(/^DanBeta does not end in the name of an environment/),
    expect.stringMatching(/^Qa does not implement uploadBucket\(\)/),
  ]);
});

describe('--from', () => {
  const root = app(
    {
      'AppEnvironment.ts': appEnvironment(
        "DB: v.url().secret(), N: v.integer(), CERT: v.path({ exists: 'file' }).optional()",
        "field = JSON.parse('{');",
      ),
    },
    { '.env': 'DB=x://local\nN=1' },
  );
  const from = (input, flags = '') =>
    checked(root, `-e production --from -${flags}`, {
      input: typeof input === 'string' ? input : JSON.stringify(input),
      env: { DB: 'x://local', N: '1' },
    });
  const resource = (kind, data) => ({ apiVersion: 'v1', kind, metadata: { name: 'shop' }, data });
  const base64 = (text) => Buffer.from(text).toString('base64');

  test.each([
    ['flat JSON', { DB: 'x://y', N: 1, OTHER: null }],
    ['a .env file', 'DB=x://y\nN=1'],
    ['a ConfigMap', resource('ConfigMap', { DB: 'x://y', N: '1' })],
    ['a Secret', { ...resource('Secret', { DB: base64('x://y'), N: base64('bad') }), stringData: { N: '1' } }],
    [
      'a List',
      {
        kind: 'List',
        items: [
          resource('ConfigMap', { N: '1', DB: 'bad' }),
          resource('Secret', { DB: base64('x://y') }),
          resource('ConfigMap', undefined),
        ],
      },
    ],
  ])('takes %s', (_, input) => {
    expect(from(input)).toMatchObject({ status: 0, class: 'Production', issues: [], problems: [] });
  });

  test('local files, variables and overrides play no part', () => {
    expect(from({}).issues).toMatchObject([
      { name: 'DB', kind: 'missing' },
      { name: 'N', kind: 'missing' },
    ]);
    const overridden = app();
    succeeded(objenv(overridden, 'generate user -e production'));
    expect(checked(overridden, '--from -', { input: 'NODE_ENV=production' }).class).toBe('Production');
  });

  test('a later source beats an earlier one, and the report names it', () => {
    write(root, { 'late.env': '\nN=bad' });
    expect(messages(from({ DB: 'x://y', N: '1' }, ' --from late.env').issues)).toEqual([
      expect.stringContaining('from late.env:2'),
    ]);
  });

  test("nothing in a Secret is echoed, whatever the variable's type", () => {
    expect(messages(from(resource('Secret', { DB: base64('x://y'), N: base64('hunter2') })).issues)).toEqual([
      'N: expected an integer. The value from standard input (Secret shop) is not valid.',
    ]);
  });

  test('checks that need the remote disk are skipped and listed', () => {
    expect(from({ DB_FILE: '/run/secrets/db', N: '1', CERT: '/etc/absent.pem' })).toMatchObject({
      status: 0,
      skipped: [{ name: 'DB' }, { name: 'CERT' }, { name: 'APP_ENV' }],
    });
  });

  test('values that would choose another environment fail', () => {
    expect(from({ DB: 'x://y', N: '7', APP_ENV: 'staging' }).problems).toMatchObject([{ code: 'other-environment' }]);
  });

  test.each([
    [{ APP_ENV: 'prod' }, 'no-class'],
    [{ APP_ENV: 'production', NODE_ENV: 'test' }, 'test-in-production'],
  ])('%j fails, as the app would', (name, code) => {
    expect(from({ DB: 'x://y', N: '1', ...name })).toMatchObject({ status: 1, problems: [{ code }] });
  });

  test.each([
    ['', /is empty/],
    ['{"DB": hunter2}', /not valid JSON/],
    ['{"DB": {"a": 1}}', /not flat: DB/],
    ['apiVersion: v1\nkind: Secret\nstringData: { DB: "hunter2', /not valid YAML at line 3/],
    ['{"apiVersion": "apps/v1", "kind": "Deployment"}', /not a ConfigMap/],
    ['hunter2', /standard input, line 1/],
  ])('cannot run on %j', (input, message) => {
    const { status, stderr } = objenv(root, 'check -e production --from -', { input });
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(stderr).not.toContain('hunter2');
  });

  terminalTest('a terminal gets a hint', () =>
    inTerminal(root, 'check -e production --from -', async ({ waitFor }) =>
      expect(await waitFor(/exit=2/)).toContain('reads values from a pipe'),
    ),
  );
});

test('a former name is to be renamed, not removed', () => {
  const root = app(
    { 'AppEnvironment.ts': appEnvironment("DB: v.url().formerly('PG_URL')") },
    { '.env': 'PG_URL=x://db' },
  );
  expect(JSON.parse(objenv(root, 'check --json').stdout).warnings).toMatchObject([{ code: 'deprecated' }]);
});
