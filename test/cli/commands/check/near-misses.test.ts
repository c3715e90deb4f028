import { app, appEnvironment, objenv, subclass, succeeded } from '../../../support/project';

const warningsOf = (root, words, env = {}) =>
  JSON.parse(succeeded(objenv(root, `${words} --json`, { env }))).warnings.map(({ message }) => message);

describe('in the process', () => {
  const optional =
    'SKIP_LOGIN LOG_NAME HOST_NAME TEAM EMAIL GITHUB_PAT REDIS_HOST HOST1 PORT NODE_PATHS CI_JOB_IP'.split(' ');
  const root = app({
    'AppEnvironment.ts': appEnvironment(optional.map((name) => `${name}: v.string().optional()`).join()),
    'users/SamDevelopment.ts': subclass('SamDevelopment', 'Development', '', { path: '../' }),
  });
  succeeded(objenv(root, 'sync'));

  test.each([
    [{ SKIP_LOGN: 'true' }, /^SKIP_LOGN is set in the process.*Did you mean SKIP_LOGIN\?/],
    [{ skip_login: 'true' }, /Did you mean SKIP_LOGIN\?/],
    [{ OBJENV_VALIDATON: 'lazy' }, /Did you mean OBJENV_VALIDATE\?/],
    [{ OBJENV_ENV: 'test' }, /nothing reads it/],
    [{ APP_EVN: 'test' }, /Did you mean APP_ENV\?/],
    [{ OBJENV_USER: 'sma' }, /^OBJENV_USER in the process matches no class\. Did you mean SamDevelopment\?/],
  ])('check names %j', (env, message) => {
    expect(warningsOf(root, 'check', env)).toEqual([expect.stringMatching(message)]);
  });

  test('a shell, an npm script and a CI job give no alarm', () => {
    const names = `LOGNAME HOSTNAME TERM MAIL SHELL PWD OLDPWD NODE NODE_PATH INIT_CWD npm_config_port npm_lifecycle_event CI
      GITHUB_ACTIONS GITHUB_PATH GITHUB_ENV CI_JOB_ID RUNNER_TEMP REDIS_PORT HOST2 KUBERNETES_PORT`;
    const env = Object.fromEntries(names.split(/\s+/).map((name) => [name, 'true']));
    expect(warningsOf(root, 'check -e test', { ...env, OBJENV_USER: 'sam', SKIP_LOGIN: 'a', SKIP_LOGN: 'b' })).toEqual(
      [],
    );
  });
});

test('check --all names a static that would do nothing', () => {
  const members =
    "static stirct = true; static secretStore = () => []; static isolated = 'yes'; strict = true; static region = 1;";
  const root = app({ 'Development.ts': subclass('Development', 'LocalEnvironment', members) });
  expect(warningsOf(root, 'check --all').sort()).toEqual([
    'static isolated of Development does nothing, since it is not true or false.',
    'static secretStore of Development does nothing. Did you mean secretStores?',
    'static stirct of Development does nothing. Did you mean strict?',
    'strict of Development does nothing, since it is not static. Put "static" before it.',
  ]);
});

test('diff shows how two classes start', () => {
  const members =
    "static strict = false; static isolated = false; static secretStores = () => [{ name: 'memory', load() {} }];";
  const root = app(
    { 'Staging.ts': subclass('Staging', 'ProductionEnvironment', members) },
    { '.env': '', '.env.production': '' },
  );
  expect(succeeded(objenv(root, 'diff staging production'))).toMatch(
    /strict +false +true\n +\(Staging\) +\(ProductionEnvironment\)\nisolated +false +true\n[^]*secretStores .*'memory'.* none\n[^]*files +\.env\.local, \.env +\.env\.production\n/,
  );
  expect(succeeded(objenv(root, 'diff staging production --values'))).toMatch(/secretStores +memory +none/);
});

test('-e stands for a NODE_ENV that the class requires', () => {
  const root = app(
    { 'AppEnvironment.ts': appEnvironment("NODE_ENV: v.oneOf('development', 'test', 'production')") },
    { 'values.json': { A: '1' } },
  );
  expect(
    ['check -e production', 'check -e staging --from values.json', 'check'].map((words) => objenv(root, words).status),
  ).toEqual([0, 0, 1]);
  expect(succeeded(objenv(root, 'run -e staging -- printenv NODE_ENV'))).toBe('production\n');
});

describe('a class that imports app code, which imports the index', () => {
  const CYCLE =
    /cycle: src\/environments\/index\.ts -> \S+registry\.ts -> \S+Staging\.ts -> src\/mail\.ts -> \S+index\.ts\./;
  const withMail = (member, code) =>
    app(
      { 'Staging.ts': `import { Mail } from '../mail.js';\n${subclass('Staging', 'ProductionEnvironment', member)}` },
      { 'src/mail.ts': `import { objenv } from './environments/index.js';\nexport class Mail { ${code} }` },
    );

  test('gives an error that names the cycle', () => {
    const root = withMail('mail() { return new Mail(); }', 'static port = objenv.port();');
    expect(objenv(root, 'check')).toMatchObject({ status: 2, stderr: expect.stringMatching(CYCLE) });
  });

  test('gives a warning while it happens to load, and none if only a type is imported', () => {
    const code = 'port() { return objenv.port(); }';
    expect(warningsOf(withMail('mail() { return new Mail(); }', code), 'check')).toEqual([
      expect.stringMatching(CYCLE),
    ]);
    expect(warningsOf(withMail('mail(mail: Mail): Mail[] { return [mail]; }', code), 'check')).toEqual([]);
  });
});

test('the error for a class that is not in the registry names sync', () => {
  expect(objenv(app(), 'check -e qa').stdout).toMatch(/no class[^]*If its class file exists.*objenv sync/);
});
