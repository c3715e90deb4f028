import type { Disk } from '../platform/platform';
import type { Refusal } from './refusal';

export interface VariableType<Value = unknown> {
  /** Completes "expected …". */
  readonly expected: string;
  parse(text: string, disk?: Disk): Value | Refusal;
  /** A text that parses back to the value, if there is one. Default: `String`. */
  format?(value: Value): string | undefined;
  /** Values are short and public by nature, so an error may repeat them. */
  readonly isScalar?: boolean;
  /** The value is the text itself, so `allowEmpty()` can give ''. */
  readonly isText?: boolean;
  readonly keepsSpaces?: boolean;
  /** Quotes around the whole text are part of its syntax. */
  readonly takesQuotes?: boolean;
  /** The value says where a service is. */
  readonly isAddress?: boolean;
  readonly needsDisk?: boolean;
  /** What `min()` and `max()` count, if not the characters of a text. */
  readonly unit?: string;
  /** What it is built from, so that two declarations can be compared. */
  readonly parts?: readonly Spec[];
  readonly schema?: { readonly validate: unknown };
  /** A schema's own answer for a variable that is not set: its default, `undefined` or a refusal. */
  whenUnset?(): Value | Refusal;
}

export type Step =
  | { readonly kind: 'check' | 'bound'; readonly run: (value: never) => unknown; readonly message: string }
  | { readonly kind: 'transform'; readonly run: (value: never) => unknown };

/** A declaration as plain data. */
export interface Spec {
  readonly type: VariableType;
  readonly steps: readonly Step[];
  /** Set for `v.forbidden()` and `v.ignored()`, which have no value. */
  readonly role?: 'forbidden' | 'ignored';
  /** A default enters the steps at `step`: just past the last transform that was declared before it. */
  readonly fallback?: { readonly value: unknown; readonly step: number };
  readonly isOptional?: boolean;
  readonly isSecret?: boolean;
  readonly isPublic?: boolean;
  readonly isExported?: boolean;
  readonly allowsEmpty?: boolean;
  readonly description?: string;
  readonly example?: string;
  readonly deprecation?: string;
  readonly groups?: readonly string[];
  readonly formerNames?: readonly string[];
  /** Any one of them makes it required. */
  readonly requiredWhen?: readonly ((values: never) => unknown)[];
}

export type Specs = ReadonlyMap<string, Spec>;
