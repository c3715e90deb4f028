import type { Disk } from '../base/platform/interfaces';

export interface VariableType<Value = unknown> {
  /** Completes "expected …". */
  readonly expected: string;
  /** `expected` without the words that `min()` and `max()` have added. */
  readonly unbounded?: string;
  /** The strings of `v.oneOf()`. */
  readonly choices?: readonly string[];
  parse(text: string, disk?: Disk): Value | Refusal;
  /** A string that parses back to the value, if there is one. Default: `String`. */
  format?(value: Value): string | undefined;
  /**
   * The value is a number, a flag, a date or one of a few choices. Other copies of the package read this field, so its
   * name is fixed.
   */
  readonly isScalar?: boolean;
  /** What kind of value `parse` always gives, unless that is text or varies. */
  readonly gives?: 'a number' | 'a boolean' | 'a string' | 'a date' | 'a time' | 'a list' | 'an object';
  /** The value is the text itself, so `allowEmpty()` can give ''. */
  readonly isText?: boolean;
  readonly keepsSpaces?: boolean;
  /** Quotes around the whole text are part of its syntax. */
  readonly takesQuotes?: boolean;
  /** The value says where a service is. */
  readonly isAddress?: boolean;
  readonly needsDisk?: boolean;
  /** What `min()` and `max()` count, if not the characters of a string. */
  readonly unit?: string;
  /** The declarations that the type is built from, so that two declarations can be compared. */
  readonly parts?: readonly Spec[];
  readonly schema?: { readonly validate: unknown };
  /** A schema's own answer for a variable that is not set: its default, `undefined` or a refusal. */
  whenUnset?(): Value | Refusal;
}

export type Step =
  | { readonly kind: 'check'; readonly run: (value: never) => unknown; readonly message: string }
  | {
      readonly kind: 'bound';
      readonly run: (value: never) => unknown;
      readonly message: string;
      readonly side: 'min' | 'max';
      readonly limit: number;
    }
  | { readonly kind: 'transform'; readonly run: (value: never) => unknown };

/** A declaration as plain data. */
export interface Spec {
  readonly type: VariableType;
  readonly steps: readonly Step[];
  /** Set for `v.forbidden()` and `v.ignored()`, which have no value. */
  readonly role?: 'forbidden' | 'ignored';
  /**
   * The default, and the index of the first step that applies to it. It skips the transforms that were declared before
   * it.
   */
  readonly fallback?: {
    readonly value: unknown;
    readonly step: number;
    /** `withDefaults()` has given it. */
    readonly isFromSubclass?: boolean;
  };
  readonly isOptional?: boolean;
  readonly isSecret?: boolean;
  readonly isPublic?: boolean;
  readonly isExported?: boolean;
  readonly allowsEmpty?: boolean;
  readonly isVerbatim?: boolean;
  readonly description?: string;
  readonly example?: string;
  readonly deprecation?: string;
  readonly groups?: readonly string[];
  readonly formerNames?: readonly string[];
  /** Any one of these tests makes the variable required. */
  readonly requiredWhen?: readonly ((values: never) => unknown)[];
}

export type Specs = ReadonlyMap<string, Spec>;

/** Whether parsing a value asks the file system. */
export function needsDisk({ type }: Spec): boolean {
  return !!(type.needsDisk || type.parts?.some(needsDisk));
}

// A registered symbol, because the command checks declarations that another copy of the package made.
const REFUSED = Symbol.for('objenv.refused');

export interface BrokenRule {
  readonly sentence: string;
  /** A sentence that names the variables which the rule read and their origins, but no value. */
  readonly details: string;
}

/** Why a variable has no value. */
type Cause =
  /** The variable's type does not take the string. */
  | { readonly kind: 'type' }
  /** The user's check or schema said no, or their code threw. `reason` is their words, which may quote the value. */
  | { readonly kind: 'rejected' | 'thrown'; readonly reason: string }
  /** A sure finding, which a laptop would only warn of. The hint is that warning, and `guard` is what refuses it. */
  | { readonly kind: 'finding'; readonly guard: 'strict' | 'isolated' }
  /** The variable was read by rules of its class that do not hold. */
  | { readonly kind: 'rule'; readonly rules: readonly BrokenRule[] }
  /** The value has to go into a process's environment, which cannot hold it. */
  | { readonly kind: 'unexportable' }
  /** The value could not be read. `code` is that of the error. */
  | { readonly kind: 'unreadable'; readonly code: unknown };

export type Refusal = Cause & {
  readonly [REFUSED]: true;
  /** Our own words on the likely cause. They never quote the value. */
  readonly hint: string | undefined;
};

export function refuseFor(cause: Cause, hint?: string): Refusal {
  return { ...cause, [REFUSED]: true, hint };
}

/** A type's answer to a string that it does not take. */
export function refuse(hint?: string): Refusal {
  return refuseFor({ kind: 'type' }, hint);
}

export function isRefusal(result: unknown): result is Refusal {
  return typeof result === 'object' && result !== null && REFUSED in result;
}

/** A hint that names the types which would take a string, if any would. The keys are how they are written. */
export function suggestType(text: string, candidates: Readonly<Record<string, VariableType>>): string | undefined {
  const takers = Object.entries(candidates).flatMap(([code, type]) => (isRefusal(type.parse(text)) ? [] : [code]));
  return takers.length ? `${takers.join(' or ')} would take it.` : undefined;
}

/** Whether an error may quote a value of this type that is not masked. Free text may be a secret in the wrong place. */
export function isSafeToEcho({ type }: Spec): boolean {
  return !!type.isScalar;
}
