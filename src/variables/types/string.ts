import type { VariableType } from '../spec';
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
