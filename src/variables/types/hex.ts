import { refuse } from '../refusal';
import type { VariableType } from '../spec';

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
