// Finds the credentials inside a text, whatever variable holds it.
import { signOfName } from './secret-names';

export const MASK = '[secret]';

/** Gives a string with its secrets masked. */
export type Redact = (text: string) => string;

/** A lone user name this long is a token. */
const TOKEN_AS_USER = /^[^/]{16,}$/;
/** The name of a parameter or a header, with the scheme that may stand before its credential. */
const PARAMETER = /(?<![^?&;,\s])([\w-]+)=((?:Bearer|Basic|Token|Api-?Key)(?: +|%20|\+))?/gi;
const PARAMETER_VALUE = /[^\s&;]+/y;
/** A header's credential, wherever it stands. It has a digit or a capital inside, unlike the next word of a sentence. */
const AFTER_SCHEME = /(?<=\b(?:Bearer|Basic) )(?=.[a-z.~+/=_-]*[A-Z\d])[\w.~+/=-]{8,}/g;
/** A JSON field with one of the surest names. JSON also has a `key` or a `token` that is none. */
const JSON_FIELD = /((?:passw(?:or)?d|passphrase|secret(?:_?access)?(?:_?key)?)"\s*:\s*")([^"\\]*(?:\\.[^"\\]*)*)/gi;

/** The tokens of GitHub, GitLab, Stripe, Slack, npm, Anthropic, OpenAI and Vault, and the path of a chat's webhook. */
const ISSUED_TOKEN =
  /\b(?:gh[pousr]_|github_pat_|glpat-|[sr]k_(?:live|test)_|whsec_|xox[bpe]-|xapp-|sk-(?:ant|proj)-|hvs\.)(?=[a-z_-]{0,40}[A-Z\d])[\w-]{10,}|\bnpm_[A-Za-z\d]{36}|(?<=hooks\.slack\.com\/(?:services|triggers|workflows)\/|discord(?:app)?\.com\/api\/webhooks\/)[\w/-]{16,}/g;

/** `rest` is what follows a `://`. */
function redactLogin(rest: string, replace: Redact): string {
  // The last @, since passwords are often pasted in unescaped.
  const end = rest.slice(0, rest.search(/\s|$/)).lastIndexOf('@');
  if (end < 0) return rest;
  const login = rest.slice(0, end);
  const start = login.indexOf(':') + 1;
  const hasCredential = start ? start < end : TOKEN_AS_USER.test(login);
  return hasCredential ? rest.slice(0, start) + replace(login.slice(start)) + rest.slice(end) : rest;
}

function redactParameters(text: string, replace: Redact): string {
  let [masked, done] = ['', 0];
  for (const { 0: lead, 1: name = '', index } of text.matchAll(PARAMETER)) {
    const start = (PARAMETER_VALUE.lastIndex = index + lead.length);
    const value = index >= done && signOfName(name) !== 'none' && PARAMETER_VALUE.exec(text)?.[0];
    if (!value) continue;
    masked += text.slice(done, start) + replace(value);
    done = start + value.length;
  }
  return masked + text.slice(done);
}

/** Replaces a URL's password, a secret-looking parameter or JSON field, a header's credential and a well-known token. */
export function redactCredentials(text: string, replace: Redact = () => MASK): string {
  const [start, ...urls] = text.split('://');
  const masked = [start, ...urls.map((rest) => redactLogin(rest, replace))]
    .join('://')
    .replace(JSON_FIELD, (field, lead: string, value: string) => (value ? lead + replace(value) : field));
  return redactParameters(masked, replace)
    .replace(AFTER_SCHEME, (credential) => replace(credential))
    .replace(ISSUED_TOKEN, (token) => replace(token));
}

export function credentialsIn(text: string): string[] {
  const credentials = new Set<string>();
  redactCredentials(text, (credential) => {
    credentials.add(credential);
    return credential;
  });
  return [...credentials];
}

export function hasIssuedToken(text: string): boolean {
  // Each form has one of these marks. Most values have none, which saves compiling the pattern.
  return (
    text.length > 12 &&
    ['_', '-', 'hvs.', 'hooks'].some((mark) => text.includes(mark)) &&
    text.search(ISSUED_TOKEN) >= 0
  );
}

export function hasLogin(text: string): boolean {
  return /:\/\/[^\s/]*@/.test(text) || credentialsIn(text).length > 0;
}

/** Whether a string only says where a service is. A web address with a path may be a webhook, which is a secret. */
export function isBareAddress(text: string): boolean {
  return !hasLogin(text) && /^(?:https?:\/\/[^/?#\s]+\/?|(?!https?:)[\w+.-]+:\/\/[^?#\s]+)$/i.test(text);
}

/** Like `hasLogin`, but outside a URL a parameter counts only if its name leaves no doubt, unlike that of `key=a`. */
export function hasSureLogin(text: string): boolean {
  return (
    hasLogin(text) &&
    (text.includes('://') ||
      hasIssuedToken(text) ||
      /(?:passw(?:or)?d|passphrase|pwd|secret|token|[a-z_]key)"?\s*[=:]/i.test(text))
  );
}

export function hasPrivateKey(text: unknown): boolean {
  return typeof text === 'string' && text.includes('PRIVATE KEY-----');
}
