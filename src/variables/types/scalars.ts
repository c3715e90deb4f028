import { usageError } from '../../errors/objenv-error';
import { isText } from '../../objects/objects';
import { isRefusal, refuse, type VariableType } from './type';

// The common spellings are answered without a pattern, since compiling one costs more than reading 50 variables.

export function isFalseWord(text: string): boolean {
  return ['false', 'f', 'no', 'n', 'off', '0', 'disable', 'disabled'].includes(text.toLowerCase());
}

export const boolean: VariableType<boolean> = {
  expected: 'true or false',
  isScalar: true,
  parse: (text) =>
    ['true', 't', 'yes', 'y', 'on', '1', 'enable', 'enabled'].includes(text.toLowerCase()) ||
    (isFalseWord(text) ? false : refuse()),
};

/** Underscores count only between digits. */
function withoutUnderscores(text: string): string {
  return text.includes('_') ? text.replace(/(\d)_(?=\d)/g, '$1') : text;
}

function commaHint(text: string): string | false {
  return /\d,\d/.test(text) && 'Write a decimal point, not a comma, and no comma between thousands.';
}

export const integer: VariableType<number> = {
  expected: 'an integer',
  isScalar: true,
  parse(text) {
    if (`${+text | 0}` === text) return +text;
    const digits = withoutUnderscores(text);
    if (!/^[+-]?\d+$/.test(digits)) return refuse(commaHint(text));
    return Number.isSafeInteger(+digits) ? +digits || 0 : refuse('It is too large to hold exactly.');
  },
};

export const number: VariableType<number> = {
  expected: 'a number',
  isScalar: true,
  parse(text) {
    const digits = withoutUnderscores(text);
    return /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(digits) && Number.isFinite(+digits)
      ? +digits
      : refuse(commaHint(text));
  },
};

export const port: VariableType<number> = {
  expected: 'a port from 0 to 65535',
  isScalar: true,
  parse(text) {
    const value = integer.parse(text, undefined);
    if (!isRefusal(value) && value >= 0 && value < 65536) return value;
    return refuse(
      /^(?:tcp|udp):/.test(text) &&
        'Kubernetes injects this for a Service of that name. Set it yourself, or set enableServiceLinks: false.',
    );
  },
};

export function oneOf<Choice extends string>(choices: readonly Choice[]): VariableType<Choice> {
  if (!choices.length || !choices.every(isText))
    throw usageError("v.oneOf() takes texts, as in v.oneOf('smtp', 'file').");
  return {
    expected: `one of ${choices.join(', ')}`,
    isScalar: true,
    parse(text) {
      if (choices.includes(text as Choice)) return text as Choice;
      const alike = choices.filter((choice) => choice.toLowerCase() === text.toLowerCase());
      return alike.length === 1 ? alike[0]! : refuse();
    },
  };
}
