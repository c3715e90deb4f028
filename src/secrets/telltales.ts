import { credentialsIn } from './credentials';
import { isNamedAsSecret, looksSecret } from './names';
import { secretsIn, type HeldValue } from './secrecy';

const FLAG = /^(?:true|false|yes|no|on|off|null|none|enabled|disabled)$/i;
/** A word, a port or a count, such as a store keeps beside the password. */
const EVERYDAY = /^(?:[a-z]{1,12}|[A-Z]{1,12}|[\d.]{1,9}|.{1,5})$/;

/** The texts that give a variable's secret away, less those that any log or file is full of. */
export function telltales(held: HeldValue): string[] {
  const { name, spec, text, reading, isScalar } = held;
  // TOKEN_ISSUER is masked as a variable, but its address is in every other line.
  const isOnlyAboutOne = !spec?.isSecret && !reading?.isSecret && looksSecret(name) && !isNamedAsSecret(name);
  if (isOnlyAboutOne && /^https?:\/\/[^?@]*$/.test(text)) return [];
  const isWord = FLAG.test(text) || (!spec?.isSecret && (isScalar || /^\d{1,5}$/.test(text)));
  // What was meant as a secret is one however plain it is. A store's other values, and the parts of JSON, may not be.
  const meant = [...((spec?.isSecret || isNamedAsSecret(name)) && !isWord ? [text] : []), ...credentialsIn(text)];
  const isTelltale = (secret: string): boolean =>
    meant.includes(secret) ? secret.trim().length > 3 && !FLAG.test(secret) : !EVERYDAY.test(secret.trim());
  return secretsIn(held, 'values').filter((secret) => secret.trim() && isTelltale(secret));
}
