import { ObjenvError } from '../util/errors';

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
 * A Map or an array would pass for an object that has none of the names.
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

  /** `problem` gives the cause and the fix. It is shown as it is, so it must not quote a reply. */
  constructor(store: string, problem: string) {
    super(STORE_ERROR, `${store}: ${problem}`);
    this.store = store;
  }
}
