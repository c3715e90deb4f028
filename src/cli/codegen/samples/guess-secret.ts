// Guesses from a name and a sample value whether a variable is a secret, before any class has declared it.
import { hasIssuedToken, hasLogin } from '../../../core/secrets/credentials';
import { hasBrowserPrefix, signOfName } from '../../../core/secrets/secret-names';

export const URL_NAME = /(?:^|_)UR[LI]$/i;
export const URL_START = /^[a-z][a-z\d+]*:\/\//i;
/** A flag's name, even with no value to go by. */
export const FLAG_NAME = /(?:^|_)(?:IS|ENABLE|DISABLE|USE|SKIP)_|_(?:ENABLED|DISABLED)$/;
/** A flag's name if its value is 0 or 1. `ALLOW_ORIGINS` shows that the name alone is not enough. */
export const MAYBE_FLAG_NAME =
  /(?:^|_)(?:ALLOW|FORCE|HAS|HIDE|IGNORE|INCLUDE|NO|REJECT|REQUIRE|SHOW|WITH)_|(?:^|_)(?:ENABLED?|DISABLED?|REQUIRED|SECURE|SSL|TLS|CORS_CREDENTIALS)(?:$|_)/;

const URL_WORD = /(?:^|_)UR[LI](?:$|_)/i;
const CORS_SWITCH = /(?:^|_)(?:CORS|ALLOW|WITH|INCLUDE)_CREDENTIALS$|^REQUIRE_/i;
const DATABASE_NAME = /DATABASE|DB_|REDIS|MONGO|POSTGRES|AMQP/i;
const AUTH_HEADER_NAME = /AUTH[A-Z]*_HEADER$/i;
/** Secrets that the library's own test of names leaves out, since an app's output would be masked too often. */
const OTHER_SECRET_NAME = /(?:^|_)(?:PIN|OTP)(?:$|_)|(?:WEBHOOK|_AUTH)$/i;
const WEBHOOK_NAME = /WEBHOOK/i;
/** A name under which even a plain number is the secret itself. */
const CODE_NAME = /(?:SECRET|TOKEN|KEY|SALT|AUTH)\d*$|(?:^|_)(?:PASSWORD|PASSWD|PASS|PWD?|PIN|OTP)(?:$|_)/i;
const BROWSER_KEY_NAME = /^(?:REACT_APP|EXPO_PUBLIC|NUXT_PUBLIC|GATSBY)_|(?:PUBLISHABLE|PUBLIC|ANON|SITE)_?KEY$/i;

const AUTH_HEADER = /^(?:Bearer|Basic) [\w.~+/=-]{8,}$/;
/** `SMTP_AUTH=login` names a method, and `REDIS_AUTH` a password. */
const AUTH_METHOD = /^(?:none|plain|login|basic|local|jwt|ldap|saml|oidc|oauth2?)$/i;
const TRUE_OR_FALSE = /^(?:true|false)$/i;
const NUMBER = /^-?\d{1,7}(?:\.\d+)?$/;
/** Eight or more letters and digits in a row, with some of each. */
const RANDOM_PIECE = /(?=[a-z]*\d)(?=\d*[a-z])[a-z\d]{8}/i;

/** The password of a login with no scheme, as in user:password@host or Oracle's user/password@host. */
const BARE_LOGIN = /^[\w.-]+[:/]([^\s/@]+)@(?!sha256:)\w/;

function isCredential(sample: string): boolean {
  return hasIssuedToken(sample) || RANDOM_PIECE.test(BARE_LOGIN.exec(sample)?.[1] ?? '');
}

/** A name such as TOKEN_TTL or CORS_CREDENTIALS speaks of a secret and holds none, unless its value says otherwise. */
function isAboutSecret(name: string, sample: string): boolean {
  if (signOfName(name) === 'about') return !RANDOM_PIECE.test(sample);
  if (TRUE_OR_FALSE.test(sample) || (name.endsWith('_AUTH') && AUTH_METHOD.test(sample))) return true;
  if (FLAG_NAME.test(name) || CORS_SWITCH.test(name)) return ['', '0', '1'].includes(sample);
  return NUMBER.test(sample) && (sample.includes('.') || !CODE_NAME.test(name));
}

/** Going by its name, and by a value if there is one. */
export function holdsSecret(name: string, sample = ''): boolean {
  const words = name.replace(/([a-z\d])([A-Z])/g, '$1_$2');
  if (isCredential(sample) || AUTH_HEADER.test(sample) || AUTH_HEADER_NAME.test(words)) return true;
  const isUrl = sample ? URL_START.test(sample) : URL_WORD.test(name);
  if (isUrl && (sample.includes('@') || DATABASE_NAME.test(name))) return true;
  if (WEBHOOK_NAME.test(name) && (isUrl || RANDOM_PIECE.test(sample))) return true;
  return (signOfName(name) !== 'none' || OTHER_SECRET_NAME.test(words)) && !isAboutSecret(words, sample);
}

function isMadeForBrowsers(name: string, sample: string): boolean {
  const isNamedSo = (hasBrowserPrefix(name) || BROWSER_KEY_NAME.test(name)) && signOfName(name) !== 'server';
  return isNamedSo && !isCredential(sample) && (!hasLogin(sample) || name.endsWith('DSN'));
}

/** Whether to declare a variable as `secret()`. */
export function seemsSecret({ name, values }: { readonly name: string; readonly values: readonly string[] }): boolean {
  const filled = values.filter(Boolean);
  return (filled.length ? filled : ['']).some(
    (sample) => holdsSecret(name, sample) && !isMadeForBrowsers(name, sample),
  );
}
