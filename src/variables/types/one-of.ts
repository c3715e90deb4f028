import { usageError } from '../../errors/thrown';
import { isText } from '../../objects/objects';
import { refuse } from '../refusal';
import type { VariableType } from '../spec';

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
