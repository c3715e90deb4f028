import { refuse } from '../refusal';
import type { VariableType } from '../spec';

function hasUnsafeInteger(text: string): boolean {
  if (!/\d{16}/.test(text)) return false;
  const withoutStrings = text.replace(/\\./g, '').replace(/"[^"]*"/g, '');
  const numbers = withoutStrings.match(/[\d.eE+-]+/g) ?? [];
  return numbers.some((number) => /^-?\d+$/.test(number) && !Number.isSafeInteger(Number(number)));
}

export const json: VariableType = {
  expected: 'JSON',
  takesQuotes: true,
  format: (value) => JSON.stringify(value),
  parse(text) {
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch {
      // The engine's own error quotes the input.
      return refuse('JSON needs double quotes around names and texts, and no comma at the end.');
    }
    return hasUnsafeInteger(text) ? refuse('An integer in it is too large to hold exactly. Put it in quotes.') : value;
  },
};
