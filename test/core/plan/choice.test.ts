import { cases } from '../../cases/choice.json';
import { folder, read, write } from '../../support/files';
import { git, objenv, project, succeeded } from '../../support/project';
import { CLASSES, shop, start } from '../../support/shop';

const declaring = (declared) => CLASSES.replace(/withVariables\(\{[^]*?\n\}\)/, () => `withVariables({ ${declared} })`);
const json = (root, words, env) => JSON.parse(objenv(root, `${words} --json`, { env }).stdout);

test.each(cases)('$why', ({ files, options, process: env, isCheckout = true, declared, ...expected }) => {
  const root = shop({ ...files, ...(isCheckout && { '.git/': '' }) }, options, declared && declaring(declared));
  const result = start(root, env);
  expect(result.refused).toEqual(expected.refuses);
  if (expected.class) expect(result.class).toBe(expected.class);
  if (expected.gives) {
    expect(result.vars).toMatchObject(expected.gives);
    expect(result.warnings).toEqual((expected.warns ?? []).map((name) => expect.stringContaining(name)));
  }
  for (const pattern of expected.says ?? []) expect(result.report).toMatch(new RegExp(pattern));
  for (const pattern of expected.neverSays ?? []) expect(result.report).not.toMatch(new RegExp(pattern));

  for (const words of ['check', 'run -- true'])
    expect(objenv(root, words, { env }).status).toBe(expected.refuses ? 1 : 0);
});

const LAPTOP = 'postgres://localhost/shop_dev';
const LIVE = { DATABASE_URL: 'postgres://db.internal/shop', BASE_URL: 'https://shop.example' };
const STRICT_NAME = { strictName: true };

describe('strictName', () => {
  const files = { '.git/': '', '.env': `DATABASE_URL=${LAPTOP}`, '.env.test': 'DATABASE_URL=x://tests' };
  const root = shop(files, STRICT_NAME);
  const naming = shop({ ...files, '.env.local': 'APP_ENV=development' }, STRICT_NAME);

  test.each([
    [naming, { APP_ENV: 'development', NODE_ENV: 'production' }, 'node main.js'],
    [root, {}, 'objenv run -- env NODE_ENV=production node main.js'],
    [root, { NODE_ENV: 'development' }, 'node --test main.js'],
    [root, { NODE_ENV: 'development', JEST_WORKER_ID: '1' }, 'node main.js'],
    [root, { NODE_ENV: 'test', APP_ENV: 'development' }, 'node main.js'],
    [root, { ...LIVE, NODE_ENV: 'production', CONTEXT: 'deploy-preview' }, 'node main.js'],
    [root, { RAILWAY_REPLICA_ID: 'a1' }, 'node main.js'],
  ])('refuses case %#', (cwd, env, command) => {
    expect(start(cwd, env, command).refused).toEqual(['APP_ENV']);
  });

  test.each([
    [root, LIVE, 'objenv run -e staging -- node --test main.js'],
    [naming, { NODE_ENV: 'production' }, 'objenv run -e development -- node main.js'],
    [root, { ...LIVE, VERCEL_ENV: 'preview' }, 'objenv run -e production -- node main.js'],
    [root, { ...LIVE, VERCEL_ENV: 'preview', APP_ENV: 'staging' }, 'node main.js'],
    [root, { KUBERNETES_SERVICE_HOST: 'kubernetes', CI: 'true' }, 'node main.js'],
    [root, { NODE_ENV: 'development', JEST_WORKER_ID: '1', NEXT_PRIVATE_WORKER: '1' }, 'node main.js'],
    [shop({}, STRICT_NAME), { ...LIVE, APP_ENV: 'staging', NODE_ENV: 'test' }, 'node main.js'],
    [shop({}, { ...STRICT_NAME, name: 'development' }), LIVE, 'node main.js'],
  ])('is quiet in case %#', (cwd, env, command) => {
    expect(start(cwd, env, command)).toMatchObject({ vars: {}, warnings: [] });
  });

  test("goes by the app's package, and not by the working directory", () => {
    const options = { ...STRICT_NAME, envFiles: 'app' };
    expect(start(shop(files, options), {}, undefined, folder()).class).toBe('Development');
    expect(start(shop({}, options), LIVE, undefined, root).refused).toEqual(['APP_ENV']);
  });

  test('check --from and public agree with start-up', () => {
    const preview = { ...LIVE, APP_ENV: 'production', VERCEL_ENV: 'preview' };
    const classes = CLASSES.replace('\n}) {}', '\n}) { publicSettings() { return {}; } }');
    const [guarded, older] = [{}, { strictName: false }].map((options) =>
      shop({ 'preview.json': preview }, options, classes),
    );
    expect(json(guarded, 'check -e production --from preview.json').issues).toMatchObject([{ name: 'APP_ENV' }]);
    expect(json(older, 'check --from preview.json')).toMatchObject({ ok: true, warnings: [{ code: 'preview' }] });
    const stderr = expect.stringContaining('preview on Vercel');
    expect(objenv(guarded, 'public', { env: preview })).toMatchObject({ status: 1, stdout: '', stderr });
    expect(objenv(older, 'public', { env: preview })).toMatchObject({ status: 0, stdout: '{}\n', stderr });
  });

  test('init writes no option, and outside git the file that makes a checkout', () => {
    const [inGit, outside, used] = [{ '.git/': '' }, {}, { '.env.local': 'PORT=1' }].map((own) => project(own));
    for (const cwd of [inGit, outside, used]) {
      succeeded(objenv(cwd, 'init --js'));
      expect(read(cwd, 'src/environments/index.js')).toContain('bindEnvironment(registry);');
      expect(objenv(cwd, 'check --strict').status).toBe(0);
    }
    expect(() => read(inGit, '.env.local')).toThrow(/ENOENT/);
    expect(read(used, '.env.local')).toBe('PORT=1');
  });
});

