import { isPlainObject, isString } from '../../util/objects';
import { refuse, type VariableType } from '../spec';

function hasUnsafeInteger(text: string): boolean {
  if (!/\d{16}/.test(text)) return false;
  const withoutStrings = text.replace(/\\./g, '').replace(/"[^"]*"/g, '');
  const numbers = withoutStrings.match(/[\d.eE+-]+/g) ?? [];
  return numbers.some((number) => /^-?\d+$/.test(number) && !Number.isSafeInteger(Number(number)));
}

/** A .env file turns the `\n` in a key's JSON into a line end, which JSON does not allow inside a string. */
function escapeLineEnds(text: string): string {
  let isInString = false;
  return text.replace(/\\.|["\n\r\t]/g, (token) => {
    if (token === '"') isInString = !isInString;
    const isWhiteSpace = !token.trim();
    return isInString && isWhiteSpace ? JSON.stringify(token).slice(1, -1) : token;
  });
}

/** Whether JSON carries it unchanged, as it does not a Date, a Map or `undefined`. */
function isPlainData(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value) && !Object.is(value, -0);
  if (typeof value !== 'object' || !value) return value === null || isString(value) || typeof value === 'boolean';
  return (Array.isArray(value) || isPlainObject(value)) && Object.values(value).every(isPlainData);
}

export const json: VariableType = {
  expected: 'JSON',
  takesQuotes: true,
  format: (value) => (isPlainData(value) ? JSON.stringify(value) : undefined),
  parse(text) {
    let value: unknown;
    try {
      value = JSON.parse(escapeLineEnds(text));
    } catch {
      // The engine's own error quotes the input.
      return refuse('JSON needs double quotes around names and strings, and no comma at the end.');
    }
    return hasUnsafeInteger(text) ? refuse('An integer in it is too large to hold exactly. Put it in quotes.') : value;
  },
};
