import { time } from './time';
import { isRefusal, refuse, type VariableType } from './type';

// Longer text is no date, and the bound keeps the patterns quick.
const MAX_LENGTH = 80;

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
