import type * as NodeCrypto from 'node:crypto';
import { platform } from '../../platform';

// dotenvx's layout: the sender's public key, a nonce, a tag, then the encrypted text.
const NONCE_START = 65;
const TAG_START = NONCE_START + 16;
const TEXT_START = TAG_START + 16;

/** Nothing if the key is wrong or the message is damaged, which the tag cannot tell apart. */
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
