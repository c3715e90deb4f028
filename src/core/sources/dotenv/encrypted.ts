import type * as NodeCrypto from 'node:crypto';
import { platform } from '../../base/platform';
import type { Disk } from '../../base/platform/interfaces';
import {
  rawValueError,
  textIn,
  type Ambiguity,
  type Assignment,
  type Literal,
  type RawValue,
  type Source,
} from '../source';
import { readEnvFile } from './file';

const PREFIX = 'encrypted:';
const PRIVATE_KEY = 'DOTENV_PRIVATE_KEY';
const PUBLIC_KEY = 'DOTENV_PUBLIC_KEY';
/**
 * A ciphertext is far longer than this. A shorter value such as `encrypted:aes` is plain text, unless the project uses
 * dotenvx.
 */
const MAX_WORD_LENGTH = 24;
const SOPS_VALUE = /^ENC\[AES256_GCM,/;

/** Where the keys of an encrypted value may be. */
export interface KeyPlaces {
  readonly sources: readonly Source[];
  /** Every entry of the same name. Bun and Next.js copy an encrypted value from its file into the process. */
  readonly entries: readonly RawValue[];
  readonly disk: Disk | undefined;
  /** The text of a name in the sources. */
  read(name: string): string | undefined;
}

function namesStarting(start: string, sources: readonly Source[]): string[] {
  return sources.flatMap((source) => [...source.names()]).filter((name) => name.toUpperCase().startsWith(start));
}

/** The path of dotenvx's file of private keys, if a folder has one. */
export function keyFileIn(folder: string, disk: Disk | undefined): string | undefined {
  const path = disk?.resolve(folder, '.env.keys');
  return path && disk?.has(path, 'file') ? path : undefined;
}

function keysInKeyFile(file: Assignment | undefined, disk: Disk | undefined): string[] {
  const path = file?.folder === undefined ? undefined : keyFileIn(file.folder, disk);
  if (!disk || !path) return [];
  const keyFile = readEnvFile(disk, path);
  return namesStarting(PRIVATE_KEY, [keyFile]).flatMap((name) => textIn(keyFile, name) ?? []);
}

/** dotenvx names the key after the file, as it does the public key that it writes into the file. */
function keyNameFor(file: Assignment | undefined, sources: readonly Source[]): string {
  const holders = file ? sources.filter(({ origin }) => origin === file.origin) : sources;
  const [publicKey] = namesStarting(PUBLIC_KEY, holders);
  if (publicKey) return publicKey.replace(PUBLIC_KEY, PRIVATE_KEY);
  const environment = /\.env(\.[\w.-]+)$/.exec(file?.origin ?? '')?.[1] ?? '';
  return PRIVATE_KEY + environment.toUpperCase().replaceAll('.', '_');
}

function firstOpened(message: string, keyLists: readonly string[]): string | undefined {
  for (const key of keyLists.flatMap((list) => list.split(','))) {
    const text = openMessage(message, key.trim());
    if (text !== undefined) return text;
  }
  return undefined;
}

/** The text behind one of dotenvx's values, or `undefined` if the value is not encrypted after all. */
export function decrypt(raw: Literal | Assignment, { sources, entries, disk, read }: KeyPlaces): string | undefined {
  const { name, text } = raw;
  if (SOPS_VALUE.test(text))
    throw rawValueError(raw, "is encrypted by SOPS. Read its file through the store command('sops', […]).");
  if (!text.startsWith(PREFIX) || name.toUpperCase().startsWith(PRIVATE_KEY)) return undefined;
  const keyNames = namesStarting(PRIVATE_KEY, sources);
  const isInUse = keyNames.length || namesStarting(PUBLIC_KEY, sources).length;
  if (!isInUse && text.length <= MAX_WORD_LENGTH) return undefined;
  if (!platform.crypto()) throw rawValueError(raw, 'is encrypted, and only Node can decrypt it. Pass its plain value.');

  // It is safe to try every key, because a wrong key fails authentication and never gives wrong text.
  const message = text.slice(PREFIX.length);
  const file = [raw, ...entries].find((entry) => entry.kind === 'assignment');
  const opened =
    firstOpened(
      message,
      keyNames.map((key) => read(key) ?? ''),
    ) ?? firstOpened(message, keysInKeyFile(file, disk));
  if (opened !== undefined) return opened;

  const key = keyNameFor(file, sources);
  const hasKey = read(key)?.trim() || keysInKeyFile(file, disk).length;
  const problem = hasKey ? 'and the key is wrong or the value is damaged. Check' : 'and there is no key for it. Set';
  throw rawValueError(raw, `is encrypted, ${problem} ${key}, in the process or in .env.keys, which git must ignore.`);
}

/** Outside single quotes, dotenvx goes on to expand `$name` and to unescape `\$`. Both stay as they are here. */
export function ambiguityOfDecrypted(text: string, { quote }: Assignment): Ambiguity | undefined {
  if (quote === "'") return undefined;
  if (/(?<!\\)\$[A-Za-z_]/.test(text)) return 'dollar';
  return /\\\$(?!\{)/.test(text) ? 'shell-escape' : undefined;
}

// dotenvx's layout: the sender's public key, a nonce, a tag, then the encrypted text.
const NONCE_START = 65;
const TAG_START = NONCE_START + 16;
const TEXT_START = TAG_START + 16;

/** `undefined` if the key is wrong or the message is damaged, which the tag cannot tell apart. */
export function openMessage(base64: string, privateKeyHex: string): string | undefined {
  const crypto = platform.crypto() as typeof NodeCrypto;
  const message = Buffer.from(base64, 'base64');
  const senderKey = message.subarray(0, NONCE_START);

  function openWith(sharedPoint: Buffer): string | undefined {
    const key = Buffer.from(crypto.hkdfSync('sha256', Buffer.concat([senderKey, sharedPoint]), '', '', 32));
    const nonce = message.subarray(NONCE_START, TAG_START);
    const decipher = crypto.createDecipheriv('aes-256-gcm', key, nonce, { authTagLength: 16 });
    decipher.setAuthTag(message.subarray(TAG_START, TEXT_START));
    try {
      return Buffer.concat([decipher.update(message.subarray(TEXT_START)), decipher.final()]).toString();
    } catch {
      return undefined;
    }
  }

  try {
    const own = crypto.createECDH('secp256k1');
    own.setPrivateKey(privateKeyHex, 'hex');
    // Node gives only the x of the shared point, so both points with that x are tried.
    const x = own.computeSecret(senderKey).toString('hex');
    const point = (parity: string): Buffer => crypto.ECDH.convertKey(parity + x, 'secp256k1', 'hex') as Buffer;
    return openWith(point('02')) ?? openWith(point('03'));
  } catch {
    return undefined;
  }
}

/**
 * Whether a value looks encrypted. A value from a store or from `objenv run` is always literal, so it is never
 * decrypted.
 */
export function mayBeEncrypted({ kind, text }: Literal | Assignment): boolean {
  return (kind === 'text' || kind === 'assignment') && (text.startsWith('encrypted:') || text.startsWith('ENC['));
}
