import { setMaxListeners } from 'node:events';
import { isObject, isString } from '../../core/base/objects';
import { codeOf, isOwnError, messageOf, usageError } from '../../core/base/thrown';
import { createContext } from '../../core/plan/identity';
import { libraryValues } from '../../core/plan/library-values';
import { hasStores, hasUnaskedStores, lookupFor, type ClassPlan, type Plan } from '../../core/plan/plan';
import type { SelectedClass } from '../../core/plan/select-class';
import { inPrecedence, sourcesAboveStores } from '../../core/plan/source-stack';
import { exportToProcess } from '../../core/sources/inherited/exports';
import { overtakes } from '../../core/sources/keys';
import { valuesOfKey } from '../../core/sources/precedence';
import { MAX_VALUE_SIZE, type Literal, type Source } from '../../core/sources/source';
import { libraryWrites } from '../../core/start/library-writes';
import { isActive } from '../../core/variables/evaluate';
import { deadlines, type Deadline } from './deadline';
import { networkProblem } from './failures';
import { labelOf } from './renamed';
import { isStoreValues, SecretStoreError, STORE_ERROR, type SecretStore, type StoreValues } from './secret-store';

export const DEFAULT_TIMEOUT = 10_000;

/** The stores of each start, so that a reload uses the clients that are there and does not open more. */
const listed = new WeakMap<SelectedClass, SecretStore[]>();

/** Returns the keys to ask the stores for. A key is left out if a stronger source already sets it. */
export function namesForStores(plan: Plan, names: Iterable<string> = plan.specs.keys()): string[] {
  const above = sourcesAboveStores(plan.sources, plan.identity.name.value);
  const wanted = new Set<string>();
  for (const name of names) {
    const spec = plan.specs.get(name);
    if (!spec || spec.role === 'ignored' || !isActive(spec, plan.groups)) continue;
    const keys = plan.keysOf(name);
    const given = keys.filter((key) => {
      const raw = valuesOfKey(key, above)[0]?.raw;
      return raw && (raw.kind === 'mounted' || raw.text.trim());
    });
    keys.forEach((key, position) => {
      const isBeaten = given.some((other) => keys.indexOf(other) < position || overtakes(other, key));
      if (!isBeaten && !valuesOfKey(key, above).length) wanted.add(key.name);
    });
  }
  return [...wanted];
}

/** Where `objenv run` has asked the stores, only the variables of groups that were inactive there are left. */
function namesToAsk(plan: Plan): string[] {
  if (hasUnaskedStores(plan)) return namesForStores(plan);
  const unasked = plan.sources.inherited?.unaskedNames ?? [];
  if (!unasked.length || !hasStores(plan)) return [];
  return namesForStores(plan, unasked);
}

function isStore(value: unknown): value is SecretStore {
  return isObject(value) && isString(value.name) && typeof value.load === 'function';
}

/**
 * Describes an error from `secretStores()`. Its message may quote a credential, so it is shown only for errors that are
 * known to be safe.
 */
function describeThrow(error: unknown): string {
  const isAbsentSdk = codeOf(error) === 'ERR_MODULE_NOT_FOUND' || codeOf(error) === 'MODULE_NOT_FOUND';
  if (isAbsentSdk) return `${messageOf(error).split('\n')[0]}. Install it.`;
  const frame = /^ +(at .*:\d+:\d+\)?)$/m.exec(String((error as Partial<Error> | undefined)?.stack))?.[1];
  return `it threw${frame ? ` ${frame}` : ''}. The message is withheld, as it may hold a secret.`;
}

const labelOfList = ({ className }: Plan): string => `${className}.secretStores()`;

async function listStores(plan: ClassPlan): Promise<SecretStore[]> {
  const { Class, key } = plan.selectedClass;
  let stores: unknown;
  try {
    stores = await (Class as unknown as { secretStores(context: object): unknown }).secretStores(createContext(plan));
  } catch (error) {
    if (isOwnError(error)) throw error;
    throw new SecretStoreError(labelOfList(plan), describeThrow(error));
  }
  if (Array.isArray(stores) && stores.every(isStore)) return stores;
  throw usageError(`${key}.secretStores() must return an array of stores, each with a name and a load().`);
}

/** A class's stores, which are made once for each start. */
export async function storesOf(plan: ClassPlan): Promise<SecretStore[]> {
  const made = listed.get(plan.selectedClass) ?? (await listStores(plan));
  // Of two calls that overlap, the first to finish counts.
  const stores = listed.get(plan.selectedClass) ?? made;
  listed.set(plan.selectedClass, stores);
  return stores;
}

function checkedValue(reply: StoreValues, name: string, store: string): string | undefined {
  const text: unknown = Object.hasOwn(reply, name) ? reply[name] : undefined;
  if (text === undefined) return undefined;
  if (!isString(text))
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

/** Each request of each store listens to the signal, and Node would warn of a leak. */
function allowManyListeners(signal: AbortSignal): void {
  try {
    setMaxListeners(0, signal);
  } catch {
    // jsdom's signal is not Node's, and has no limit.
  }
}

/**
 * Asks a class's stores side by side. One failure, or the deadline, stops them all. A watcher passes `background`: that
 * signal stops the load too, and the load then does not keep the process alive.
 */
export async function loadStores(plan: ClassPlan, background?: AbortSignal): Promise<Source[]> {
  const { storeTimeout: timeout = DEFAULT_TIMEOUT } = plan.options;
  const names = namesToAsk(plan);
  if (!names.length) return [];
  const controller = new AbortController();
  allowManyListeners(controller.signal);
  let waitingFor = new Set<{ name: string }>([{ name: labelOfList(plan) }]);
  const deadline: Deadline = { isBackground: !!background };
  deadlines().set(controller.signal, deadline);

  async function askAll(): Promise<Source[]> {
    const stores = await storesOf(plan);
    controller.signal.throwIfAborted();
    waitingFor = new Set(stores);
    return Promise.all(
      stores.map((store) => askStore(store, names, controller.signal).finally(() => waitingFor.delete(store))),
    );
  }

  function lateError(): SecretStoreError {
    const advice = deadline.cause ?? 'Check that it can be reached and is not throttling';
    const problem = `there was no answer within ${timeout} ms. ${advice}, or raise the timeout option.`;
    return new SecretStoreError(Array.from(waitingFor, ({ name }) => name).join(' and '), problem);
  }

  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(lateError()), timeout);
    // jsdom's timers are numbers.
    if (background) timer.unref?.();
    background?.addEventListener('abort', () => reject(background.reason));
  });
  // A store's SDK must find the files' AWS_PROFILE and the like, or it would use the machine's own login.
  const sources = inPrecedence(plan.sources, plan.profile.name);
  const withdraw = exportToProcess(libraryWrites(libraryValues(plan, lookupFor(plan, sources)), plan));
  try {
    return await Promise.race([askAll(), expiry]);
  } catch (error) {
    controller.abort();
    throw error;
  } finally {
    clearTimeout(timer);
    withdraw();
  }
}
