import { isText } from '../../objects/objects';
import { convert, textOf } from '../convert';
import { isRefusal, refuse } from '../refusal';
import type { Spec, VariableType } from '../spec';

export function union(members: readonly Spec[]): VariableType {
  return {
    expected: members.map(({ type }) => type.expected).join(', or '),
    isScalar: members.every(({ type }) => type.isScalar),
    keepsSpaces: true,
    format(value) {
      const texts = members.map((member) => textOf(member, value));
      const readsBack = (text: string | undefined, index: number): boolean =>
        text !== undefined && JSON.stringify(convert(members[index]!, text)) === JSON.stringify(value);
      return texts.find(readsBack) ?? (texts.every(isText) ? texts[0] : undefined);
    },
    parse(text, disk) {
      for (const member of members) {
        const value = convert(member, text, disk);
        if (!isRefusal(value)) return value;
      }
      return refuse();
    },
  };
}
