import { ObjenvError } from '../errors/objenv-error';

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
