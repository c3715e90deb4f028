import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { bindEnvironment, createEnvironment, currentEnvironment, Environment, v } from 'objectified-environments';
import { redactSecrets } from 'objectified-environments/node';
import { loadEnvironment, reloadVariables } from 'objectified-environments/stores';
import { followProcessEnv, overrideVariables } from 'objectified-environments/testing';
import { exposed, thrownBy } from '../../support/errors';
import { folder, write } from '../../support/files';

const only = (Test) => ({ environments: { Test } });
const start = (Test, source = {}, options = {}) => createEnvironment(only(Test), { name: 'test', source, ...options });

describe('an override leaves the other variables alone', () => {
  let directory, transform, bound;
  beforeEach(() => {
    directory = folder({
      '.env.test': 'TOKEN_FILE=token\nURL=x://${PORT:-1}',
      token: 'first',
      'mount/KEY': 'first',
      cert: '',
    });
    Object.assign(process.env, { CERT: join(directory, 'cert'), NOTE: 'first' });
    transform = jest.fn((text) => ({ text }));
    const Test = Environment.withVariables({
      PORT: v.port().default(1),
      TOKEN: v.string().secret().transform(transform),
      KEY: v.string(),
      NOTE: v.string(),
      CERT: v.path({ exists: 'file' }),
      LEVEL: v.string().default('info').transform(transform),
      URL: v.url(),
    });
    bound = bindEnvironment(only(Test), { directory, secretsDirectory: join(directory, 'mount') });
    transform.mockClear();
  });

  test.each(['change', 'vanish'])('though their files %s', (event) => {
    const before = { ...bound.vars };
    if (event === 'change') write(directory, { token: 'second', 'mount/KEY': 'second' });
    else rmSync(directory, { recursive: true });
    process.env.NOTE = 'second';
    using _first = overrideVariables({ PORT: '80' });
    using _second = overrideVariables({ PORT: '81' });
    expect({ ...bound.vars }).toEqual({ ...before, PORT: 81, URL: 'x://81' });
    expect([bound.vars.TOKEN === before.TOKEN, transform.mock.calls]).toEqual([true, []]);
  });

  test('and transforms its own once, whatever comes after it', () => {
    using _first = overrideVariables({ LEVEL: 'debug' });
    using _second = overrideVariables({ PORT: '80' });
    using _following = followProcessEnv();
    process.env.NOTE = 'second';
    expect([bound.vars.LEVEL, bound.vars.NOTE, transform.mock.calls]).toEqual([
      { text: 'debug' },
      'second',
      [['debug']],
    ]);
  });
});

test('a constructor sees its exports and may log its secrets, and a throw undoes both', () => {
  let seen;
  class Test extends Environment.withVariables({
    A: v.string().secret().exported(),
    B: v.string().optional().exported(),
  }) {
    constructor() {
      super();
      seen = [process.env.A, redactSecrets(this.vars.A)];
      if (this.vars.B) throw new Error('No.');
    }
  }
  const bound = bindEnvironment(only(Test), { name: 'test', source: { A: 'hunter-1' } });
  const before = { ...process.env };
  expect(() => bindEnvironment(only(Test), { name: 'test', source: { A: 'hunter-2', B: 'b' } })).toThrow(/threw: No/);
  expect([seen, currentEnvironment() === bound]).toEqual([['hunter-2', '[secret]'], true]);
  expect({ ...process.env }).toEqual(before);
});

test.each(['store', 'file', 'default'])(
  'a NUL from a %s is refused where it would be exported, and only there',
  async (kind) => {
    const text = 'hunter\0Zq8vN2mR';
    const load = (exported) => {
      const declared = kind === 'default' ? v.string().secret().default(text) : v.string().secret();
      class Test extends Environment.withVariables({ A: exported ? declared.exported() : declared }) {
        static secretStores = () => [{ name: 'memory', load: async () => (kind === 'store' ? { A: text } : {}) }];
      }
      return loadEnvironment(only(Test), {
        directory: folder(kind === 'file' ? { '.env.test': "A=$'hunter\\0Zq8vN2mR'" } : {}),
      });
    };
    expect((await load(false)).vars.A).toBe(text);
    const error = await load(true).catch((thrown) => thrown);
    expect([error.message, process.env.A]).toEqual([expect.stringMatching(/A: .*\n.*NUL/), undefined]);
    expect(exposed(error)).not.toMatch(/hunter|Zq8v/);
  },
);

