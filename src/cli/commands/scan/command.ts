import type { Command } from 'commander';
import { usageError } from '../../../core/base/thrown';
import { COULD_NOT_RUN } from '../../app/each-app';
import { defineCommand, exitingWith, SELECTION } from '../../terminal/define-command';
import { paint, plural, print, printJson, printWarning } from '../../terminal/print';
import { reportOn, type Report, type ScanFlags } from './report';

const MEANT =
  "If a value is only for a local service and is meant to be in git, make it that variable's example() or a local default().";

/** Why a search that found nothing shows nothing. */
function whyEmpty({ class: name, files, variables, errors }: Report): string | undefined {
  if (!variables.length && !errors.length)
    return `${name} has no secret here to look for, so nothing was searched. Name another environment with -e.`;
  return files || errors.length ? undefined : 'There is no file to search.';
}

function printReport(report: Report): void {
  const { leaks, unsearched, errors, files, variables } = report;
  for (const { file, reason } of unsearched) printWarning(`${file} was not searched, since ${reason}.`);
  const gaps = [...errors, whyEmpty(report) ?? []].flat();
  for (const gap of gaps) printWarning(gap);
  for (const { file, line, variable } of leaks) print(`${file}:${line}  ${variable}`);
  if (leaks.length)
    print(
      `\n${plural(leaks.length, 'place')} with a secret. Take it out, and rotate it if it has been pushed or served.\n${MEANT}`,
    );
  else if (!gaps.length)
    print(
      `${paint('green', 'ok')} ${plural(files, 'file')} searched for ${plural(variables.length, 'secret')} of ${report.class}${unsearched.length ? `, and ${unsearched.length} not searched` : ''}.`,
    );
}

async function scan(paths: readonly string[], flags: ScanFlags): Promise<number> {
  if (flags.staged && paths.length) throw usageError('Name paths or pass --staged, not both.');
  const report = await reportOn(paths, flags);
  const isEmpty = !!whyEmpty(report);
  if (flags.json) printJson({ ok: !report.leaks.length && !report.errors.length && !isEmpty, ...report });
  else printReport(report);
  if (report.leaks.length) return 1;
  // A hook must let through a commit that only deletes, and one from a laptop that holds no secret.
  return report.errors.length || (isEmpty && !flags.staged) ? COULD_NOT_RUN : 0;
}

export function addScan(parent: Command): void {
  defineCommand(parent, {
    usage: 'scan [paths...]',
    description: "find this environment's secrets in tracked files, or under the paths",
    sharedFlags: [...SELECTION, 'dir', 'groups', 'stores', 'json'],
    examples: ['objenv scan --staged', 'objenv scan -e production dist'],
  })
    .option('--staged', 'search the files that are staged for a commit')
    .action(exitingWith(scan));
}
