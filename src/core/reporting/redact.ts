import { isPlainObject, isString } from '../base/objects';
import { MASK, redactCredentials, type Redact } from '../secrets/credentials';
import { signOfName } from '../secrets/secret-names';
import { secretFinder, type Place } from './secret-search';

/** A run of four or more characters that are neither spaces nor ASCII punctuation. */
const MASK_OR_WORD = /\[secret\]|[^\s!-/:-@[-`{-~]{4,}/g;

export function withMasks(text: string, places: readonly Place[]): string {
  let masked = '';
  let done = 0;
  for (const [start, end] of places) {
    // Secrets that overlap or touch share one mask.
    if (!masked || start > done) masked += text.slice(done, start) + MASK;
    done = Math.max(done, end);
  }
  return masked + text.slice(done);
}

/** Masks the secrets in any of their forms, and the credentials in any URL. */
export function redactor(secrets: Iterable<string>): Redact {
  const find = secretFinder(secrets);
  return (text) => redactCredentials(withMasks(text, find(text)));
}

/** Also masks pieces of the secrets, since other people's messages may quote one in part or in another case. */
export function fragmentRedactor(secrets: readonly string[]): Redact {
  const redact = redactor(secrets);
  const allSecrets = secrets.join('\0').toLowerCase();
  const redactWord: Redact = (word) => (allSecrets.includes(word.toLowerCase()) ? MASK : word);
  return (message) => redact(message).replace(MASK_OR_WORD, redactWord);
}

const MAX_NESTING = 5;

/** Unlike `instanceof`, this holds for values from another realm. */
function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

/** An object's data properties, so that no getter runs. An error's message and stack count, though not enumerable. */
function dataProperties(value: object): [string, unknown][] {
  const isError = tagOf(value) === 'Error';
  return Object.entries(Object.getOwnPropertyDescriptors(value))
    .filter(([, property]) => 'value' in property && (property.enumerable || isError))
    .map(([key, property]) => [key, property.value]);
}

/**
 * Copies a value as plain data. Strings and numbers pass through `redact`, and a value under a secret-looking key is
 * masked.
 */
export function maskValue(root: unknown, redact: Redact, redactKey = redact): unknown {
  function copy(value: unknown, parents: readonly object[]): unknown {
    if (typeof value === 'string') return redact(value);
    if (typeof value === 'number' || typeof value === 'bigint') return redact(`${value}`) === `${value}` ? value : MASK;
    if (typeof value === 'function') return '[function]';
    if (typeof value !== 'object' || value === null) return value;
    if (ArrayBuffer.isView(value)) return '[bytes]';
    if (parents.length > MAX_NESTING || parents.includes(value)) return '[object]';
    return copyObject(value, [...parents, value]);
  }

  function copyObject(value: object, parents: readonly object[]): unknown {
    switch (tagOf(value)) {
      case 'Date':
        return redact(`${(value as Date).toJSON()}`);
      case 'URL':
      case 'URLSearchParams':
      case 'RegExp':
        return redact(`${value}`);
      case 'Array':
      case 'Set':
      case 'Map':
        return Array.from(value as Iterable<unknown>, (item) => copy(item, parents));
      default:
        return Object.fromEntries(dataProperties(value).map(([key, child]) => copyProperty(key, child, parents)));
    }
  }

  function copyProperty(key: string, value: unknown, parents: readonly object[]): [string, unknown] {
    const copied = copy(value, parents);
    const isEmptyOrFlag = !copied || copied === true;
    return [redactKey(key), signOfName(key) !== 'none' && !isEmptyOrFlag ? MASK : copied];
  }

  return copy(root, []);
}

/** Every text and number in a value. */
export function textsIn(value: unknown, parts: 'values' | 'keys and values'): string[] {
  const texts: string[] = [];
  const collect: Redact = (text) => {
    texts.push(text);
    return text;
  };
  maskValue(value, collect, parts === 'values' ? (key) => key : collect);
  return texts;
}

/** Whether a printer can show no more of a value than `maskValue` sees. A `Response` or a symbol's key hides more. */
function isTransparent(value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null) return true;
  const isData = isPlainObject(value) || ['Array', 'Error'].includes(tagOf(value));
  if (!isData || depth > MAX_NESTING || Object.getOwnPropertySymbols(value).length) return false;
  return dataProperties(value).every(([, child]) => isTransparent(child, depth + 1));
}

/** Returns the thrown value if it surely contains no secret, and otherwise a masked copy. */
export function maskThrown(thrown: unknown, secrets: readonly string[]): unknown {
  const redact = redactor(secrets);
  const mayHoldSecret =
    !isTransparent(thrown) || textsIn(thrown, 'keys and values').some((text) => redact(text) !== text);
  const { name, message } = Object(thrown) as Partial<Error>;
  if (!isString(message)) return mayHoldSecret ? maskValue(thrown, redact) : thrown;

  const safeMessage = fragmentRedactor(secrets)(message);
  if (!mayHoldSecret && safeMessage === message) return thrown;
  const copy = maskValue(thrown, redact) as Partial<Error>;
  // The stack starts with the message, so only its frames are kept.
  const frames = /\n +at [^]*/.exec(copy.stack ?? '')?.[0] ?? '';
  return Object.assign(new Error(), copy, { name, message: safeMessage, stack: `${name}: ${safeMessage}${frames}` });
}
