import { isString } from '../../../../core/base/objects';
import { paint, print, printError, printJson } from '../../../terminal/print';
import { markdownTable, markdownText } from '../../../terminal/table';
import type { Format } from '../flags';
import { SECTIONS } from './change';
import type { Differences } from './compare';

export interface Report extends Differences {
  readonly base: { readonly revision: string; readonly commit: string };
}

export interface AppReport {
  readonly name: string;
  /** A string says why there is none. */
  readonly report: Report | string;
}

type Section = [title: string, rows: string[][]];

const SCOPE =
  'Compared: the classes, the files that they import or name, the committed .env files and the listed deployments. Not compared: installed packages, values outside git, and the values of Kubernetes Secrets.';

function sectionsOf({ changes, notCompared }: Report): Section[] {
  const sections = Object.entries(SECTIONS).map(([section, title]): Section => [
    title,
    changes
      .filter((row) => row.section === section)
      .map(({ label, detail, environments }) => [label, detail, environments.join(', ')]),
  ]);
  const files = notCompared.map(({ file, settings, environments }) => [
    file,
    settings.length ? `differs; used by ${settings.join(', ')}` : 'differs in a way that no row explains',
    environments.join(', '),
  ]);
  return [...sections, ['May have changed', files] satisfies Section].filter(([, rows]) => rows.length);
}

function asText([title, rows]: Section): string {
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

function asMarkdown([title, rows]: Section): string {
  const cells = rows.map((row) => row.map((text) => ({ text })));
  return `### ${title}\n\n${markdownTable(['Name', 'Change', 'Environments'], cells)}`;
}

function asJson(report: Report): object {
  return { ...report, changes: report.changes.map(({ label: _, ...row }) => row) };
}

export function printReport(report: Report, format: Format): void {
  if (format === 'json') return printJson(asJson(report));
  const { base, environments } = report;
  const sections = sectionsOf(report).map(format === 'markdown' ? asMarkdown : asText);
  const noChange = `No change to ${environments.join(', ')} since ${base.revision} (${base.commit.slice(0, 7)}).`;
  print([...(sections.length ? sections : [noChange]), paint('dim', SCOPE)].join('\n\n'));
}

export function printWorkspace(apps: readonly AppReport[], format: Format): void {
  if (format === 'json') {
    const packages = apps.map(({ name, report }) => ({
      package: name,
      ...(isString(report) ? { ok: false, error: report } : asJson(report)),
    }));
    return printJson({ ok: !apps.some(({ report }) => isString(report)), packages });
  }
  apps.forEach(({ name, report }, index) => {
    print(`${index ? '\n' : ''}${format === 'markdown' ? `## ${markdownText(name)}\n` : paint('bold', name)}`);
    if (!isString(report)) return printReport(report, format);
    // A job's summary gets only stdout, and must not seem whole.
    print('It could not be compared.');
    printError(`${paint('red', 'error')} ${report}`);
  });
}
