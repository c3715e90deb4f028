import { paint, print, printJson } from '../../../terminal/print';
import { markdownTable } from '../../../terminal/table';
import { SECTIONS } from './change';
import type { ChangeReport } from './compare';

export type Format = 'table' | 'markdown' | 'json';

const NOT_COMPARED = 'Not compared';
const LIMIT = 'Changes inside imported modules and packages, and values outside git, are not compared.';

function sectionsOf({ changes, notCompared }: ChangeReport): [title: string, rows: string[][]][] {
  const sections = Object.entries(SECTIONS).map(([section, title]): [string, string[][]] => [
    title,
    changes
      .filter((row) => row.section === section)
      .map(({ label, detail, environments }) => [label, detail, environments.join(', ')]),
  ]);
  const modules = notCompared.map(({ file, settings }) => [
    file,
    'this imported module has changed',
    settings.length ? `used by ${settings.join(', ')}` : 'imported by a class',
  ]);
  return [...sections, [NOT_COMPARED, modules] as [string, string[][]]].filter(([, rows]) => rows.length);
}

function asText([title, rows]: [string, string[][]]): string {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]!.length));
  const [labels, details] = [width(0), width(1)];
  // A line that a terminal would break is clearer with its environments below it.
  const fits = labels + details + width(2) + 8 <= (process.stdout.columns || 120);
  const lines = rows.map(([label = '', detail = '', where = '']) =>
    fits
      ? `  ${label.padEnd(labels)}   ${detail.padEnd(details)}   ${where}`
      : `  ${label}   ${detail}\n    ${paint('dim', where)}`,
  );
  return [paint('bold', title), ...lines].join('\n');
}

function asMarkdown([title, rows]: [string, string[][]]): string {
  const header = title === NOT_COMPARED ? ['File', 'Change', 'Use'] : ['Name', 'Change', 'Environments'];
  return `### ${title}\n\n${markdownTable(
    header,
    rows.map((row) => row.map((text) => ({ text }))),
  )}`;
}

export function printChanges(report: ChangeReport, format: Format): number {
  const { base, changes, notCompared } = report;
  const sections = sectionsOf(report).map(format === 'markdown' ? asMarkdown : asText);
  if (format === 'json') printJson({ base, changes: changes.map(({ label: _, ...row }) => row), notCompared });
  else if (sections.length) print([...sections, paint('dim', LIMIT)].join('\n\n'));
  else print(`No change to any environment since ${base.revision} (${base.commit.slice(0, 7)}).`);
  return 0;
}
