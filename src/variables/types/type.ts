import type { Disk } from '../../platform/platform';
import type { Spec } from '../spec';

// A registered symbol, because the command checks declarations that another copy of the package made.
const REFUSED = Symbol.for('objenv.refused');

export interface Refusal {
  readonly [REFUSED]: true;
  /** Our own words on the likely cause. They never quote the value. */
  readonly hint: string | undefined;
  /** Words from the user's check, transform or schema, which may quote the value. */
  readonly reason: string | undefined;
  /** The reason is the message of an error that their code threw. */
  readonly wasThrown?: boolean;
}

export function refuse(hint?: string | false, reason?: string): Refusal {
  return { [REFUSED]: true, hint: hint || undefined, reason };
}

export function isRefusal(result: unknown): result is Refusal {
  return typeof result === 'object' && result !== null && REFUSED in result;
}

export interface VariableType<Value = unknown> {
  /** Completes "expected …". */
  readonly expected: string;
  parse(text: string, disk: Disk | undefined): Value | Refusal;
  /** A text that parses back to the value, if there is one. Default: `String`. */
  format?(value: Value): string | undefined;
  /** Values are short and public by nature, so an error may repeat them. */
  readonly isScalar?: boolean;
  /** The value is the text itself, so `allowEmpty()` can give ''. */
  readonly isText?: boolean;
  readonly keepsSpaces?: boolean;
  readonly needsDisk?: boolean;
  /** What it is built from, so that two declarations can be compared. */
  readonly parts?: readonly Spec[];
  readonly schema?: { readonly validate: unknown };
}
