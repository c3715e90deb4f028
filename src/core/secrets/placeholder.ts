import { isWrappedInQuotes } from '../base/characters';
import { credentialsIn, isBareAddress } from './credentials';

/** The words that people write where a secret should go. None is a single letter, which hex could spell. */
const WORDS =
  'access account admin an and api app auth base be cat change changed client cookie db default demo dev development do ' +
  'dummy duper email empty encryption enter example fake fill foo for generate generated goes guest here id in insecure insert is isa it ' +
  'jwt key keyboard letmein live local long made mail me minio my mysql nil not null of own pass password paste pk placeholder ' +
  'please postgres private prod production put qwerty random real redacted refresh replace root sample secret secure server ' +
  'session set sk some something string strong super tbd test testing the this to todo token top undefined unsafe up use ' +
  'user value very with your';

/** Whole words that no real secret has, wherever they stand among others. */
const INSTRUCTION =
  /(?:^| )(?:your|placeholder|x{3,}|change ?(?:me|this|it|in)|replace ?(?:me|this|with)|do not use|goes here|openssl rand)(?: |$)/;

/** The shapes that stand for a secret, whatever their words. Each is tried only on a string that has its sign. */
const MASKS: readonly (readonly [sign: string, shape: RegExp])[] = [
  // A name in brackets, or a template's variable.
  ['<', /^(?:<.*\s.*>|<[\w.:/-]+>)$/],
  ['[', /^\[[a-z][a-z _-]+\]$/i],
  ['{', /^\{+ ?[a-z_.][a-z_. -]+\}+$/i],
  ['%', /^%[a-z_]+%$/i],
  ['__', /^__[a-z_]+__$/i],
  // A secret that is crossed out, or whose end is left out.
  ['xx', /x{7}/],
  ['XX', /X{7}/],
  ['*', /[*\u2022]{6}|^[a-zA-Z_-]{0,12}\*{3}$/],
  ['\u2022', /[*\u2022]{6}/],
  ['...', /^.{0,12}\.{3}$/],
  ['\u2026', /^.{0,12}\u2026$/],
  // A command that no shell ran, with its flags, paths, quotes and pipes.
  ['$(', /\$\([a-z][\w-]* [\w |<>/\\.,:=+'"-]+\)/],
  ['`', /^`[a-z][\w-]* .*`$/],
  // The address of a secret in AWS, in Google's cloud or for an injector, which nothing has resolved.
  ['arn:', /^arn:aws[\w-]*:(?:secretsmanager|ssm):/],
  ['projects/', /^projects\/[^/]+\/(?:locations\/[^/]+\/)?secrets\//],
  [':', /^(?:vault:\w+\/|ref\+\w+:\/\/)/],
];

const IN_ORDER = '01234567890123456789 abcdefghijklmnopqrstuvwxyz abc123';
const MAX_LENGTH = 200;

function wordsOf(text: string): string[] {
  const spaced = /^[a-zA-Z]+$/.test(text) ? text.replace(/([a-z])([A-Z][a-z])/g, '$1 $2') : text;
  return spaced.split(/[^a-zA-Z\d]+/).filter(Boolean);
}

function withoutLeetspeak(text: string): string {
  if (!['s3cr', 'ssw'].some((part) => text.toLowerCase().includes(part))) return text;
  return text.replace(/s3cr[e3]t/i, 'secret').replace(/p[@4]ssw[o0]rd|passw0rd/i, 'password');
}

/** Whether a word is in one case or has just a capital, unlike random characters. A short number may follow. */
function isPlainWord(word: string): boolean {
  return /^(?:[A-Z]?[a-z]+|[A-Z]+)?\d{0,9}$/.test(word);
}

/** Whether a word consists only of known words, as supersecret123 does. */
function isSpeltFrom(known: readonly string[], word: string): boolean {
  const letters = word.replace(/\d+$/, (digits) => (digits.length < 5 || IN_ORDER.includes(digits) ? '' : digits));
  const starts = new Set([0]);
  for (const start of starts)
    for (const part of known) if (letters.startsWith(part, start)) starts.add(start + part.length);
  return starts.has(letters.length);
}

/** Whether a string only stands for a secret: a mask, an instruction, a command, or everyday words for one. */
export function isPlaceholder(written: string, name: string): boolean {
  const text = isWrappedInQuotes(written) ? written.trim().slice(1, -1) : written.trim();
  if (!text || text.length > MAX_LENGTH) return false;
  if (text.startsWith(`${name}=`) || (text.length > 2 && new Set(text).size === 1)) return true;
  if (MASKS.some(([sign, shape]) => text.includes(sign) && shape.test(text))) return true;
  if (text.length > 3 && IN_ORDER.includes(text.toLowerCase())) return true;
  const words = wordsOf(withoutLeetspeak(text));
  if (!words.every(isPlainWord) || !/[a-z]{2}/i.test(text)) return false;

  const lower = words.map((word) => word.toLowerCase());
  // Punctuation alone can cut random characters into short pieces, so a sentence must be mostly longer words.
  const isSentence = lower.filter((word) => /^[a-z]{3}/.test(word)).join('').length * 2 > text.length;
  if (isSentence && INSTRUCTION.test(lower.join(' '))) return true;
  // Ordinary words in a URL do not make it a placeholder.
  if (text.includes('://')) return false;
  const known = [...WORDS.split(' '), ...wordsOf(name.toLowerCase()).filter((word) => word.length > 1)];
  const everyday = lower.filter((word) => isSpeltFrom(known, word));
  // A real passphrase may have one or two of them.
  return everyday.length === lower.length || (isSentence && everyday.length * 2 > lower.length);
}

/** A string that anyone could know, and how, as in "its example()". */
export interface Published {
  readonly text: string;
  readonly as: string;
}

/**
 * Returns the passwords in a URL. It drops text that starts with a port number, which masking also treats as a password
 * to be safe.
 */
export function passwordsIn(text: string): string[] {
  return text.includes('://') ? credentialsIn(text).filter((password) => !/^\d+[/?#]/.test(password)) : [];
}

/**
 * Says why a secret is publicly known, or returns `undefined`. If the variable is not secret itself, only a password in
 * its URL is checked.
 */
export function whyPubliclyKnown(
  name: string,
  text: string,
  isSecret: boolean,
  published: () => Published[],
): string | undefined {
  const passwords = passwordsIn(text);
  if (!isSecret && !passwords.length) return undefined;
  const others = published().filter((other) => other.text.trim());
  const same = isSecret && others.find((other) => other.text.trim() === text.trim());
  if (same && !isBareAddress(text.trim())) return `is ${same.as}`;
  if (passwords.some((password) => isPlaceholder(password, name))) return 'has a placeholder for its password';
  const sharing = others.find((other) => passwordsIn(other.text).some((password) => passwords.includes(password)));
  if (sharing) return `has the password of ${sharing.as}`;
  return isSecret && isPlaceholder(text, name) ? 'is a placeholder' : undefined;
}
