import { isString } from '../../base/objects';
import type { Disk } from '../../base/platform/interfaces';
import { convert, textOf } from '../convert';
import { isRefusal, refuse, type Spec, type VariableType } from '../spec';

export function union(members: readonly Spec[]): VariableType {
  function parse(text: string, disk?: Disk): unknown {
    for (const member of members) {
      const value = convert(member, text, disk);
      if (!isRefusal(value)) return value;
    }
    return refuse();
  }

  return {
    expected: members.map(({ type }) => type.expected).join(', or '),
    isScalar: members.every(({ type }) => type.isScalar),
    keepsSpaces: true,
    parse,
    format(value) {
      const texts = members.map((member) => textOf(member, value));
      const isValue = (parsed: unknown): boolean =>
        typeof parsed === typeof value && JSON.stringify(parsed) === JSON.stringify(value);
      const exact = texts.find((text) => isString(text) && isValue(parse(text)));
      if (exact !== undefined) return exact;
      // A member has a string for it, but an earlier member would read that as something else.
      const isShadowed = members.some(
        (member, index) => isString(texts[index]) && isValue(convert(member, texts[index])),
      );
      return texts.every(isString) && (isString(value) || !isShadowed) ? texts[0] : undefined;
    },
  };
}
