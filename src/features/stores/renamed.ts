import { isObject, isString } from '../../core/base/objects';
import { codeOf, messageOf, usageError } from '../../core/base/thrown';
import { extraOf, isStoreValues, SecretStoreError, STORE_ERROR, withExtras, type SecretStore } from './secret-store';

type KeyOf = (name: string) => string | undefined;

function keyIn(store: SecretStore, name: string): string | undefined {
  const keyOf = extraOf(store, 'keyOf');
  return keyOf ? keyOf(name) : name;
}

/** The store with the key that it has for a variable, if that differs. `undefined` if it is not asked for the variable. */
export function labelOf(store: SecretStore, name: string): string | undefined {
  const key = keyIn(store, name);
  return key && (key === name ? store.name : `${store.name} (as ${key})`);
}

/**
 * Wraps a store whose keys differ from the variables' names. The store is asked only for the variables that `keys`
 * gives a key.
 * @example
 * const database = renamed(vault({ path: 'db' }), { DB_PASSWORD: 'password' });
 */
export function renamed(
  store: SecretStore,
  keys: Readonly<Record<string, string>> | ((name: string) => string | undefined),
): SecretStore {
  const isTable = isObject(keys) && Object.values(keys).every((key) => isString(key) && key);
  if (typeof store?.load !== 'function' || !(isTable || typeof keys === 'function'))
    throw usageError(
      "renamed() takes a store and its keys by variable, as in renamed(store, { DB_USER: 'username' }).",
    );
  const keyOf: KeyOf =
    typeof keys === 'function' ? keys : (name) => (Object.hasOwn(keys, name) ? keys[name] : undefined);

  /** Throws if a key is absent because it is malformed. Otherwise the variable would silently get its default. */
  function checkAbsent(absent: readonly (readonly [string, string])[], hasFoundSome: boolean): void {
    const adviceOn = extraOf(store, 'adviceOnAbsent');
    for (const [name, key] of absent) {
      // Only a key that the user has listed must exist. A function is called for every variable, including those that
      // are not stored.
      const isMeantToExist = isTable || !(hasFoundSome || adviceOn?.(name));
      const advice = isMeantToExist && adviceOn?.(key);
      if (advice) throw new SecretStoreError(store.name, `it has nothing at ${key}. ${advice}`);
    }
  }

  const load: SecretStore['load'] = async ({ names, signal }) => {
    const pairs = names.map((name) => [name, keyOf(name) ?? ''] as const).filter(([, key]) => key);
    if (!pairs.length) return {};
    try {
      const reply = await store.load({ names: [...new Set(pairs.map(([, key]) => key))], signal });
      // Anything else is left for the caller to refuse.
      if (!isStoreValues(reply)) return reply;
      const valueAt = (key: string): string | undefined => (Object.hasOwn(reply, key) ? reply[key] : undefined);
      const absent = pairs.filter(([, key]) => valueAt(key) === undefined);
      checkAbsent(absent, absent.length < pairs.length);
      return Object.fromEntries(pairs.map(([name, key]) => [name, valueAt(key)]));
    } catch (error) {
      if (codeOf(error) !== STORE_ERROR) throw error;
      const { store: failed, problem = messageOf(error) } = error as SecretStoreError;
      const asked = pairs.map(([name, key]) => `${name} as ${key}`).join(', ');
      throw new SecretStoreError(failed, `${problem} It was asked for ${asked}.`);
    }
  };
  const innermostKey: KeyOf = (name) => {
    const key = keyOf(name);
    return key && keyIn(store, key);
  };
  return withExtras({ name: store.name, load }, { keyOf: innermostKey, keepAlive: extraOf(store, 'keepAlive') });
}
