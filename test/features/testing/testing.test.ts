import { bindEnvironment, createEnvironment, currentEnvironment, Environment } from 'objectified-environments';
import { overrideSettings, withEnvironment } from 'objectified-environments/testing';

class Test extends Environment {
  field = 'field';
  seconds() {
    return 5;
  }
  milliseconds() {
    return this.seconds() * 1000;
  }
  get region() {
    return 'eu';
  }
}
const registry = { environments: { Test } };

describe('overrideSettings', () => {
  let imported;
  beforeEach(() => (imported = bindEnvironment(registry)));

  test('reaches an imported binding and derived settings, and leaves no trace', () => {
    const before = Object.getOwnPropertyDescriptors(imported);
    const { restore } = overrideSettings({ seconds: () => 1, region: 'us', field: 'other' });
    expect([imported.milliseconds(), imported.region, imported.field]).toEqual([1000, 'us', 'other']);
    restore();
    expect(Object.getOwnPropertyDescriptors(imported)).toEqual(before);
  });

  test('works with using', () => {
    {
      using _override = overrideSettings({ seconds: () => 1 });
      expect(imported.seconds()).toBe(1);
    }
    expect(imported.seconds()).toBe(5);
  });

  test('nests, and restores in any order and more than once', () => {
    const [first, second, third] = [1, 2, 3].map((value) => overrideSettings({ seconds: () => value }));
    const seen = [second, third, third, first].map((override) => {
      override.restore();
      return imported.seconds();
    });
    expect(seen).toEqual([3, 1, 1, 5]);
  });

  test.each([
    [{ secnods: () => 1 }, /not a setting.*Did you mean seconds\?/],
    [{ vars: {} }, /not a setting/],
    [{ toString: () => '' }, /not a setting/],
    [{ seconds: 1 }, /is a method/],
  ])('refuses %j and changes nothing', (bad, message) => {
    expect(() => overrideSettings({ region: 'us', ...bad })).toThrow(message);
    expect(imported.region).toBe('eu');
  });
});

describe('withEnvironment', () => {
  const other = createEnvironment(registry);

  test('binds for a function and restores after a throw', () => {
    const bound = bindEnvironment(registry);
    expect(withEnvironment(other, () => globalThis.objenv)).toBe(other);
    expect(() =>
      withEnvironment(other, () => {
        throw new Error('boom');
      }),
    ).toThrow('boom');
    expect(currentEnvironment()).toBe(bound);
  });

  test('binds until a promise settles, and unbinds if nothing was bound', async () => {
    expect(
      await withEnvironment(other, () => new Promise((resolve) => setTimeout(() => resolve(currentEnvironment())))),
    ).toBe(other);
    await expect(withEnvironment(other, () => Promise.reject(new Error('boom')))).rejects.toThrow('boom');
    expect('objenv' in globalThis).toBe(false);
  });

  test('refuses a class', () => {
    expect(() => withEnvironment(Test, () => 1)).toThrow(/takes an instance/);
  });
});
