import { refuse } from '../refusal';
import type { VariableType } from '../spec';

// Longer text is no duration, and the bound keeps the patterns quick.
const MAX_LENGTH = 80;

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(?:ms|msecs?|milliseconds?)$/i, 1],
  [/^(?:s|secs?|seconds?)$/i, 1e3],
  // A capital M may mean months.
  [/^m$/, 6e4],
  [/^(?:mins?|minutes?)$/i, 6e4],
  [/^(?:h|hrs?|hours?)$/i, 36e5],
  [/^(?:d|days?)$/i, 864e5],
  [/^(?:w|weeks?)$/i, 6048e5],
];

export const duration: VariableType<number> = {
  expected: 'a duration such as 30s or 1h30m',
  isScalar: true,
  format: (value) => (typeof value === 'number' ? `${value}ms` : value),
  parse(text) {
    if (text === '0') return 0;
    if (!text || text.length > MAX_LENGTH) return refuse();
    let total = 0;
    const rest = text.replace(/(\d+(?:\.\d+)?|\.\d+) *([a-z]+) */giy, (_, amount: string, unit: string) => {
      total += +amount * (UNITS.find(([spelling]) => spelling.test(unit))?.[1] ?? NaN);
      return '';
    });
    // Rounded to the nanosecond, or 1.1h would end in .0000000005.
    return rest || Number.isNaN(total)
      ? refuse('Write a number, with a decimal point if any, and a unit: ms, s, m, h, d or w.')
      : +total.toFixed(6);
  },
};
