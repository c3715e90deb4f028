import { types } from 'node:util';
import {
  bindEnvironment,
  createEnvironment,
  currentEnvironment,
  Environment,
  NotImplementedError,
  UnableToInstantiateEnvironmentError,
  v,
} from 'objectified-environments';
import { thrownBy } from '../../support/errors';

const create = (Development, source = {}) => createEnvironment({ environments: { Development } }, { source });

test('context and vars are ready in fields and constructors, with nothing passed to super', () => {
  class Development extends Environment.withVariables({ PORT: v.port().default(1) }) {
    label = `${this.context.name}:${this.vars.PORT}`;
    constructor() {
      super();
      this.isLocal = this.context.isLocal;
    }
  }
  expect(create(Development)).toMatchObject({ label: 'development:1', isLocal: true });
});

test('an environment made inside another gets its own context', () => {
  class Inner extends Environment {}
  class Outer extends Environment {
    inner = createEnvironment({ environments: { Test: Inner } }, { name: 'test', source: {} });
  }
  const outer = create(Outer);
  expect([outer.context.name, outer.inner.context.name]).toEqual(['development', 'test']);
});

test('any class may be registered', () => {
  expect(
    create(
      class {
        constructor(context) {
          this.name = context.name;
        }
      },
    ).name,
  ).toBe('development');
  expect(
    create(
      class {
        answer() {
          return 42;
        }
      },
    ).answer(),
  ).toBe(42);
});

test('the bound object is the real instance', async () => {
  class Development extends Environment {
    #answer = 42;
    answer() {
      return this.#answer;
    }
  }
  const bound = await bindEnvironment({ environments: { Development } }, { source: {} });
  expect(types.isProxy(bound)).toBe(false);
  expect(globalThis.objenv).toBe(bound);
  expect(bound.answer()).toBe(42);
  jest.spyOn(bound, 'answer').mockReturnValue(1);
  expect(currentEnvironment().answer()).toBe(1);
});

test('a later bind replaces the earlier, and a failed one leaves it', () => {
  const registry = { environments: { Development: class extends Environment {} } };
  expect(() => currentEnvironment()).toThrow(/bindEnvironment\(registry\)/);
  const first = bindEnvironment(registry, { source: {} });
  const second = bindEnvironment(registry, { source: {} });
  expect(() => bindEnvironment(registry, { name: 'nope' })).toThrow(/no class/);
  createEnvironment(registry, { source: {} });
  expect(currentEnvironment()).toBe(second);
  expect(second).not.toBe(first);
});

test('a constructor that throws is named, and no later candidate is tried', () => {
  const cause = new Error('boom');
  const registry = {
    environments: { Development: class {} },
    users: {
      JoeDevelopment: class {
        constructor() {
          throw cause;
        }
      },
    },
  };
  const error = thrownBy(() => createEnvironment(registry, { source: {}, user: 'joe' }));
  expect(error).toBeInstanceOf(UnableToInstantiateEnvironmentError);
  expect(error.message).toBe('The constructor of JoeDevelopment threw: boom');
  expect(error.cause).toBe(cause);
});

describe('mustImplement', () => {
  class Base extends Environment {
    bucket() {
      return this.mustImplement();
    }
    get region() {
      return this.mustImplement();
    }
    async client() {
      await null;
      return this.mustImplement();
    }
    derived() {
      return `${this.bucket()}/x`;
    }
    arrow = () => this.mustImplement();
  }
  const instance = create(class Minified extends Base {});

  test.each([
    ['bucket', () => instance.bucket()],
    ['region', () => instance.region],
    ['client', () => instance.client()],
    ['bucket', () => instance.derived()],
    ['arrow', () => instance.arrow()],
  ])('names %s and the registry key', async (name, use) => {
    const error = await (async () => use())().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(NotImplementedError);
    expect(error.message).toContain(`Development does not implement ${name}.`);
  });
});

test('a subclass replaces a declaration, and only the chosen class is validated', () => {
  class App extends Environment.withVariables({ A: v.integer(), B: v.string() }) {}
  class Development extends App.withVariables({ A: v.string(), B: v.ignored() }) {}
  class Production extends App.withVariables({ C: v.string() }) {}
  const registry = { environments: { Development, Production } };
  expect(createEnvironment(registry, { source: { A: 'x', B: 'unread' } }).vars).toEqual({ A: 'x', B: undefined });
  expect(
    thrownBy(() => createEnvironment(registry, { name: 'production', source: { A: 'x' } })).issues.map(
      ({ name }) => name,
    ),
  ).toEqual(['A', 'B', 'C']);
});

test('APP_ENV=review under NODE_ENV=production gets the stricter contract', () => {
  class Production extends Environment {}
  class Review extends Production.withVariables({ PULL_REQUEST: v.integer() }) {}
  const start = (source) =>
    createEnvironment(
      { environments: { Production, Review } },
      { source: { NODE_ENV: 'production', APP_ENV: 'review', ...source } },
    );
  expect(() => start({})).toThrow(/Review has 1 variable to fix/);
  expect(start({ PULL_REQUEST: '7' })).toBeInstanceOf(Review);
});

test('a plain new reads variables lazily and has no context to guess', () => {
  class Production extends Environment.withVariables({ PLAIN_NEW_PORT: v.port().default(1), PLAIN_NEW_URL: v.url() }) {}
  const instance = new Production();
  expect(instance.vars.PLAIN_NEW_PORT).toBe(1);
  expect(() => instance.vars.PLAIN_NEW_URL).toThrow(/Missing/);
  expect(() => instance.context).toThrow(/createEnvironment/);
});
