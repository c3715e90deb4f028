import { createEnvironment, Environment, readVariables, v } from 'objectified-environments';
import { cases } from '../../cases/production-values.json';
import { exposed, thrownBy } from '../../support/errors';
import { folder } from '../../support/files';
import { node, project } from '../../support/project';
import { warningsDuring } from '../../support/warnings';

function start(declarations, source, { strict = false, ...options } = {}) {
  const statics = { strict, isolated: false };
  const Production = Object.assign(class extends Environment.withVariables(declarations) {}, statics);
  const environments = { Production, Development: Production, Ci: Production, Staging: Production };
  return createEnvironment({ environments }, { source: { APP_ENV: 'production', ...source }, ...options });
}
const warningsOf = (...given) => warningsDuring(() => start(...given)).warnings;

describe.each(cases)('$why', ({ name, type, expect: outcome, texts, says, ...rest }) => {
  const declarations = { [name]: new Function('v', `return ${type}`)(v) };

  test.each(texts)(`%j ${outcome}`, (text) => {
    function quotesNoSecret(message) {
      if (type.includes('secret()') && text.length > 10) expect(message).not.toContain(text);
    }
    if (outcome === 'refused') {
      const { result: error } = warningsDuring(() => thrownBy(() => start(declarations, { [name]: text })));
      expect(error.issues).toMatchObject([{ name, kind: 'invalid', message: expect.stringContaining(says ?? name) }]);
      return quotesNoSecret(exposed(error));
    }
    const { result, warnings } = warningsDuring(() => start(declarations, { [name]: text }));
    expect(warnings).toEqual(outcome === 'warns' ? [expect.stringContaining(name)] : []);
    quotesNoSecret(warnings.join());
    if ('value' in rest) expect(result.vars[name]).toBe(rest.value);
    if (outcome === 'warns')
      expect(thrownBy(() => start(declarations, { [name]: text }, { strict: true })).issues).toMatchObject([{ name }]);
  });
});

