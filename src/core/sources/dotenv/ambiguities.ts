import type { Ambiguity } from '../source';
import { isWindowsPath, type WrittenValue } from './lines';

const EXPLANATIONS: Readonly<Record<Ambiguity, string>> = {
  'escaped-quote':
    "has a backslash before a quote. It is kept, as dotenv keeps it, but Compose, python-dotenv or a shell would drop it. Use double quotes, with ' for an apostrophe and \\\\ for a backslash.",
  'shell-escape':
    'has a backslash outside quotes. It is kept, as dotenv keeps it, but a shell would drop it. Write the exact value in single quotes.',
  'vercel-backslash':
    'has a backslash that is read as an escape, but which Vercel writes as part of the value. Write the exact value in single quotes.',
  dollar:
    'has a $NAME, which is text here but which a shell, Compose, dotenvx and Next.js would expand. Write ${NAME} for a reference. For text, use single quotes, or \\$ in double quotes.',
  'two-dollars': 'has $$, which is two characters here but one in Compose. Write the exact value in single quotes.',
  cut: 'ends at a quote before a #, and the rest of its line is taken for a comment. Escape that quote, or put the comment on a line of its own.',
  wrapped:
    'looks like Base64 that goes on in the next line, which is not part of the value. Join the lines, or encode it with base64 -w0.',
  'two-names':
    'is followed by what a shell would read as a second assignment. Put that on its own line, or put the value in quotes.',
};

export function explainAmbiguity(ambiguity: Ambiguity): string {
  return EXPLANATIONS[ambiguity];
}

/** Looks at a value that has a backslash or a dollar sign. */
export function ambiguityOf({ text, quote }: WrittenValue, isFromVercel: boolean): Ambiguity | undefined {
  if (quote === "'") return text.includes("\\'") ? 'escaped-quote' : undefined;
  const hasEscapes = !isWindowsPath(text);
  if (quote === '"' && hasEscapes && isFromVercel && !text.startsWith('{') && /\\[\\t"$]/.test(text))
    return 'vercel-backslash';
  const unpaired = quote === '"' ? text.replaceAll('\\\\', '') : text;
  if (quote === '"' && hasEscapes && /\\['`]/.test(unpaired)) return 'escaped-quote';
  if (!quote && hasEscapes && /\\(?:[ '&!;]|\$(?!\{))/.test(text)) return 'shell-escape';
  if (/(?<!\\)\$\$/.test(unpaired)) return 'two-dollars';
  // A password hash such as $2b$10$AB is exempt, since anything may follow its $.
  return !/^\$[a-z\d]/.test(text) && /(?<!\\)\$[A-Z_][A-Z\d_]*\b/.test(unpaired) ? 'dollar' : undefined;
}