describe("a value that equals development's", () => {
  const declared = 'VALUE: v.string(), FLAG: v.boolean().default(false)';

  test.each([
    ['VALUE', 'amqp://shop:Zq8vN2mR@queue.internal', 'refused'],
    ['VALUE', 'amqp://shop@queue.internal', 'refused'],
    ['VALUE', 'redis://127.0.0.1:6379', 'refused'],
    ['VALUE', 'https://api.payments.example', 'warned'],
    ['FLAG', 'true', 'warned'],
    ['VALUE', 'eu-west-1', 'noted by check'],
    ['FLAG', 'false', 'taken'],
  ])('%s=%s is %s, by start-up, check and check --from', (name, text, verdict) => {
    const env = { APP_ENV: 'production', VALUE: 'own', [name]: text };
    const root = shop({ '.env': `${name}=${text}`, 'live.json': env }, {}, declaring(declared));
    const { refused, warnings } = start(root, env);
    expect([!!refused, warnings.length]).toEqual([verdict === 'refused', Number(verdict === 'warned')]);
    for (const checked of [json(root, 'check', env), json(root, 'check --from live.json')])
      expect([checked.ok, checked.warnings.length]).toEqual([!refused, Number(/warned|noted/.test(verdict))]);
  });

  test('in a file that git ignores is only a warning of check --from, since the deployment lacks that file', () => {
    const root = shop({ '.env': `DATABASE_URL=${LAPTOP}`, 'live.json': { ...LIVE, DATABASE_URL: LAPTOP } });
    succeeded(git(root, 'init'));
    expect(json(root, 'check -e production --from live.json').ok).toBe(false);
    write(root, { '.gitignore': '.env' });
    expect(json(root, 'check -e production --from live.json')).toMatchObject({
      ok: true,
      warnings: [{ code: 'copied-value' }],
    });
  });

  test('is refused in CI if it is not on that machine, or the class is not for tests', () => {
    const remote = 'postgres://shop:Zq8vN2mR@db.dev.example/shop';
    const inCi = (DATABASE_URL, env) =>
      start(shop({ '.env': `DATABASE_URL=${DATABASE_URL}` }), { ...LIVE, CI: 'true', DATABASE_URL, ...env });
    expect(inCi(remote, { NODE_ENV: 'test' }).refused).toEqual(['DATABASE_URL']);
    expect(inCi(LAPTOP, { APP_ENV: 'production' }).refused).toEqual(['DATABASE_URL']);
  });
});

