import { bindEnvironment, createEnvironment, Environment, InvalidVariablesError, v } from 'objectified-environments';
import {
  followProcessEnv,
  overrideSettings,
  overrideVariables,
  withEnvironment,
} from 'objectified-environments/testing';
import { exposed, thrownBy } from '../../support/errors';
import { folder } from '../../support/files';

class Test extends Environment.withVariables({
  PORT: v.port().default(3000),
  LOGIN: v.string().secret().optional(),
  NOTE: v.string().allowEmpty().optional(),
  TLS: v.boolean().default(false),
  CERT: v.string().requiredWhen((values) => values.TLS),
}) {
  address() {
    return `localhost:${this.vars.PORT}`;
  }
}
const registry = { environments: { Test } };

describe('overrideVariables', () => {
  let imported;
  beforeEach(() => {
    const directory = folder({ '.env.test': 'PORT=1\nNOTE=port ${PORT}\nLOGIN_FILE=login', login: 'from-file' });
    imported = bindEnvironment(registry, { directory, keyAlias: true, name: 'test', source: { PORT_TEST: '2' } });
  });

  test('parses the texts, reaches settings and references, and leaves no trace', () => {
    const before = imported.vars;
    {
      using _override = overrideVariables({ PORT: '80' });
      expect([imported.vars.PORT, imported.address(), imported.vars.NOTE]).toEqual([80, 'localhost:80', 'port 80']);
    }
    expect(imported.vars).toBe(before);
  });

  test('undefined unsets, whichever source had the value', () => {
    using _override = overrideVariables({ PORT: undefined, LOGIN: undefined, NOTE: undefined });
    expect({ ...imported.vars }).toEqual({ PORT: 3000, TLS: false });
  });

  test('nests with itself and with overrideSettings, and restores in any order', () => {
    const first = overrideVariables({ PORT: '81', NOTE: 'first' });
    const setting = overrideSettings({ address: () => 'elsewhere' });
    const second = overrideVariables({ PORT: '82' });
    const seen = [first, setting, second, second].map((override) => {
      override.restore();
      return [imported.address(), imported.vars.NOTE];
    });
    expect(seen).toEqual([
      ['elsewhere', 'port 82'],
      ['localhost:82', 'port 82'],
      ['localhost:2', 'port 2'],
      ['localhost:2', 'port 2'],
    ]);
  });

  test.each([
    [{ PROT: '1' }, /PROT is not declared.*Did you mean PORT\?/],
    [{ PORT: 80 }, /Give PORT as text/],
    [{ PORT: 'eighty' }, /PORT: expected a port.*from overrideVariables\(\)/],
    [{ TLS: 'yes' }, /Missing\s+CERT/],
  ])('refuses %j and changes nothing', (bad, message) => {
    expect(() => overrideVariables({ NOTE: 'changed', ...bad })).toThrow(message);
    expect(imported.vars.NOTE).toBe('port 2');
  });

  test('a new secret is masked', () => {
    using _override = overrideVariables({ LOGIN: 'hunter2' });
    imported.copy = imported.vars.LOGIN;
    expect(imported.copy).toBe('hunter2');
    expect(exposed([imported, imported.vars])).not.toContain('hunter2');
  });
});

describe('followProcessEnv', () => {
  test('each read sees the process, then the files, until it is restored', () => {
    process.env.PORT = '1';
    const imported = bindEnvironment(registry, { directory: folder({ '.env.test': 'PORT=2' }) });
    const following = followProcessEnv();
    const { vars } = imported;
    process.env.PORT = '3';
    expect([vars.PORT, imported.address()]).toEqual([3, 'localhost:3']);
    delete process.env.PORT;
    expect(vars.PORT).toBe(2);
    following.restore();
    expect(imported.vars.PORT).toBe(1);
  });

  test('reaches instances that are bound later, and a replaced process.env', () => {
    const original = process.env;
    const unbound = createEnvironment(registry);
    const following = followProcessEnv();
    const bound = bindEnvironment(registry);
    process.env = { ...original, PORT: '4' };
    try {
      expect([bound.vars.PORT, unbound.vars.PORT]).toEqual([4, 3000]);
      expect(withEnvironment(unbound, () => unbound.vars.PORT)).toBe(4);
    } finally {
      process.env = original;
      following.restore();
    }
    const later = bindEnvironment(registry);
    process.env.PORT = '5';
    expect([bound.vars.PORT, later.vars.PORT]).toEqual([3000, 3000]);
  });

  test('a bad value throws when it is read, secrets stay masked, and an override still wins', () => {
    const imported = bindEnvironment(registry);
    using _following = followProcessEnv();
    Object.assign(process.env, { PORT: 'eighty', LOGIN: 'hunter2' });
    expect(thrownBy(() => imported.vars.PORT)).toBeInstanceOf(InvalidVariablesError);
    expect(imported.vars.LOGIN).toBe('hunter2');
    expect(exposed(imported.vars)).not.toContain('hunter2');
    using _override = overrideVariables({ PORT: '80' });
    expect(imported.vars.PORT).toBe(80);
  });
});

test('isolation holds under the helpers, and for a plain new', () => {
  class Test extends Environment.withVariables({ DB: v.url().optional(), PORT: v.port().default(1) }) {
    static isolated = true;
  }
  process.chdir(folder({ '.env': 'DB=x://app@laptop' }));
  const environment = bindEnvironment({ environments: { Test } });
  using _texts = overrideVariables({ PORT: '2' });
  using _following = followProcessEnv();
  expect([environment.vars.DB, new Test().vars.DB]).toEqual([undefined, undefined]);
  process.env.DB = 'x://app@laptop';
  for (const { vars } of [environment, new Test()]) expect(() => vars.DB).toThrow(/test is for tests/);
  using _meant = overrideVariables({ DB: 'x://app@laptop' });
  expect(environment.vars.DB).toBe('x://app@laptop');
});
