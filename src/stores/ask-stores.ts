import { setMaxListeners } from 'node:events';
import type { Choice } from '../environment/choosing/choose';
import { createContext } from '../environment/choosing/context';
import { usesStores } from '../environment/choosing/uses-stores';
import { codeOf, isOwnError, messageOf, usageError } from '../errors/thrown';
import { isObject, isText } from '../objects/objects';
import { MAX_VALUE_SIZE } from '../sources/dotenv/limits';
import { handoverIn } from '../sources/handover';
import { outranks, type Literal, type Source } from '../sources/source';
import { isActive, lookupFor, type Contract } from '../variables/evaluate';
import { networkProblem } from './failures';
import { asksStoresAgain } from './fresh-sources';
import { labelOf } from './renamed';
import { isStoreValues, type SecretStore, type StoreValues } from './secret-store';
import { SecretStoreError, STORE_ERROR } from './secret-store-error';

export const DEFAULT_TIMEOUT = 10_000;
/** Timers take no more. */
export const MAX_DELAY = 2 ** 31 - 1;

/** Kept by the facts of a start, so that a reload uses the clients that are there and does not open more. */
const listed = new WeakMap<object, SecretStore[]>();

/** The keys of declared, active variables for which a store's value would beat the process and the secrets directory. */
export function namesForStores(contract: Contract, sources: readonly Source[]): string[] {
  const stronger = lookupFor(
    contract,
    sources.filter(({ kind }) => outranks(kind, 'store')),
  );
  const keys = new Set<string>();
  for (const [name, spec] of contract.specs) {
    if (spec.role === 'ignored' || !isActive(spec, contract.groups)) continue;
    const ordered = stronger.keysOf(name);
    const given = ordered.filter((key) => {
      const [definition] = stronger.definitionsOf(key, name);
      return definition && (definition.kind === 'mounted' || definition.text.trim());
    });
    ordered.forEach((key, position) => {
      const isBeaten = given.some((other) => ordered.indexOf(other) < position || stronger.overtakes(other, key, name));
      if (!isBeaten && !stronger.definitionsOf(key, name).length) keys.add(key);
    });
  }
  return [...keys];
}

/** `objenv run` turns the stores off once it has asked them, but it has not asked for the groups that were off there. */
function namesToAsk(choice: Choice): string[] {
  const { contract, surroundings } = choice;
  if (usesStores(choice)) return namesForStores(contract, surroundings.sources);
  const unasked = handoverIn(surroundings.sources[0]!)?.inactive ?? [];
  if (!unasked.length || !asksStoresAgain(choice)) return [];
  const specs = new Map([...contract.specs].filter(([name]) => unasked.includes(name)));
  return namesForStores({ ...contract, specs }, surroundings.sources);
}

function isStore(value: unknown): value is SecretStore {
  return isObject(value) && isText(value.name) && typeof value.load === 'function';
}

/** The method may have been parsing credentials, so its message is shown only where it is known to be safe. */
function describeThrow(error: unknown): string {
  const isAbsentSdk = codeOf(error) === 'ERR_MODULE_NOT_FOUND' || codeOf(error) === 'MODULE_NOT_FOUND';
  if (isAbsentSdk) return `${messageOf(error).split('\n')[0]}. Install it.`;
  const frame = /^ +(at .*:\d+:\d+\)?)$/m.exec(String((error as Partial<Error> | undefined)?.stack))?.[1];
  return `it threw${frame ? ` ${frame}` : ''}. The message is withheld, as it may hold a secret.`;
}

async function listStores({ entry: { Class, key }, facts }: Choice, label: string): Promise<SecretStore[]> {
  let stores: unknown;
  try {
    stores = await (Class as unknown as { secretStores(context: object): unknown }).secretStores(createContext(facts));
  } catch (error) {
    if (isOwnError(error)) throw error;
    throw new SecretStoreError(label, describeThrow(error));
  }
  if (Array.isArray(stores) && stores.every(isStore)) return stores;
  throw usageError(`${key}.secretStores() must return an array of stores, each with a name and a load().`);
}

function checkedValue(reply: StoreValues, name: string, store: string): string | undefined {
  const text: unknown = Object.hasOwn(reply, name) ? reply[name] : undefined;
  if (text === undefined) return undefined;
  if (!isText(text))
    throw new SecretStoreError(store, `its value for ${name} is not text. Give a string, or leave the name out.`);
  if (text.length > MAX_VALUE_SIZE)
    throw new SecretStoreError(store, `${name} is over the limit of 1 MiB. Keep it in a file.`);
  return text;
}

async function askStore(store: SecretStore, names: readonly string[], signal: AbortSignal): Promise<Source> {
  let reply: StoreValues;
  try {
    reply = await store.load({ names: [...names], signal });
  } catch (error) {
    if (codeOf(error) === STORE_ERROR) throw error;
    const withheld =
      'its load() threw. The message is withheld, as it may hold a secret: throw a SecretStoreError to show one.';
    throw new SecretStoreError(store.name, networkProblem(error) ?? withheld);
  }
  if (!isStoreValues(reply))
    throw new SecretStoreError(store.name, 'its load() must give a plain object of names and values.');
  const values = new Map<string, Literal>();
  for (const name of names) {
    const text = checkedValue(reply, name, store.name);
    if (text !== undefined)
      values.set(name, { kind: 'secret', name, origin: labelOf(store, name) ?? store.name, text });
  }
  return {
    kind: 'store',
    origin: store.name,
    get: (name) => values.get(name),
    names: () => values.keys(),
    askedAs: (name) => labelOf(store, name),
  };
}

/** Each request of each store listens to it, and Node would warn of a leak. */
function allowManyListeners(signal: AbortSignal): void {
  try {
    setMaxListeners(0, signal);
  } catch {
    // jsdom's signal is not Node's, and has no limit.
  }
}

/** Asks a class's stores side by side. One failure, or the deadline, stops them all. */
export async function askStores(choice: Choice): Promise<Source[]> {
  const { storeTimeout: timeout = DEFAULT_TIMEOUT } = choice.options;
  const names = namesToAsk(choice);
  if (!names.length) return [];
  const controller = new AbortController();
  allowManyListeners(controller.signal);
  const label = `${choice.entry.key}.secretStores()`;
  let waitingFor = new Set<{ name: string }>([{ name: label }]);

  async function askAll(): Promise<Source[]> {
    const stores = listed.get(choice.facts) ?? (await listStores(choice, label));
    listed.set(choice.facts, stores);
    controller.signal.throwIfAborted();
    waitingFor = new Set(stores);
    return Promise.all(
      stores.map((store) => askStore(store, names, controller.signal).finally(() => waitingFor.delete(store))),
    );
  }

  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => {
    const problem = `there was no answer within ${timeout} ms. Check that it can be reached and is not throttling, or raise the timeout option.`;
    const late = (): string => Array.from(waitingFor, ({ name }) => name).join(' and ');
    timer = setTimeout(() => reject(new SecretStoreError(late(), problem)), timeout);
  });
  try {
    return await Promise.race([askAll(), deadline]);
  } catch (error) {
    controller.abort();
    throw error;
  } finally {
    clearTimeout(timer);
  }
}
