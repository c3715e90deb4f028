import { refuse, type VariableType } from './type';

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
