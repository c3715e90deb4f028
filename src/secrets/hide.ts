import { isText } from '../objects/objects';
import { looksSecret } from './names';

export const MASK = '[secret]';

export type Hide = (text: string) => string;

/** Replaces what URLs and connection strings carry by way of credentials: a password, a long lone user name, a secret-looking parameter. */
export function hideInUrls(text: string, replace: Hide = () => MASK): string {
  return text
    .split('://')
    .map((part, index) => {
      // The last @, since passwords are often pasted in unescaped.
      const end = index ? /\S*/.exec(part)![0].lastIndexOf('@') : -1;
      const login = part.slice(0, Math.max(end, 0));
      const start = login.indexOf(':') + 1;
      return (start ? start < end : /^[^/]{16,}$/.test(login))
        ? part.slice(0, start) + replace(login.slice(start)) + part.slice(end)
        : part;
    })
    .join('://')
    .replace(/((?:^|[?&;\s])[\w-]+=)([^\s&;]+)/g, (pair, key: string, value: string) =>
      looksSecret(key.replace(/[^\w-]/g, '')) ? key + replace(value) : pair,
    );
}

/** Masks the secrets as they are, trimmed, URL-encoded or JSON-escaped, and the credentials in any URL. */
export function hider(secrets: Iterable<string>): Hide {
  const forms = new Set<string>();
  const add = (secret: string): string => {
    for (const form of [secret.trim(), JSON.stringify(secret).slice(1, -1)]) forms.add(form);
    try {
      forms.add(encodeURIComponent(secret)).add(decodeURIComponent(secret));
    } catch {
      // It has no such form.
    }
    return secret;
  };
  for (const secret of secrets) if (secret.trim()) hideInUrls(add(secret), add);
  forms.delete('');

  return (text) => {
    // Marked first and replaced after, since secrets can overlap.
    const isCovered = new Uint8Array(text.length);
    for (const form of forms) {
      for (let at = text.indexOf(form); at >= 0; at = text.indexOf(form, at + form.length)) {
        // A very short secret counts only as a whole word, or it would shred the text and so give itself away.
        if (form.length > 3 || !/[a-z\d]/i.test(text.charAt(at - 1) + text.charAt(at + form.length)))
          isCovered.fill(1, at, at + form.length);
      }
    }
    return hideInUrls(
      text.replace(/[^]/g, (character, at: number) => (isCovered[at] ? (isCovered[at - 1] ? '' : MASK) : character)),
    );
  };
}

/** For messages by other people's code, which may quote a secret in part or in another case. */
export function fragmentHider(secrets: readonly string[]): Hide {
  const hide = hider(secrets);
  const haystack = secrets.join('\0').toLowerCase();
  return (message) =>
    hide(message).replace(/\[secret\]|[^\s!-/:-@[-`{-~]{4,}/g, (word) =>
      haystack.includes(word.toLowerCase()) ? MASK : word,
    );
}

/** A copy as plain data, with every text and number passed through `hide`, and whatever is under a secret-looking key masked. */
export function maskValue(value: unknown, hide: Hide, hideKey = hide, parents: readonly unknown[] = []): unknown {
  if (isText(value)) return hide(value);
  if (typeof value === 'number' || typeof value === 'bigint') return hide(`${value}`) === `${value}` ? value : MASK;
  if (typeof value === 'function') return '[function]';
  if (typeof value !== 'object' || !value) return value;
  if (ArrayBuffer.isView(value)) return '[bytes]';
  if (parents.length > 5 || parents.includes(value)) return '[object]';
  const masked = (child: unknown): unknown => maskValue(child, hide, hideKey, [...parents, value]);
  const tag = Object.prototype.toString.call(value).slice(8, -1);
  if (/^(?:Date|URL|RegExp|URLSearchParams)$/.test(tag))
    return hide(tag === 'Date' ? `${(value as Date).toJSON()}` : `${value}`);
  if (/^(?:Array|Set|Map)$/.test(tag)) return Array.from(value as Iterable<unknown>, masked);
  // Descriptors, so that no getter runs.
  const properties = Object.entries(Object.getOwnPropertyDescriptors(value)).filter(
    ([, property]) => 'value' in property && (property.enumerable || tag === 'Error'),
  );
  return Object.fromEntries(
    properties.map(([key, property]) => {
      const copy = masked(property.value);
      return [hideKey(key), copy && copy !== true && looksSecret(key) ? MASK : copy];
    }),
  );
}

/** What was thrown if it is free of secrets, otherwise a masked copy. */
export function maskThrown(thrown: unknown, secrets: readonly string[]): unknown {
  const hide = hider(secrets);
  let isClean = true;
  const copy = maskValue(thrown, (text) => {
    const hidden = hide(text);
    isClean &&= hidden === text;
    return hidden;
  });
  const { name, message } = Object(thrown) as Partial<Error>;
  const safeMessage = isText(message) ? fragmentHider(secrets)(message) : undefined;
  if (isClean && (safeMessage ?? message) === message) return thrown;
  if (safeMessage === undefined) return copy;
  const frames = /\n +at [^]*/.exec((copy as Error).stack ?? '')?.[0] ?? '';
  return Object.assign(new Error(), copy, { name, message: safeMessage, stack: `${name}: ${safeMessage}${frames}` });
}
