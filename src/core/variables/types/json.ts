import { hasJsonNumber, isTooDeep, TOO_DEEP } from '../../base/json';
import { isPlainObject, isString } from '../../base/objects';
import { refuse, type VariableType } from '../spec';
import { losesDigits } from './exact-number';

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
    if (isTooDeep(text)) return refuse(`It ${TOO_DEEP}.`);
    let value: unknown;
    try {
      value = JSON.parse(escapeLineEnds(text));
    } catch {
      // The engine's own error quotes the input.
      return refuse('JSON needs double quotes around names and strings, and no comma at the end.');
    }
    return hasJsonNumber(text, losesDigits)
      ? refuse('A number in it is too large to hold exactly. Put it in quotes.')
      : value;
  },
};
