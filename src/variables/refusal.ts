// A registered symbol, because the command checks declarations that another copy of the package made.
const REFUSED = Symbol.for('objenv.refused');

/** Why a variable has no value. */
type Cause =
  /** Its type does not take the text. */
  | { readonly kind: 'type' }
  /** The user's check or schema said no, or their code threw. `reason` is their words, which may quote the value. */
  | { readonly kind: 'rejected' | 'thrown'; readonly reason: string }
  /** A class with this static does not take a doubt. The hint is the doubt's warning. */
  | { readonly kind: 'strict' | 'isolated' }
  /** Its text could not be had. `code` is that of the error. */
  | { readonly kind: 'unreadable'; readonly code: unknown };

export type Refusal = Cause & {
  readonly [REFUSED]: true;
  /** Our own words on the likely cause. They never quote the value. */
  readonly hint: string | undefined;
};

export function refuseFor(cause: Cause, hint?: string): Refusal {
  return { ...cause, [REFUSED]: true, hint };
}

/** A type's answer to a text that it does not take. */
export function refuse(hint?: string): Refusal {
  return refuseFor({ kind: 'type' }, hint);
}

export function isRefusal(result: unknown): result is Refusal {
  return typeof result === 'object' && result !== null && REFUSED in result;
}
