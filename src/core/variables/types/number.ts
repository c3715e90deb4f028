import { isRefusal, refuse, suggestType, type VariableType } from '../spec';
import { Variable } from '../variable';
import { boolean } from './boolean';
import { duration } from './duration';
import { losesDigits } from './exact-number';

/** Helm writes an integer of a million or more as `1.048576e+06`. Gives its digits, or any other string as it is. */
export function fromHelmNumber(text: string): string {
  if (!text.includes('e+')) return text;
  const [, first, fraction = '', exponent] = /^(-?[1-9])(?:\.(\d+))?e\+(\d\d)$/.exec(text) ?? [];
  const isWhole = Number(exponent) >= Math.max(6, fraction.length);
  return isWhole ? first + fraction.padEnd(Number(exponent), '0') : text;
}

/** Each prefix is 1,024 times the one before. */
const PREFIXES = ['', 'k', 'm', 'g', 't', 'p'];

export const bytes: VariableType<number> = {
  expected: 'a size such as 1024 or 100mb',
  gives: 'a number',
  isScalar: true,
  parse(text) {
    const [, amount, prefix = ''] = /^(\d+(?:\.\d+)?|\.\d+) ?(?:([kmgtp])i?)?b?$/i.exec(fromHelmNumber(text)) ?? [];
    if (!amount) return refuse('Write a number, with a decimal point if any, and a unit: b, kb, mb, gb, tb or pb.');
    const size = Number(amount) * 1024 ** PREFIXES.indexOf(prefix.toLowerCase());
    if (!prefix && !Number.isInteger(size)) return refuse('A fraction needs a unit, as in 1.5mb.');
    return size <= Number.MAX_SAFE_INTEGER ? Math.floor(size) : refuse('It is too large to hold exactly.');
  },
};

/** Underscores count only between digits. */
function withoutUnderscores(text: string): string {
  return text.includes('_') ? text.replace(/(\d)_(?=\d)/g, '$1') : text;
}

function hintFor(text: string): string | undefined {
  if (/\d,\d/.test(text)) return 'Write a decimal point, not a comma, and no comma between thousands.';
  return suggestType(text, { 'v.bytes()': bytes, 'v.duration()': duration, 'v.boolean()': boolean });
}

export const number: VariableType<number> = {
  expected: 'a number',
  gives: 'a number',
  isScalar: true,
  parse(text) {
    const digits = withoutUnderscores(text);
    const isDecimal = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(digits);
    if (!isDecimal) return refuse(hintFor(text));
    return losesDigits(digits) ? refuse('It cannot be held exactly. For an id, use v.string().') : Number(digits);
  },
};

export const integer: VariableType<number> = {
  expected: 'an integer',
  gives: 'a number',
  isScalar: true,
  parse(text) {
    const digits = fromHelmNumber(withoutUnderscores(text));
    if (!/^[+-]?\d+$/.test(digits)) return refuse(suggestType(text, { 'v.number()': number }) ?? hintFor(text));
    const value = Number(digits);
    if (!Number.isSafeInteger(value)) return refuse('It is too large to hold exactly.');
    return Object.is(value, -0) ? 0 : value;
  },
};

export interface PortOptions {
  /** Also takes a Windows named pipe, which is what Azure App Service sets `PORT` to. */
  readonly pipe?: boolean;
}

function isNamedPipe(text: string): boolean {
  return /^\\\\[.?]\\pipe\\./i.test(text);
}

function portHint(text: string): string | undefined {
  if (isNamedPipe(text)) return 'It is a named pipe. v.port({ pipe: true }) would take it.';
  if (/^(?:tcp|udp):/.test(text))
    return 'Kubernetes injects this for a Service of that name. Set it yourself, or set enableServiceLinks: false.';
  return undefined;
}

export function port({ pipe }: PortOptions): VariableType<number | string> {
  return {
    expected: pipe ? 'a port from 0 to 65535, or a named pipe' : 'a port from 0 to 65535',
    gives: 'a number',
    isScalar: true,
    parse(text) {
      if (pipe && isNamedPipe(text)) return text;
      const value = integer.parse(text);
      return !isRefusal(value) && value >= 0 && value <= 65535 ? value : refuse(portHint(text));
    },
  };
}

export interface DeclarePort {
  (options?: { readonly pipe?: false }): Variable<number>;
  (options: PortOptions): Variable<number | string>;
  // This overload is last, so that ReturnType<typeof v.port> is that of a plain port.
  (): Variable<number>;
}
