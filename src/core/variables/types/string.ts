import { isString } from '../../base/objects';
import { usageError } from '../../base/thrown';
import { refuse, type VariableType } from '../spec';
import { boolean } from './boolean';

export const string: VariableType<string> = {
  expected: 'text',
  isText: true,
  keepsSpaces: true,
  parse: (text) => text,
};

export const stringOrFalse: VariableType<string | false> = {
  ...string,
  expected: 'text or false',
  parse: (text) => (boolean.parse(text.trim()) === false ? false : text),
};

export const hex: VariableType<string> = {
  expected: 'hexadecimal digits',
  isText: true,
  parse: (text) => (/^[\da-f]+$/i.test(text) ? text : refuse()),
};

export const uuid: VariableType<string> = {
  expected: 'a UUID',
  isText: true,
  parse: (text) => (/^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text) ? text : refuse()),
};

export function oneOf<Choice extends string>(choices: readonly Choice[]): VariableType<Choice> {
  if (!choices.length || !choices.every(isString))
    throw usageError("v.oneOf() takes strings, as in v.oneOf('smtp', 'file').");
  return {
    expected: `one of ${choices.join(', ')}`,
    gives: 'a string',
    choices,
    isScalar: true,
    parse(text) {
      if (choices.includes(text as Choice)) return text as Choice;
      const [alike, conflict] = choices.filter((choice) => choice.toLowerCase() === text.toLowerCase());
      return alike !== undefined && conflict === undefined ? alike : refuse();
    },
  };
}
