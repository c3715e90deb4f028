import { credentialsIn } from './credentials';
import { isPlaceholder } from './placeholder';

/** A text that anyone could know, and how, as in "its example()". */
export interface Published {
  readonly text: string;
  readonly as: string;
}

/** Masking also takes what runs from a port to an @ in the path or query for a password, to be safe. */
export function passwordsIn(text: string): string[] {
  return text.includes('://') ? credentialsIn(text).filter((password) => !/^\d+[/?#]/.test(password)) : [];
}

/** How anyone could know a text, if they could. Of a text that is no secret itself, only a URL's password counts. */
export function howKnown(
  name: string,
  text: string,
  isSecret: boolean,
  published: () => Published[],
): string | undefined {
  const passwords = passwordsIn(text);
  if (!isSecret && !passwords.length) return undefined;
  const others = published().filter((other) => other.text.trim());
  if (isSecret) {
    const same = others.find((other) => other.text.trim() === text.trim());
    if (same) return `is ${same.as}`;
  }
  if (passwords.some((password) => isPlaceholder(password, name))) return 'has a placeholder for its password';
  const sharing = others.find((other) => passwordsIn(other.text).some((password) => passwords.includes(password)));
  if (sharing) return `has the password of ${sharing.as}`;
  return isSecret && isPlaceholder(text, name) ? 'is a placeholder' : undefined;
}
