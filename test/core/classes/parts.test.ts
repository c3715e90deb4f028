import { bindEnvironment, createEnvironment, currentEnvironment, Environment, v } from 'objectified-environments';
import { overrideSettings, overrideVariables } from 'objectified-environments/testing';
import { exposed } from '../../support/errors';
import { CHECKOUT } from '../../support/files';

const built = require(`${CHECKOUT}/dist/index.js`); // eslint-disable-line @typescript-eslint/no-require-imports

const start = (Test, source = {}) => bindEnvironment({ environments: { Test } }, { name: 'test', source });
const declaring = (name, declarations) =>
  Object.defineProperty(class extends Environment.withVariables(declarations) {}, 'name', { value: name });

class Logging extends Environment.withVariables({ LEVEL: v.string().default('info') }) {
  static made = 0;
  #id = ++Logging.made;
  prefix = 'log';
  label() {
    return `${this.prefix}${this.#id} ${this.vars.LEVEL} ${this.context.name}`;
  }
}

class Database extends Logging.withVariables({ DB: v.url().secret() }) {
  prefix = 'db';
  poolSize() {
    return 5;
  }
  label() {
    return `[${super.label()}]`;
  }
}

class Mail extends Environment.including(Logging) {
  get sender() {
    return this.mustImplement();
  }
}

test('an environment overrides, calls super, fills guards and redeclares', () => {
  class App extends Environment.including(Database, Mail).withVariables({ DB: v.url().default('x://a:hunter2@db') }) {
    poolSize() {
      return super.poolSize() * 4;
    }
  }
  const app = start(App);
  expect([app.poolSize(), app.vars.DB, currentEnvironment(Database) === app]).toEqual([20, 'x://a:hunter2@db', true]);
  expect(exposed(app.vars)).not.toContain('x://');
  expect(() => currentEnvironment(Mail).sender).toThrow('Test does not implement sender');
  overrideSettings({ poolSize: () => 1 });
  overrideVariables({ LEVEL: 'debug' });
  expect([currentEnvironment(Database).poolSize(), app.label()]).toEqual([1, expect.stringContaining('debug')]);
});

test.each([
  [[Database, Mail]],
  [[Mail, Database]],
  [[Logging, Database, Database, Mail]],
  [[Database, class Cache extends Logging {}]],
])('a part that arrives twice counts once, with its fields and #private members (%#)', (parts) => {
  Logging.made = 0;
  expect(start(Environment.including(...parts).including(Logging), { DB: 'x://db' }).label()).toBe('[db1 info test]');
  expect(Object.getPrototypeOf(Object.getPrototypeOf(Database))).toBe(Logging);
});

test('currentEnvironment(Part) refuses a class without it, and takes the part bound by itself', () => {
  start(class extends Database {}, { DB: 'x://db' });
  expect(currentEnvironment(Database).poolSize()).toBe(5);
  start(Mail);
  expect(currentEnvironment(Logging).label()).toContain('info');
  expect(() => currentEnvironment(Database)).toThrow(/does not include Database.*including\(Database\)/);
});

test('a part may come from another copy of the package, or be loaded twice', () => {
  const load = () =>
    class Queue extends built.Environment.withVariables({ N: built.v.port() }) {
      doubled = this.vars.N * 2;
    };
  start(Environment.including(load()), { N: '2' });
  expect(built.currentEnvironment(load()).doubled).toBe(4);
});

test('two parts that define one setting are refused by name', () => {
  class Cache extends Environment {
    poolSize() {}
  }
  class Field extends Environment {
    poolSize = 1;
    prefix = 'other';
  }
  expect(() => Environment.including(Database, Cache)).toThrow('Database and Cache both define poolSize');
  expect(() => Cache.including(Database)).toThrow('Cache and Database both define poolSize');
  expect(() => start(Environment.including(Field, Cache))).toThrow('Cache and Field both define poolSize');
  expect(() => start(Environment.including(Logging, Field))).toThrow('Logging and Field both define prefix');
});

describe('two parts that declare one variable', () => {
  const both = (a, b) => Environment.including(declaring('One', { A: a }), declaring('Two', { A: b }));
  const read = (Test, A) => createEnvironment({ environments: { Test } }, { name: 'test', source: { A } }).vars;

  test('must both be satisfied, also inside another part', () => {
    const Both = both(v.string().min(3).secret(), v.string().max(4).optional());
    for (const Test of [Both, Environment.including(Logging, Both)]) {
      expect([read(Test, 'abc').A, JSON.stringify(read(Test, 'abc'))]).toEqual([
        'abc',
        expect.stringContaining('[secret]'),
      ]);
      for (const text of [undefined, 'ab', 'abcde']) expect(() => read(Test, text)).toThrow(/1 variable to fix/);
    }
  });

  test('share a default that is the same', () => {
    expect(read(both(v.duration().default('1s'), v.duration().default(1000))).A).toBe(1000);
  });

  test('are refused if no one value can serve both', () => {
    expect(() => both(v.port().default(1), v.port().default(2))).toThrow('One and Two both declare A');
    expect(() => both(v.port(), v.forbidden())).toThrow('One and Two both declare A');
    expect(() => read(both(v.port(), v.string()), '80')).toThrow(/different values/);
  });
});

test('what is no part, or decides for the app, is refused', () => {
  expect(() => Environment.including(Mail, undefined)).toThrow(/Part 2 .* not a subclass/);
  expect(() => Environment.including(Object.assign(declaring('Own', {}), { secretStores: () => [] }))).toThrow(
    /Own has static secretStores/,
  );
});

test('a part cannot be isolated', () => {
  class Part extends Environment {
    static isolated = true;
  }
  expect(() => Environment.including(Part)).toThrow(/Part has static isolated/);
});
