import { isRefusal, refuse, type VariableType } from './type';

// Longer text is no date or duration, and the bound keeps the patterns quick.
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

export interface TimeOfDay {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
}

export const time: VariableType<TimeOfDay> = {
  expected: 'a time such as 14:30 or 2:30pm',
  isScalar: true,
  format: ({ hour, minute, second }) => [hour, minute, second].map((part) => `${part}`.padStart(2, '0')).join(':'),
  parse(text) {
    const [, hours, minutes, seconds, half] =
      /^(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)?\s?(?:([ap])\.?m\.?)?$/i.exec(text) ?? [];
    if (!hours || (half ? +hours < 1 || +hours > 12 : !minutes || +hours > 23)) return refuse();
    return {
      hour: half ? (+hours % 12) + (/p/i.test(half) ? 12 : 0) : +hours,
      minute: +(minutes ?? 0),
      second: +(seconds ?? 0),
    };
  },
};

function monthNumber(name: string): number {
  const months = 'january february march april may june july august september october november december'.split(' ');
  return months.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

/** The year, month and day that a text starts with, and what follows them. */
function splitDate(text: string): [number, number, number, string] | undefined {
  let match = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(.*)$/.exec(text);
  if (match) return [+match[1]!, +match[3]!, +match[4]!, match[5]!];
  match =
    /^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?(?:([a-z]{3,})\.? (\d\d?)(?:st|nd|rd|th)?|(\d\d?)(?:st|nd|rd|th)?[ -]([a-z]{3,})\.?),?[ -](\d{4})(.*)$/i.exec(
      text,
    );
  return match ? [+match[5]!, monthNumber(match[1] ?? match[4]!), +(match[2] ?? match[3]!), match[6]!] : undefined;
}

// Not `Date.parse`, which guesses, rolls 30 February over and depends on the machine's time zone.
export const date: VariableType<Date> = {
  expected: 'a date such as 2030-01-31',
  isScalar: true,
  format: (value) => value.toJSON?.() ?? `${value}`,
  parse(text) {
    const parts = text.length <= MAX_LENGTH && splitDate(text);
    if (!parts)
      return refuse(
        /^\d\d?[-/.]\d\d?[-/.]\d/.test(text) &&
          'The order of day and month is ambiguous. Write the year first: YYYY-MM-DD.',
      );
    const [year, month, day, rest] = parts;
    const match =
      /^(?:(?:T|,? (?:at )?)(.+?)(?:(?<=:\d\d:\d\d)(\.\d+))? ?(?:Z|UTC|GMT)?(?:([+-])([01]\d):?([0-5]\d)?)?)?$/i.exec(
        rest,
      );
    const clock = match ? time.parse(match[1] ?? '0:00', undefined) : refuse();
    const result = new Date(0);
    result.setUTCFullYear(year, month - 1, day);
    if (!match || isRefusal(clock) || result.getUTCMonth() !== month - 1)
      return refuse('There is no such day or time.');
    const [, , fraction = 0, sign, offsetHours = 0, offsetMinutes = 0] = match;
    const offset = (sign === '-' ? -1 : 1) * (+offsetHours * 60 + +offsetMinutes);
    result.setUTCHours(clock.hour, clock.minute - offset, clock.second, Math.round(+fraction * 1000));
    return result;
  },
};
