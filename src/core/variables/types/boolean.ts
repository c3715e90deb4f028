import { refuse, type VariableType } from '../spec';

const TRUE_WORDS = ['true', 't', 'yes', 'y', 'on', '1', 'enable', 'enabled'];
const FALSE_WORDS = ['false', 'f', 'no', 'n', 'off', '0', 'disable', 'disabled'];

export const boolean: VariableType<boolean> = {
  expected: 'true or false',
  gives: 'a boolean',
  isScalar: true,
  parse(text) {
    const word = text.toLowerCase();
    if (TRUE_WORDS.includes(word)) return true;
    return FALSE_WORDS.includes(word) ? false : refuse();
  },
};