describe('rules', () => {
  test('one over all the variables is judged beside an ignored one', () => {
    const Test = Environment.withVariables({ A: v.string(), B: v.ignored() }).withRules({
      'Nothing is local': (vars) => !Object.values(vars).includes('localhost'),
    });
    expect(() => start(Test, { A: 'localhost' })).toThrow(/Nothing is local/);
    expect(start(Test, { A: 'far', B: 'localhost' }).vars.A).toBe('far');
  });

  test('two parts keep their rules of one sentence, until the app replaces both', () => {
    const part = (name) =>
      class extends Environment.withVariables({ [name]: v.port() }).withRules({ High: (vars) => vars[name] > 9 }) {};
    const Test = Environment.including(part('A'), part('B'));
    const failed = (source) => thrownBy(() => start(Test, source)).issues.map(({ name }) => name);
    expect([failed({ A: 1, B: 10 }), failed({ A: 10, B: 1 }), failed({ A: 1, B: 1 })]).toEqual([
      ['A'],
      ['B'],
      ['A', 'B'],
    ]);
    expect(start(Test.withRules({ High: () => true }), { A: 1, B: 1 }).vars.A).toBe(1);
  });

  test('a broken one is stated once, however many variables it reads', () => {
    const declarations = Object.fromEntries(
      Array.from({ length: 500 }, (_, index) => [`V${index}`, v.port().default(1)]),
    );
    const Test = Environment.withVariables(declarations).withRules({
      'Some port is high': (vars) => Object.values(vars).some((port) => port > 9),
    });
    const { message, issues } = thrownBy(() => start(Test));
    expect([message.split('Some port is high').length - 1, issues.length, message.length < 50_000]).toEqual([
      1,
      500,
      true,
    ]);
    expect(() => start(Test, {}, { validate: 'lazy' }).vars.V7).toThrow(/V7: breaks the rule "Some port is high"/);
  });
});

test('a namesake of an included part is not taken for it', () => {
  const settings = (declarations, members = {}) => {
    class Settings extends Environment.withVariables(declarations) {}
    Object.assign(Settings.prototype, members);
    return Settings;
  };
  const included = () => settings({ A: v.port().default(1) }, { size: () => 1 });
  bindEnvironment(only(Environment.including(included())));
  expect(currentEnvironment(included()).size()).toBe(1);
  for (const Other of [
    settings({}),
    settings({ A: v.port().default(1) }, { mail() {} }),
    settings({ A: v.url() }, { size() {} }),
  ])
    expect(() => currentEnvironment(Other)).toThrow(/does not include Settings/);
});

test("the built package's errors keep their classes after jest.resetModules()", () => {
  const built = require('../../../dist/index.js'); // eslint-disable-line @typescript-eslint/no-require-imports
  jest.resetModules();
  expect(thrownBy(() => built.readVariables({ ABSENT: built.v.url() }))).toBeInstanceOf(built.InvalidVariablesError);
  expect(thrownBy(() => built.Environment.including(1))).toBeInstanceOf(built.ObjenvError);
});

describe('redactSecrets', () => {
  test('keeps the first and the latest values of a secret that rotates', async () => {
    const source = { A: 'hunter-0-' };
    bindEnvironment(only(Environment.withVariables({ A: v.string().secret() })), { name: 'test', source });
    for (let count = 1; count <= 100; count++) {
      source.A = `hunter-${count}-`;
      await reloadVariables();
    }
    expect(redactSecrets('hunter-0- hunter-60- hunter-70- hunter-100-')).toBe('[secret] hunter-60- [secret] [secret]');
  });

  test('takes a line of 10 MB that is full of escapes', () => {
    bindEnvironment(only(Environment.withVariables({ A: v.string().secret() })), {
      name: 'test',
      source: { A: 'hunter-2' },
    });
    const padding = '\n'.repeat(5e6);
    expect(
      redactSecrets(JSON.stringify({ a: `${padding}hunter-2` })) === JSON.stringify({ a: `${padding}[secret]` }),
    ).toBe(true);
  });
});
