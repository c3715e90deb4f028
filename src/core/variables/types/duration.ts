import { refuse, type VariableType } from '../spec';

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

/** ISO 8601's `P1DT2H` as `1D2H`. Its years and months have no fixed length, so they are left to be refused. */
function fromIso(text: string): string {
  const [, days = '', time = ''] = /^P((?:[\d.]+[WD])*)(?:T((?:[\d.]+[HMS])+))?$/i.exec(text) ?? [];
  return (days + time).toLowerCase() || text;
}

function millisecondsIn(text: string): number | undefined {
  let total = 0;
  const rest = text.replace(/(\d+(?:\.\d+)?|\.\d+) *([a-z]+) */giy, (_, amount: string, unit: string) => {
    total += Number(amount) * (UNITS.find(([spelling]) => spelling.test(unit))?.[1] ?? NaN);
    return '';
  });
  // The total is rounded to the nanosecond, or 1.1h would end in .0000000005.
  return rest || Number.isNaN(total) ? undefined : Number(total.toFixed(6));
}

function hintFor(text: string): string {
  if (/^P[^T]*[YM]/i.test(text)) return 'Months and years have no fixed length. Write days, as in P30D.';
  const advice = 'Write a number, with a decimal point if any, and a unit: ms, s, m, h, d or w.';
  return /^\d+$/.test(text) ? `${advice} v.integer() would take it as it is.` : advice;
}

export const duration: VariableType<number> = {
  expected: 'a duration such as 30s or 1h30m',
  gives: 'a number',
  isScalar: true,
  format: (value) => (typeof value === 'number' ? `${value}ms` : value),
  parse(text) {
    if (text === '0') return 0;
    if (!text || text.length > MAX_LENGTH) return refuse();
    const total = millisecondsIn(fromIso(text));
    if (total === undefined) return refuse(hintFor(text));
    return total > Number.MAX_SAFE_INTEGER ? refuse('It is too large to hold exactly.') : total;
  },
};
