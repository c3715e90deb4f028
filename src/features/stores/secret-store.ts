import { ObjenvError } from '../../core/base/errors';
import { defineHidden } from '../../core/base/objects';

export interface StoreRequest {
  /** The variables that are still wanted. */
  readonly names: readonly string[];
  /** Fires at the deadline, or when another store has failed. */
  readonly signal: AbortSignal;
}

export type StoreValues = Record<string, string | undefined>;

/** A place that holds secrets. A class lists its own in `static secretStores(context)`, the strongest first. */
export interface SecretStore {
  /** Shown as a value's origin and in errors. */
  readonly name: string;
  /** Leaves out a name that it does not have. Throws if it cannot tell. */
  load(request: StoreRequest): Promise<StoreValues>;
}

/**
 * What the package's own stores add to the interface.
 * @internal
 */
export interface StoreExtras {
  /** The key that the store has for a variable, or `undefined` if it is not asked for that variable. */
  readonly keyOf?: (name: string) => string | undefined;
  /**
   * Returns advice if a key's absence shows a mistake, as when the key is an address or has characters that the service
   * does not allow.
   */
  readonly adviceOnAbsent?: (key: string) => string | undefined;
  /** Keeps the store's login valid until the signal fires. It never rejects. */
  readonly keepAlive?: (signal: AbortSignal) => Promise<void>;
}

// Registered symbols, because the command asks stores that the app's copy of this package made.
const symbolOf = (extra: string): symbol => Symbol.for(`objenv.${extra}`);

/** @internal */
export function withExtras(store: SecretStore, extras: StoreExtras): SecretStore {
  return { ...store, ...Object.fromEntries(Object.entries(extras).map(([name, extra]) => [symbolOf(name), extra])) };
}

/** @internal */
export function extraOf<Name extends keyof StoreExtras>(store: SecretStore, name: Name): StoreExtras[Name] {
  return Reflect.get(store, symbolOf(name)) as StoreExtras[Name];
}

/**
 * Whether a store's reply is a plain object. A Map or an array would otherwise look like an object that has none of the
 * names.
 * @internal
 */
export function isStoreValues(reply: unknown): boolean {
  return Object.prototype.toString.call(reply) === '[object Object]';
}

export const STORE_ERROR = 'OBJENV_SECRET_STORE';

/** A store failed or was late. It has no `cause`, since other people's errors can hold values and tokens. */
export class SecretStoreError extends ObjenvError {
  override name = 'SecretStoreError';
  /** The store's name. */
  readonly store: string;
  /** @internal */
  declare readonly problem: string;

  /** `problem` gives the cause and the fix. It is shown as it is, so it must not quote a reply. */
  constructor(store: string, problem: string) {
    super(STORE_ERROR, `${store}: ${problem}`);
    this.store = store;
    defineHidden(this, 'problem', problem);
  }
}
