import type { WrittenValue } from './lines';

const TOKENS = /\\.|"/g;
const WHITE_SPACE: Readonly<Record<string, string>> = { '\\n': '\n', '\\r': '\r', '\\t': '\t' };

/** Rewrites each backslash escape, knowing whether it stands inside one of the JSON's strings. */
function replaceEscapes(text: string, replace: (escape: string, isInString: boolean) => string): string {
  let isInString = false;
  return text.replace(TOKENS, (token) => {
    if (token !== '"') return replace(token, isInString);
    isInString = !isInString;
    return token;
  });
}

function isJson(text: string): boolean {
  try {
    JSON.parse(replaceEscapes(text, (escape, isInString) => (isInString ? escape : (WHITE_SPACE[escape] ?? escape))));
    return true;
  } catch {
    return false;
  }
}

/**
 * Vercel puts double quotes around JSON and escapes nothing but its line ends. So the value ends where the JSON does,
 * and the escapes inside its strings are the JSON's own. `closings` are the quotes that could end the value.
 */
export function readQuotedJson(line: string, closings: readonly number[]): WrittenValue | undefined {
  // The last, unless a comment has quotes of its own.
  const candidates = [...closings.slice(-2), ...closings.slice(0, 1)].map((end) => line.slice(0, end));
  const json = candidates.find((text) => text.includes('"') && isJson(text));
  if (json === undefined) return undefined;
  const text = replaceEscapes(json, (escape, isInString) => (isInString ? escape.replaceAll('\\', '\\\\') : escape));
  return { text, quote: '"' };
}
