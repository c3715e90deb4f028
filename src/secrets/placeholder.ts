import { credentialsIn, isBareAddress } from './secrecy';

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

/** The shapes that stand for a secret, whatever their words. */
const MASKS = {
  inAngleBrackets: /^(?:<.*\s.*>|<[\w.:/-]+>)$/,
  inSquareBrackets: /^\[[a-z][a-z _-]+\]$/i,
  templateVariable: /^(?:\{+ ?[a-z_.][a-z_. -]+\}+|%[a-z_]+%|__[a-z_]+__)$/i,
  oneCharacterRepeated: /^(.)\1{2,}$/,
  crossedOut: /x{7}|X{7}|[*\u2022]{6}/,
  endLeftOut: /^[a-zA-Z_-]{0,12}\*{3}$|^.{0,12}(?:\.{3}|\u2026)$/,
  // A command that no shell ran, with its flags, paths, quotes and pipes.
  commandSubstitution: /\$\([a-z][\w-]* [\w |<>/\\.,:=+'"-]+\)/,
  commandInBackticks: /^`[a-z][\w-]* .*`$/,
  // The address of a secret, which nothing followed.
  awsAddress: /^arn:aws[\w-]*:(?:secretsmanager|ssm):/,
  googleAddress: /^projects\/[^/]+\/(?:locations\/[^/]+\/)?secrets\//,
  injectorAddress: /^(?:vault:\w+\/|ref\+\w+:\/\/)/,
};

const IN_ORDER = '01234567890123456789 abcdefghijklmnopqrstuvwxyz abc123';
const MAX_LENGTH = 200;

function wordsOf(text: string): string[] {
  const spaced = /^[a-zA-Z]+$/.test(text) ? text.replace(/([a-z])([A-Z][a-z])/g, '$1 $2') : text;
  return spaced.split(/[^a-zA-Z\d]+/).filter(Boolean);
}

/** Whether a word is in one case or has just a capital, unlike random characters. A short number may follow. */
function isPlainWord(word: string): boolean {
  return /^(?:[A-Z]?[a-z]+|[A-Z]+)?\d{0,9}$/.test(word);
}

/** Whether known words spell all of it, as in supersecret123. */
function isSpeltFrom(known: readonly string[], word: string): boolean {
  const letters = word.replace(/\d+$/, (digits) => (digits.length < 5 || IN_ORDER.includes(digits) ? '' : digits));
  const starts = new Set([0]);
  for (const start of starts)
    for (const part of known) if (letters.startsWith(part, start)) starts.add(start + part.length);
  return starts.has(letters.length);
}

/** Whether a string only stands for a secret: a mask, an instruction, a command, or everyday words for one. */
export function isPlaceholder(written: string, name: string): boolean {
  const text = written.trim().replace(/^(["'])(.*)\1$/, '$2');
  if (!text || text.length > MAX_LENGTH) return false;
  if (text.startsWith(`${name}=`) || Object.values(MASKS).some((mask) => mask.test(text))) return true;
  if (text.length > 3 && IN_ORDER.includes(text.toLowerCase())) return true;
  const words = wordsOf(text.replace(/s3cr[e3]t/i, 'secret').replace(/p[@4]ssw[o0]rd|passw0rd/i, 'password'));
  if (!/[a-z]{2}/i.test(text) || !words.every(isPlainWord)) return false;

  const lower = words.map((word) => word.toLowerCase());
  // Punctuation alone can cut random characters into short pieces, so a sentence must be mostly longer words.
  const isSentence = lower.filter((word) => /^[a-z]{3}/.test(word)).join('').length * 2 > text.length;
  if (isSentence && INSTRUCTION.test(lower.join(' '))) return true;
  // The words of an address say nothing of its secrecy.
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

/** Masking also takes what runs from a port to an @ in the path or query for a password, to be safe. */
export function passwordsIn(text: string): string[] {
  return text.includes('://') ? credentialsIn(text).filter((password) => !/^\d+[/?#]/.test(password)) : [];
}

/** How anyone could know a string, if they could. Of a string that is no secret itself, only a URL's password counts. */
export function howKnown(
  name: string,
  text: string,
  isSecret: boolean,
  published: () => Published[],
): string | undefined {
  const passwords = passwordsIn(text);
  if (!isSecret && !passwords.length) return undefined;
  const others = published().filter((other) => other.text.trim());
  if (isSecret && !isBareAddress(text.trim())) {
    const same = others.find((other) => other.text.trim() === text.trim());
    if (same) return `is ${same.as}`;
  }
  if (passwords.some((password) => isPlaceholder(password, name))) return 'has a placeholder for its password';
  const sharing = others.find((other) => passwordsIn(other.text).some((password) => passwords.includes(password)));
  if (sharing) return `has the password of ${sharing.as}`;
  return isSecret && isPlaceholder(text, name) ? 'is a placeholder' : undefined;
}
