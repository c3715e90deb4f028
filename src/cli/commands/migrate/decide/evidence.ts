import { groupBy } from '../../../../core/base/group-by';
import type { Evidence } from '../../../codegen/samples/guess-declaration';
import { textsOf } from '../../../codegen/samples/known-values';
import type { SourceFile } from '../reading/source-file';
import type { Survey } from '../survey/survey';

export interface ProjectEvidence extends Evidence {
  /** With secret(), NAME_FILE would start to mean something. */
  readonly hasFileTwin: boolean;
}

/** The texts that a test gives a variable. One that is known only at run time may be any. */
function assignedTexts({ writes, text }: SourceFile, name: string): string[] {
  const own = writes.filter((write) => write.name === name).map(({ value }) => value);
  const isOpen =
    own.some(({ kind }) => kind === 'unknown') || (writes.some((write) => !write.name) && text.includes(name));
  const possible = isOpen ? ['any text', ...(/''|""/.test(text) ? [''] : [])] : [];
  return [...own.flatMap((value) => (value.kind === 'text' ? value.text : [])), ...possible];
}

export function evidenceFinder({ values, descriptions, roles, files }: Survey): (name: string) => ProjectEvidence {
  const valuesByName = groupBy(values, ({ name }) => name);
  const writers = [...roles.tests, ...roles.tools].filter(({ writes }) => writes.length);
  const readNames = new Set(files.flatMap(({ usages }) => usages.map(({ read }) => read.name)));
  return (name) => {
    const assigned = writers.flatMap((file) => assignedTexts(file, name));
    return {
      name,
      values: [...new Set([...textsOf(valuesByName.get(name) ?? []), ...assigned])],
      description: descriptions.get(name),
      hasFileTwin: valuesByName.has(`${name}_FILE`) || readNames.has(`${name}_FILE`),
    };
  };
}
