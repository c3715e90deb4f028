import { isString } from '../../base/objects';
import { isRefusal, refuse, type Refusal, type VariableType } from '../spec';

/** What `v.time()` gives. The hour is from 0 to 23. */
export interface TimeOfDay {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
}

const CLOCK = /^(\d\d?)(?::([0-5]\d)(?::([0-5]\d))?)?\s?(?:([ap])\.?m\.?)?$/i;

/** `half` is the a or p of a 12-hour time. */
function hourOfDay(hour: number, half: string | undefined): number | undefined {
  if (!half) return hour <= 23 ? hour : undefined;
  if (hour < 1 || hour > 12) return undefined;
  return (hour % 12) + (half.toLowerCase() === 'p' ? 12 : 0);
}

export const time: VariableType<TimeOfDay> = {
  expected: 'a time such as 14:30 or 2:30pm',
  gives: 'a time',
  isScalar: true,
  format: (value) =>
    isString(value)
      ? value
      : [value.hour, value.minute, value.second].map((part) => `${part}`.padStart(2, '0')).join(':'),
  parse(text) {
    const [, hours, minutes, seconds, half] = CLOCK.exec(text) ?? [];
    const hour = hourOfDay(Number(hours), half);
    // A bare number is no time.
    if (hour === undefined || !(minutes || half)) return refuse();
    return { hour, minute: Number(minutes ?? 0), second: Number(seconds ?? 0) };
  },
};

// Longer text is no date, and the bound keeps the patterns quick.
const MAX_LENGTH = 80;
const WEEKDAYS = ['sun', 'mon', 'tue', 'wed', 'thu', 'fri', 'sat'];
const MONTHS = 'january february march april may june july august september october november december';

interface Day {
  readonly year: number;
  readonly month: number;
  readonly day: number;
  /** What follows the day. */
  readonly rest: string;
}

function yearFirst(text: string): Day | undefined {
  const [, year, , month, day, rest = ''] = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)(.*)$/.exec(text) ?? [];
  return year ? { year: Number(year), month: Number(month), day: Number(day), rest } : undefined;
}

/** Reads a day and a month before a year, if their order is plain: one number is over 12, or the two are equal. */
function yearLast(text: string): Day | undefined {
  const [, left, , right, year, rest = ''] = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})(.*)$/.exec(text) ?? [];
  if (!year) return undefined;
  const month = Math.min(Number(left), Number(right));
  const day = Math.max(Number(left), Number(right));
  return day > 12 || day === month ? { year: Number(year), month, day, rest } : undefined;
}

function withMonthName(text: string): Day | undefined {
  const withoutWeekday = text.replace(/^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i, '');
  const match =
    /^(?<month>[a-z]{3,})\.? (?<day>\d\d?)(?:st|nd|rd|th)?,?[ -](?<year>\d{4})(?<rest>.*)$/i.exec(withoutWeekday) ??
    /^(?<day>\d\d?)(?:st|nd|rd|th)?[ -](?<month>[a-z]{3,})\.?,?[ -](?<year>\d{4})(?<rest>.*)$/i.exec(withoutWeekday);
  if (!match) return undefined;
  const { year, month = '', day, rest = '' } = match.groups ?? {};
  const index = MONTHS.split(' ').findIndex((name) => name.startsWith(month.toLowerCase()));
  return { year: Number(year), month: index + 1, day: Number(day), rest };
}

const NO_SUCH_DATE = 'There is no such day or time.';

/** The milliseconds from midnight UTC that a time with an optional offset stands for. */
function sinceMidnight(text: string): number | Refusal {
  if (!text) return 0;
  const match =
    /^(?:T|,? (?:at )?)(.+?)(?:(?<=:\d\d:\d\d)\.(\d+))? ?(?:Z|(?:UTC|GMT)?(?:([+-])([01]\d):?([0-5]\d)?)?)$/i.exec(
      text,
    );
  const [, clockText = '', fraction = '', sign, hours = 0, minutes = 0] = match ?? [];
  const clock = time.parse(clockText);
  if (isRefusal(clock)) return refuse(NO_SUCH_DATE);
  const [start, offset] = [clock.hour * 60 + clock.minute, Number(hours) * 60 + Number(minutes)];
  const mayBeRange = /^,? (?:at )?\d\d?:\d\d ?-\d\d(?::\d\d)?$/.test(text) && offset > start;
  if (mayBeRange || offset > (sign === '-' ? 12 : 14) * 60)
    return refuse(
      'Its end may be a range of hours or an offset from UTC. Write one moment, as in 2030-01-31T09:00-05:00.',
    );
  // Digits past the millisecond are dropped, since rounding up could reach the next day.
  return (
    ((start - (sign === '-' ? -offset : offset)) * 60 + clock.second) * 1000 +
    Number(fraction.padEnd(3, '0').slice(0, 3))
  );
}

function hasOtherWeekday(text: string, day: Date): boolean {
  const written = WEEKDAYS.indexOf(text.slice(0, 3).toLowerCase());
  return written >= 0 && written !== day.getUTCDay();
}

// Not `Date.parse`, which guesses, rolls 30 February over and depends on the machine's time zone.
export const date: VariableType<Date> = {
  expected: 'a date such as 2030-01-31',
  gives: 'a date',
  isScalar: true,
  format: (value) => value.toJSON?.() ?? `${value}`,
  parse(text) {
    if (text.length > MAX_LENGTH) return refuse();
    const found = yearFirst(text) ?? yearLast(text) ?? withMonthName(text);
    if (!found) {
      const isDayAndMonth = /^\d\d?[-/.]\d\d?[-/.]\d/.test(text);
      return refuse(
        isDayAndMonth ? 'The order of day and month is ambiguous. Write the year first: YYYY-MM-DD.' : undefined,
      );
    }
    const midnight = new Date(0);
    midnight.setUTCFullYear(found.year, found.month - 1, found.day);
    if (midnight.getUTCMonth() !== found.month - 1) return refuse(NO_SUCH_DATE);
    if (hasOtherWeekday(text, midnight)) return refuse('That date falls on another day of the week.');
    const clock = sinceMidnight(found.rest);
    return isRefusal(clock) ? clock : new Date(midnight.getTime() + clock);
  },
};
