import { platform } from '../platform';
import type { Reading } from '../sources/lookup';
import { credentialsIn } from './credentials';
import { MASK, type Hide } from './mask';
import { maskValue, textsIn } from './mask-value';
import { looksSecret } from './names';
import { hasPrivateKey } from './private-key';

interface Declared {
  readonly isSecret?: boolean;
  readonly isPublic?: boolean;
  readonly formerNames?: readonly string[];
  readonly fallback?: { readonly value: unknown };
}

/** As much of a variable as decides whether it is secret. */
export interface Holder {
  readonly name: string;
  readonly spec: Declared | undefined;
  readonly reading?: Pick<Reading, 'text' | 'isSecret'> | undefined;
}

export interface HeldValue extends Holder {
  readonly text: string;
  readonly value: unknown;
  /** It is a number, a flag or a choice. */
  readonly isScalar: boolean;
}

function holdsPrivateKey({ spec, reading }: Holder): boolean {
  return hasPrivateKey(reading?.text || spec?.fallback?.value);
}

/** Declared secret or a private key. Unless it is `public()`, also if it is or was named like one or read from a store. */
export function isHidden(holder: Holder): boolean {
  const { name, spec, reading } = holder;
  if (spec?.isSecret || holdsPrivateKey(holder)) return true;
  return !spec?.isPublic && (!!reading?.isSecret || looksSecret(name) || !!spec?.formerNames?.some(looksSecret));
}

/** Whether a browser may see it: it is `public()`, or has a prefix that frameworks use for that. */
export function isForBrowsers(holder: Holder): boolean {
  const { name, spec } = holder;
  const isMarked = !!spec?.isPublic || /^(?:NEXT_PUBLIC|VITE|PUBLIC)_/.test(name);
  return isMarked && !spec?.isSecret && !holdsPrivateKey(holder);
}

/** The texts of one variable that must not turn up anywhere else. */
export function secretsIn(held: HeldValue, parts: 'values' | 'keys and values' = 'keys and values'): string[] {
  const { spec, text, value, isScalar } = held;
  // USE_TOKEN=true or TOKEN_TTL=60 is masked as a variable, but must not mask every other true and 60.
  const isCommonplace = isScalar && (text.length < 4 || typeof value === 'boolean');
  if (isCommonplace && !spec?.isSecret) return [];
  // The parsed value too: code passes on one item of a list, or one field of some JSON.
  if (isHidden(held)) return textsIn([text, value], parts);
  return spec?.isPublic ? [] : credentialsIn(text);
}

/** A variable's value as it may be printed. */
export function shownValue(held: Holder & { readonly value?: unknown }, hide: Hide): unknown {
  const { value } = held;
  if (value !== undefined && isHidden(held)) return MASK;
  return typeof value === 'number' ? value : maskValue(value, hide);
}

/** The secret-looking variables of the process, which app code may read without declaring them. */
export function processSecrets(): HeldValue[] {
  return Object.entries(platform.variables() ?? {})
    .filter(([name, text = '']) => text.length > 5 && name !== 'PWD' && looksSecret(name))
    .map(([name, text = '']) => ({ name, text, spec: undefined, value: undefined, isScalar: false }));
}