describe('a known secret', () => {
  const SECRET = v.string().secret();

  test.each([
    ...[
      'supersecretkey123',
      'MySuperSecret',
      'keyboard cat',
      'sk_test_...',
      'whsec_***',
      '__API_KEY__',
      '{{ api_key }}',
    ],
    ...[
      'xxx',
      '12345678',
      'put your key here',
      '"changeme"',
      'projects/1/secrets/a',
      'https://hooks.example/YOUR/HOOK',
    ],
  ])('%s is one', (text) => expect(warningsOf({ A: SECRET }, { A: text })).toHaveLength(1));

  test.each([
    'secret garden turnip voltage',
    'ample-example-walrus-dimple-ozone',
    '80417263',
    'postgres://localhost/test',
    'postgres://app:Zq8vN2mR7tLp4WxK@db.example/test',
    '["Zq8vN2mR","7tLp4WxK"]',
  ])('%s is none', (text) => expect(warningsOf({ A: SECRET }, { A: text })).toEqual([]));

  test('none of 100,000 random secrets is taken for one', () => {
    const letters = 'abcdefghijklmnopqrstuvwxyz';
    const base = `${letters}${letters.toUpperCase()}0123456789`;
    const alphabets = ['0123456789abcdef', `${base}+/`, `${base}!@#$%^&*`, `${base}!"#$%&'()*+,-./:;<=>?@[\\]^_\`{|}~`];
    let state = 15;
    const random = (count) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * count);
    const secret = (alphabet) =>
      Array.from({ length: 16 + random(3) * random(25) }, () => alphabet[random(alphabet.length)]).join('');
    const names = Array.from({ length: 1000 }, (_, index) => `API_KEY_${index}`);
    const declarations = Object.fromEntries(names.map((name) => [name, SECRET]));
    for (let round = 0; round < 100; round++) {
      const source = Object.fromEntries(names.map((name) => [name, secret(alphabets[round % 4])]));
      const alarms = warningsOf(declarations, source).map((message) => source[/API_KEY_\d+/.exec(message)[0]]);
      // One that happens to start and end with a quote does look as if Docker had left them.
      expect(alarms.filter((text) => !/^(["']).*\1$/.test(text))).toEqual([]);
    }
  });

  test.each([
    [SECRET.default('Zq8vN2mR'), {}, /^A is the default/],
    [SECRET.default('Zq8vN2mR'), { A: 'Zq8vN2mR' }, /^the source option: A is the default/],
    [SECRET.example('Zq8vN2mR'), { A: 'Zq8vN2mR' }, /its example/],
    [v.url().secret().default('x://a:Zq8vN2mR@localhost'), { A: 'x://a:Zq8vN2mR@db' }, /password of the default/],
    [v.url(), { A: 'x://a:password@db' }, /placeholder for its password/],
    [v.array().secret(), { A: 'Zq8vN2mR7tLp4WxK,changeme' }, /placeholder/],
  ])('case %# is one, except where the app runs locally', (A, source, message) => {
    expect(warningsOf({ A }, source)).toEqual([expect.stringMatching(message)]);
    for (const name of ['development', 'ci']) expect(warningsOf({ A }, source, { name })).toEqual([]);
  });

  test("another class's default is one", () => {
    class Production extends Environment.withVariables({ A: SECRET }) {}
    class Development extends Production.withVariables({ A: v.string().default('Zq8vN2mR') }) {}
    const options = { name: 'production', source: { A: 'Zq8vN2mR' } };
    expect(() => createEnvironment({ environments: { Production, Development } }, options)).toThrow(
      'is the default in the code',
    );
  });

  test('a blank default is none, and nor is the name or place of a secret', () => {
    const source = { SECRET_ARN: 'arn:aws:secretsmanager:a', TOKEN_HEADER: 'token' };
    expect(warningsOf({ A: SECRET.default(''), SECRET_ARN: v.string(), TOKEN_HEADER: v.string() }, source)).toEqual([]);
  });
});

describe('static strict', () => {
  const declarations = { A: v.string().secret(), B: v.port(), C: v.string().formerly('OLD') };
  const source = { A: 'changeme', OLD: 'x' };

  test('puts a warning in the one report, and lets a deprecation pass', () => {
    const { result, warnings } = warningsDuring(() => thrownBy(() => start(declarations, source, { strict: true })));
    expect(result.issues.map(({ name, kind }) => `${name} ${kind}`)).toEqual(['A invalid', 'B missing']);
    expect(warnings).toEqual(['the source option: OLD is deprecated. Rename it to C.']);
  });

  test('defers it under lazy validation', () => {
    const { vars } = warningsDuring(() => start(declarations, source, { strict: true, validate: 'lazy' })).result;
    expect(() => vars.A).toThrow(/placeholder/);
    expect(vars.C).toBe('x');
  });

  test('is inherited, until a subclass turns it off', () => {
    class Production extends Environment.withVariables({ A: v.string().secret() }) {
      static strict = true;
    }
    class Staging extends Production.withVariables({}) {}
    class Review extends Staging {
      static strict = false;
    }
    const startAs = (name) => createEnvironment({ environments: { Staging, Review } }, { name, source });
    expect(() => startAs('staging')).toThrow(/staging is deployed/);
    expect(warningsDuring(() => startAs('review')).warnings).toHaveLength(1);
  });

  test('refuses a doubtful line that a variable refers to', () => {
    const directory = folder({ '.env': 'B=$HOME\nA=${B}' });
    expect(thrownBy(() => start({ A: v.string() }, {}, { strict: true, directory })).issues).toMatchObject([
      { name: 'A' },
    ]);
  });
});

describe('the choice of class', () => {
  const unnamed = (source, options) => start({}, { APP_ENV: undefined, ...source }, options);

  test.each([
    [{ KUBERNETES_SERVICE_HOST: '10.0.0.1' }, /deployment on Kubernetes.*development\. Set APP_ENV/],
    [{ DYNO: 'web.1' }, /Heroku/],
    [{ NODE_ENV: 'production', CONTEXT: 'deploy-preview' }, /preview on Netlify/],
    [{ RENDER: 'true' }, /Render/],
    [{ CLOUD_RUN_JOB: 'mail' }, /Cloud Run/],
    [{ CONTAINER_APP_NAME: 'shop' }, /Azure Container Apps/],
    [{ RAILWAY_REPLICA_ID: 'a1' }, /Railway/],
    [{ NETLIFY: 'true', CI: 'true', CONTEXT: 'production' }, /deployment on Netlify/],
    [{ VERCEL_ENV: 'preview', NODE_ENV: 'production' }, /preview on Vercel, but only NODE_ENV.*Set APP_ENV/],
    [{ RENDER: 'true', IS_PULL_REQUEST: 'true', NODE_ENV: 'production' }, /preview on Render/],
    [{ DYNO: 'web.1', HEROKU_PR_NUMBER: '7' }, /preview on Heroku, but nothing/],
  ])('%j is refused, or with strictName: false warns once', (source, message) => {
    expect(() => unnamed(source)).toThrow(message);
    const lax = () => unnamed(source, { strictName: false });
    expect(warningsDuring(() => [lax(), lax()]).warnings).toEqual([expect.stringMatching(message)]);
  });

  test.each([
    [{ KUBERNETES_SERVICE_HOST: '10.0.0.1', NODE_ENV: 'production' }, {}],
    [{ KUBERNETES_SERVICE_HOST: '10.0.0.1' }, { name: 'development' }],
    [{ VERCEL_ENV: 'preview', NODE_ENV: 'production', APP_ENV: 'staging' }, {}],
    [{ IS_PULL_REQUEST: 'false', NODE_ENV: 'production' }, {}],
    [{ AWS_LAMBDA_FUNCTION_NAME: 'shop', AWS_SAM_LOCAL: 'true' }, {}],
    [{ AWS_LAMBDA_FUNCTION_NAME: 'shop', IS_OFFLINE: 'true' }, {}],
    [{ AWS_LAMBDA_FUNCTION_NAME: 'shop', IS_LOCAL: 'true' }, {}],
    [{ KUBERNETES_SERVICE_HOST: '10.0.0.1', CI: 'true' }, {}],
    [{ KUBERNETES_SERVICE_HOST: '10.0.0.1', JENKINS_URL: 'https://ci.example' }, {}],
    [{ RAILWAY_ENVIRONMENT: 'production' }, {}],
    [{ VERCEL_ENV: 'development', RENDER: 'svg' }, {}],
  ])('%j with %j does not', (source, options) =>
    expect(warningsDuring(() => unnamed(source, options)).warnings).toEqual([]),
  );

  test('a strict class refuses a preview, even under lazy validation', () => {
    const error = thrownBy(() =>
      unnamed({ VERCEL_ENV: 'preview', NODE_ENV: 'production' }, { strict: true, validate: 'lazy' }),
    );
    expect(error.issues).toMatchObject([{ name: 'APP_ENV', kind: 'invalid' }]);
  });
});

test.each([
  ['postgres://app:p@ss#x@db/shop', false],
  ['https://user:12#ab@api.example/', false],
  ['https://cdn.example:8443/package@1.2/index.js', true],
  ['docker://registry.example:5000/shop@sha256:ab', true],
])('%s is a URL: %s', (A, isValid) => {
  const issues = [];
  readVariables({ A: v.url() }, { source: { A }, onInvalid: (error) => issues.push(...error.issues) });
  expect(issues).toHaveLength(isValid ? 0 : 1);
});

describe('as a process', () => {
  const program = (start) => `import * as main from 'objectified-environments';
    import { loadEnvironment } from 'objectified-environments/stores';
    const declarations = { A: main.v.port() };
    const registry = { environments: { Development: main.Environment.withVariables(declarations) } };
    ${start};`;

  test.each(['main.bindEnvironment(registry)', 'main.readVariables(declarations)', 'await loadEnvironment(registry)'])(
    "an uncaught error of %s is the report and the user's line",
    (start) => {
      const { stderr } = node(project({ 'app.mjs': program(start) }), ['app.mjs']);
      expect(stderr).toMatch(/Missing\s+A: expected a port/);
      expect(stderr.match(/^ +at .*/gm)).toEqual([expect.stringContaining('app.mjs:5:')]);
    },
  );

  test('a clean start in production loads one file', () => {
    const script = `const { readVariables, v } = require('objectified-environments');
      readVariables({ JWT_SECRET: v.string().min(8).secret(), DB: v.url().secret(), HOSTS: v.array() });
      Object.keys(require.cache).map((path) => path.split('/').at(-1)).join()`;
    const env = { APP_ENV: 'production', JWT_SECRET: 'Zq8vN2mR7tLp4WxK', DB: 'x://a:7tLp4WxKq8@db', HOSTS: 'a,b' };
    expect(node(project(), ['-p', script], { env }).output).toBe('index.js\n');
  });
});

test("a default is known under a name that leaves no doubt, and a name about a secret isn't one", () => {
  const given = v.string().default('k8Hq2LmZp0Xv7RtY');
  const declarations = { JWT_SECRET: given, SHARD_KEY: given, TOKEN_COOKIE: v.string(), SORT_KEY: v.string() };
  expect(warningsOf(declarations, { TOKEN_COOKIE: 'token', SORT_KEY: 'default' })).toEqual([
    expect.stringContaining('JWT_SECRET is the default in the code'),
  ]);
});

test("a secret's schema that throws on an unset variable still takes one that is set", () => {
  const JWT_SECRET = { '~standard': { validate: (text) => ({ value: text.trim() }) } };
  expect(start({ JWT_SECRET }, { JWT_SECRET: 'Zq8vN2mR7tLp4WxK' }).vars.JWT_SECRET).toBe('Zq8vN2mR7tLp4WxK');
});

describe('what a strict class starts with', () => {
  const strictly = (declarations, source) => warningsOf(declarations, source, { strict: true });

  test.each([
    'JWT_KEY_ID=key-1',
    'TOKEN_STORE=local',
    'PASSWORD_POLICY=default',
    'SECRETS_BACKEND=local',
    'apiKeyHeader=api-key',
    'PASSWORD_RESET_URL=https://your.example/reset',
  ])('%s, which is only about a secret', (line) => {
    const [name, text] = line.split('=');
    expect(strictly({ [name]: v.string() }, { [name]: text })).toEqual([]);
  });

  test.each([
    ['Zq8vN2mR7tLp4WxK# from the dashboard', /comment/],
    ['Zq8vN2mR7tLp4WxK#from the dashboard', /comment/],
    ['Zq8vN2mR7tLp4WxK #live', /comment/],
    ['"Zq8vN2mR7tLp4WxK"#live', /comment/],
  ])('the secret %j, and a warning', (A, message) => {
    expect(strictly({ A: v.string().secret() }, { A })).toEqual([expect.stringMatching(message)]);
  });

  test.each(['Zq8v#N2mR', 'Follow #shop', 'https://shop.example/#top', '#fff', 'a, #b'])('%j, and none', (A) => {
    expect(strictly({ A: v.string() }, { A })).toEqual([]);
  });

  test('a doubtful line that a stronger file only extends', () => {
    const directory = folder({ '.env': 'B=$HOME', '.env.local': 'A=${B}\nB=${B}/x' });
    expect(start({ A: v.string() }, {}, { strict: true, directory }).vars.A).toBe('$HOME/x');
  });

  test.each(['"Zq8vN2mR7tLp4WxK"', 'Zq8vN2mR7tLp4WxK\n', 'Zq8vN2mR7tLp4WxK\r'])(
    'the secret %j, only if it is verbatim()',
    (A) => {
      expect(() => strictly({ A: v.string().secret() }, { A })).toThrow('verbatim()');
      expect(strictly({ A: v.string().secret().verbatim() }, { A })).toEqual([]);
    },
  );
});

test("a bad number's report names a comment with no space before it", () => {
  expect(() => start({ A: v.integer() }, { A: '30#turns' })).toThrow(/looks like a comment/);
});
