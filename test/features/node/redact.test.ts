import { inspect } from 'node:util';
import fc from 'fast-check';
import { bindEnvironment, createEnvironment, Environment, readVariables, v } from 'objectified-environments';
import { redactSecrets } from 'objectified-environments/node';
import { loadEnvironment, reloadVariables } from 'objectified-environments/stores';
import { node, project, succeeded } from '../../support/project';
import { warningsDuring } from '../../support/warnings';

function bind(source, declarations = { A: v.string().secret() }) {
  return bindEnvironment({ environments: { Development: Environment.withVariables(declarations) } }, { source });
}

test('says once that it knows no secret yet, and takes only text', () => {
  expect(warningsDuring(() => ['hunter2', 'hunter2'].map(redactSecrets))).toEqual({
    result: ['hunter2', 'hunter2'],
    warnings: [expect.stringContaining('knows no secret yet')],
  });
  expect(() => redactSecrets({})).toThrow(/takes text/);
});

test('masks each form', () => {
  const secret = 'hunter"2\\ \'é/+';
  bind({ A: secret });
  const forms = [
    secret,
    encodeURIComponent(secret),
    Buffer.from(secret).toString('base64url'),
    JSON.stringify(JSON.stringify(secret)),
  ];
  for (const form of [...forms, inspect(`${secret}\``)])
    expect(redactSecrets(`a ${form} b`)).toMatch(/^a \W*\[secret\]\W* b$/);
});

test("masks a URL's password by itself, a short one in a Basic header, and the lines of a key", () => {
  const line = 'MIIEvQIBADANBgkqhkiG9w0BAQEFAASCBKcwggSjAgEAAoIBAQC7VJTUt9Us8cKj';
  const source = { A: 'x://app:q7Lm@db', B: `-----BEGIN PRIVATE KEY-----\n${line}\n-----END PRIVATE KEY-----` };
  const { vars } = bind(source, { A: v.url(), B: v.pem() });
  expect(redactSecrets(`q7Lm, Basic ${btoa('app:q7Lm')}, Basic ${btoa('a:b')}`)).toBe(
    '[secret], Basic [secret], Basic YTpi',
  );
  expect(redactSecrets(inspect({ key: vars.B }))).not.toContain(line.slice(0, 9));
});

test('JSON stays JSON, and holds no secret', () => {
  const secrets = fc.oneof(
    fc.stringMatching(/^[a-c"\\:,{}1n]{4,9}$/),
    fc.constantFrom('1234', '{"a":1}', 'n"},', '"a":'),
  );
  fc.assert(
    fc.property(secrets, fc.jsonValue(), (secret, other) => {
      bind({ A: secret });
      const line = JSON.stringify({
        a: 1,
        time: 991234.5,
        pin: 1234,
        message: `\n${secret}`,
        [secret]: other,
        nested: { a: 1 },
      });
      const lines = redactSecrets(`${line}\n${line}\n`).trim().split('\n');
      expect(lines.map((text) => JSON.parse(text))).toMatchObject(
        Array(2).fill({ time: 991234.5, message: '\n[secret]' }),
      );
    }),
    { seed: 17, numRuns: 300 },
  );
});

test("a store's everyday values do not shred the log, and an earlier secret stays masked", async () => {
  const values = {
    USE_TOKEN: 'true',
    PORT: '5432',
    HOST: 'localhost',
    LEVEL: 'info',
    LOGIN: 'hunter2-old',
    DB: '{"ssl":true,"port":6379,"engine":"postgres","password":"Zq8vN2mR"}',
  };
  class Development extends Environment.withVariables({
    ...Object.fromEntries(Object.keys(values).map((name) => [name, v.string()])),
    DB: v.json().secret(),
  }) {
    static secretStores = () => [{ name: 'memory', load: async () => values }];
  }
  await loadEnvironment({ environments: { Development } }, { source: {} });
  values.LOGIN = 'hunter2-new';
  await reloadVariables();
  const plain = 'info: true, postgres at localhost:5432 and 6379, https://a.example:80/?to=a@b.example';
  expect(redactSecrets(`${plain} hunter2-old hunter2-new Zq8vN2mR`)).toBe(`${plain} [secret] [secret] [secret]`);
});

test('masks the password in JSON, however the variable is declared', () => {
  const A = '{"user":"app","password":"sunshine"}';
  for (const declared of [v.json().secret(), v.json(), v.string().secret(), v.string()]) {
    bind({ A }, { A: declared });
    expect(redactSecrets('app logs in with sunshine')).toBe('app logs in with [secret]');
  }
});

test('a former name keeps its secrecy, and an address named after a token has none', () => {
  const source = { STRIPE_SECRET: 'Hh72nBvc5XsA', TOKEN_ISSUER: 'https://auth.example.com' };
  bind(source, { STRIPE: v.string().formerly('STRIPE_SECRET'), TOKEN_ISSUER: v.string() });
  expect(redactSecrets('Hh72nBvc5XsA https://auth.example.com')).toBe('[secret] https://auth.example.com');
});

test('masks what the process has read for itself, bound or not, and nothing that only a source option gave', () => {
  const secret = v.string().secret();
  Object.assign(process.env, { A: 'hunter-a', B: 'hunter-b', C: 'hunter-c', D: 'hunter-d' });
  readVariables({ A: v.string() });
  readVariables({ A: secret });
  createEnvironment({ environments: { Test: Environment.withVariables({ B: secret }) } });
  readVariables({ C: secret, E: secret }, { source: { ...process.env, E: 'hunter-e' } });
  new (Environment.withVariables({ D: secret }))();
  bind({ A: 'hunter-f' });
  expect(redactSecrets('hunter-a hunter-b hunter-c hunter-d hunter-e hunter-f')).toBe(
    '[secret] [secret] [secret] [secret] hunter-e [secret]',
  );
});

test('keeps the first and the latest values of many instances, in memory that stays flat', () => {
  const script = `const { readVariables, v } = require('objectified-environments');
    const { redactSecrets } = require('objectified-environments/node');
    let count = 0;
    function heapAfter(more) {
      for (const end = count + more; count < end; count++) {
        process.env.A = 'hunter-' + count + '-'.padEnd(1000, 'ab');
        readVariables({ A: v.string().secret() }, { envFiles: false });
      }
      gc();
      return process.memoryUsage().heapUsed;
    }
    const before = heapAfter(1000);
    JSON.stringify([heapAfter(5000) - before < 1e6, redactSecrets('hunter-0' + '-'.padEnd(1000, 'ab')), redactSecrets(process.env.A)])`;
  expect(JSON.parse(succeeded(node(project(), ['--expose-gc', '-p', script])))).toEqual([true, '[secret]', '[secret]']);
});
