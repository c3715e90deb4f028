import { inspect } from 'node:util';
import fc from 'fast-check';
import { createEnvironment, Environment, readVariables, v } from 'objectified-environments';
import { exposed, thrownBy } from '../../support/errors';
import { folder } from '../../support/files';

const SECRET = 'hunter2swordfish';
const create = (Development, source) => createEnvironment({ environments: { Development } }, { source });

test('a secret is plain to code and masked in logs, also where a field copied it', () => {
  class Development extends Environment.withVariables({
    A: v.string().secret(),
    PIN: v.integer().secret(),
    J: v.json().secret(),
    PORT: v.port().default(80),
  }) {
    header = `Bearer ${this.vars.A}`;
    nested = {
      list: [new Map([['k', this.vars.J.inner]])],
      pin: this.vars.PIN,
      url: new URL(`http://h/${this.vars.A}`),
      bytes: Buffer.from(this.vars.A),
      self: this,
    };
  }
  const instance = create(Development, { A: SECRET, PIN: '902817', J: '{"inner":"line one\\nline two"}' });
  expect({ ...instance.vars }).toMatchObject({ A: SECRET, PIN: 902817 });
  for (const value of [instance, instance.vars, instance.context, { instance }])
    expect(exposed(value)).not.toMatch(/hunter2|902817|line one|68 75 6e/);
  expect(inspect(instance.vars, { customInspect: false })).not.toContain(SECRET);
  expect(JSON.parse(JSON.stringify(instance.vars))).toEqual({
    A: '[secret]',
    PIN: '[secret]',
    J: '[secret]',
    PORT: 80,
  });
  expect(inspect(instance)).toMatch(/^Development \{\s+header: 'Bearer \[secret\]'/);
});

test.each([
  ['a type', v.integer()],
  ['a URL', v.url()],
  ['JSON', v.json()],
  ['a list', v.array(v.integer())],
  ["a check's message", v.string().check(() => false, `It may not be ${SECRET}.`)],
  ['a transform that quotes part of it', v.string().transform(JSON.parse)],
  ['a transform whose error carries it', v.string().transform((text) => new URL(text))],
  [
    'a transform that changes its case',
    v.string().transform((text) => {
      throw new Error(text.toUpperCase());
    }),
  ],
  ['a transform that decodes it', v.string().transform((text) => JSON.parse(text.replace(SECRET, 'decoded')))],
  ['forbidden', v.forbidden()],
])('a secret that fails %s is in no part of the error', (_, declaration) => {
  const error = thrownBy(() => readVariables({ A: declaration.secret() }, { source: { A: SECRET } }));
  expect(error.issues).toHaveLength(1);
  expect(exposed(error)).not.toMatch(/hunter2|decoded/i);
});

test('a secret default that fails its check is not shown', () => {
  const A = v
    .string()
    .secret()
    .default(SECRET)
    .transform((text) => {
      throw new Error(`bad ${text}`);
    });
  expect(exposed(thrownBy(() => readVariables({ A }, { source: {} })))).not.toContain(SECRET);
});

test.each([
  (text) => new URL(text),
  (text) => JSON.parse(text),
  (text) => {
    throw new Error('outer', { cause: new Error(text) });
  },
  (text) => {
    throw text;
  },
])("a constructor's error is cleaned of secrets %#", (use) => {
  class Development extends Environment.withVariables({ A: v.string().secret() }) {
    field = use(this.vars.A);
  }
  const error = thrownBy(() => create(Development, { A: SECRET }));
  expect(error.cause).toBeDefined();
  expect(exposed(error)).not.toContain('hunter2');
});

test.each(['STRIPE_KEY', 'MY_SECRET_VALUE', 'GITHUB_TOKEN', 'DB_PASSWORD', 'smtp_pass', 'API_KEY2'])(
  '%s is masked without the modifier',
  (name) => {
    const source = { [name]: SECRET };
    expect(exposed(readVariables({ [name]: v.string() }, { source }))).not.toContain(SECRET);
    expect(exposed(thrownBy(() => readVariables({ [name]: v.integer() }, { source })))).not.toContain(SECRET);
  },
);

test('a flag or a small number with a secret-looking name does not mask its like', () => {
  class Development extends Environment.withVariables({ TOKEN_TTL: v.integer() }) {
    timeout = 60;
  }
  expect(JSON.stringify(create(Development, { TOKEN_TTL: '60' }))).toBe('{"timeout":60}');
});

test('only short scalars are echoed', () => {
  const { message } = thrownBy(() =>
    readVariables(
      { MONKEY: v.boolean(), B: v.email(), C: v.integer() },
      { source: { MONKEY: 'maybe', B: SECRET, C: SECRET.repeat(3) } },
    ),
  );
  expect(message).toContain('"maybe"');
  expect(message).not.toContain(SECRET);
});

test.each([
  [`postgres://app:${SECRET}@db/shop`, 'postgres://app:[secret]@db/shop'],
  [`redis://:p@${SECRET}@db`, 'redis://:[secret]@db'],
  [`https://${SECRET}@git.example/x`, 'https://[secret]@git.example/x'],
  [`postgres://db/shop?ssl=1&password=${SECRET}`, 'postgres://db/shop?ssl=1&password=[secret]'],
  [`Password=${SECRET};Server=db`, 'Password=[secret];Server=db'],
  ['ssh://git@git.example:22/x', 'ssh://git@git.example:22/x'],
])('credentials in %s', (URL, shown) => {
  expect(JSON.stringify(readVariables({ URL: v.string() }, { source: { URL } }))).toBe(JSON.stringify({ URL: shown }));
});

test('a secret stays masked where a reference put it', () => {
  const directory = folder({ '.env': `DB_PASSWORD=${SECRET}\nCONNECTION=user=app pw=\${DB_PASSWORD}` });
  expect(JSON.stringify(readVariables({ CONNECTION: v.string() }, { source: {}, directory }))).toBe(
    '{"CONNECTION":"user=app pw=[secret]"}',
  );
});

test('so does a secret of an inactive group, and anything under a secret-looking key', () => {
  const directory = folder({
    '.env': `LOGIN=${SECRET}\nA=auth \${LOGIN}\nB={"apiKeys":["x"],"password":123456,"useToken":true}`,
  });
  const vars = readVariables(
    { LOGIN: v.string().secret().group('mail'), A: v.string(), B: v.json() },
    { source: {}, directory },
  );
  expect(vars.toJSON()).toMatchObject({
    A: 'auth [secret]',
    B: { apiKeys: '[secret]', password: '[secret]', useToken: true },
  });
});

test('no secret survives in a field', () => {
  class Development extends Environment.withVariables({ A: v.string().secret() }) {
    field = `<${this.vars.A}>`;
  }
  fc.assert(
    fc.property(
      fc.string({ unit: 'binary', minLength: 1 }).filter((text) => text === text.trim()),
      (A) => {
        expect(JSON.stringify(create(Development, { A }))).toBe('{"field":"<[secret]>"}');
      },
    ),
    { seed: 2, numRuns: 300, examples: [['a\0b']] },
  );
});

describe('encoded forms of a secret', () => {
  const AWKWARD = 'hünter 2/?>>~swordfish';
  const masked = (encode, A = AWKWARD) => {
    class Development extends Environment.withVariables({ A: v.string().secret() }) {
      field = encode(this.vars.A);
    }
    return create(Development, { A }).toJSON().field;
  };

  test.each([
    ['a URL component', encodeURIComponent],
    ['a URL', encodeURI],
    ['a form field', (text) => new URLSearchParams({ '': text }).toString().slice(1)],
    ['Base64', (text) => Buffer.from(text).toString('base64')],
    ['Base64 for URLs', (text) => Buffer.from(text).toString('base64url')],
  ])('%s is masked', (_, encode) => {
    expect(masked(encode)).toBe('[secret]');
  });

  test.each(['a:', 'ab:', 'abc:'])('Base64 is masked with %j before the secret', (user) => {
    const field = masked((text) => Buffer.from(`${user}${text}!`).toString('base64'));
    expect(field).toMatch(/^.{3,6}\[secret\].{0,5}$/);
  });
});

// Quadratic work on these would run for many minutes.
test('a list of 50,000 secrets is masked', () => {
  class Development extends Environment.withVariables({ A: v.array().secret() }) {
    copy = this.vars.A;
  }
  const A = Array.from({ length: 50_000 }, (_, index) => `login-${index}`).join();
  expect(new Set(create(Development, { A }).toJSON().copy)).toEqual(new Set(['[secret]']));
});