describe('advice', () => {
  test("production's report on a laptop says how to get development's values, and a server's does not", () => {
    const root = shop({ '.env.local': `DATABASE_URL=${LAPTOP}` });
    expect(start(root, { NODE_ENV: 'production' }).report).toContain(
      'set APP_ENV=development to run a production build',
    );
    expect(start(root, { NODE_ENV: 'production', APP_ENV: 'development' })).toMatchObject({
      class: 'Development',
      warnings: [],
    });
    for (const server of [
      start(shop({}), { NODE_ENV: 'production' }),
      start(root, { NODE_ENV: 'production', DYNO: 'web.1' }),
    ])
      expect(server.report).not.toContain('APP_ENV=development');
  });

  test.each([
    ['DB_PASSWORD: v.string()', { DB_PASSWORD: 'changeme' }, false],
    ['LOGIN: v.string().secret()', { LOGIN: 'changeme' }, false],
    ['DB: v.url()', { DB: 'postgres://app:changeme@db' }, false],
    ['MAPS_API_KEY: v.string()', { MAPS_API_KEY: 'changeme' }, true],
  ])('for %s with %j suggests public(): %s', (declared, env, isSuggested) => {
    const { report } = start(shop({}, {}, declaring(declared)), { APP_ENV: 'production', ...env });
    expect([report.includes('anyone could know'), report.includes('public()')]).toEqual([true, isSuggested]);
  });
});

describe('check', () => {
  test('lists the variables of inactive groups as skipped', () => {
    const root = shop({}, {}, declaring("QUEUE_URL: v.url().group('worker')"));
    expect(objenv(root, 'check').stdout).toMatch(/skipped QUEUE_URL: .*--groups worker/);
    expect(json(root, 'check --groups worker')).toMatchObject({ ok: false, skipped: [] });
  });

  test.each([
    ['redis://redis:6379', true],
    ['https://search.internal:9200', true],
    ['redis://:Zq8vN2mR@redis:6379', false],
    ['https://hooks.example/T01/Zq8vN2mR', false],
  ])("takes the sample's %s for a secret address: %s", (text, ok) => {
    const root = shop({ '.env.example': `REDIS_URL=${text}` }, {}, declaring('REDIS_URL: v.url().secret()'));
    expect(json(root, 'check -e production', { REDIS_URL: text }).ok).toBe(ok);
  });

  test('fails on a secret under a prefix that bundlers publish, and warns of a name that looks like one', () => {
    const declared = `VITE_LOGIN: v.string().secret().optional(), NEXT_PUBLIC_SESSION_SECRET: v.string().optional(),
      NEXT_PUBLIC_MAPS_API_KEY: v.string().optional(), VITE_SUPABASE_ANON_KEY: v.string().optional(), VITE_BYPASS: v.string().optional()`;
    const root = shop({ '.git/': '', '.env': 'VITE_SUPABASE_SERVICE_ROLE_KEY=a' }, {}, declaring(declared));
    const { ok, problems, warnings } = json(root, 'check');
    const published = (found) =>
      found.filter(({ code }) => code === 'public-prefix').map(({ message }) => message.split(' ')[0]);
    expect([ok, published(problems), published(warnings)]).toEqual([
      false,
      ['VITE_LOGIN'],
      ['NEXT_PUBLIC_SESSION_SECRET', 'VITE_SUPABASE_SERVICE_ROLE_KEY'],
    ]);
  });
});

test('show masks no number, flag or plain word that is only about a secret', () => {
  const env = {
    TOKEN_TTL: '3600',
    CORS_CREDENTIALS: 'true',
    TOKEN_ISSUER: 'shop',
    BUCKET: 'shop-uploads',
    DOOR_PASSWORD: '4821',
    VAULT_SECRET_ID: '6a174c20-f6de-a53c-74d2-6018fcceff64',
    TOKEN_URL: 'https://auth.example/Zq8vN2mR7tLp',
  };
  const types = { TOKEN_TTL: 'integer', CORS_CREDENTIALS: 'boolean', DOOR_PASSWORD: 'integer' };
  const declared = Object.keys(env).map((name) => `${name}: v.${types[name] ?? 'string'}()`);
  const { variables } = json(shop({}, {}, declaring(declared.join())), 'show', { ...env, PASSWORD_STORE: 'uploads' });
  expect(variables.map(({ value }) => value)).toEqual([
    3600,
    true,
    'shop',
    'shop-uploads',
    ...Array(3).fill('[secret]'),
  ]);
});
