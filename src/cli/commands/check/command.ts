import { Option, type Command } from 'commander';
import { usageError } from '../../../core/base/thrown';
import { entriesOf } from '../../../core/classes/registry';
import { COULD_NOT_RUN, inEachApp } from '../../app/each-app';
import { enterRunnableProject } from '../../app/loading/compiled';
import { loadApp } from '../../app/loading/load-app';
import { catalogClasses } from '../../app/members';
import { inspectDeployment } from '../../deployments/deployment';
import { valuesOfFlags } from '../../deployments/values';
import { importReader } from '../../syntax/static-imports';
import { defineCommand, exitingWith, SELECTION } from '../../terminal/define-command';
import { paint, print, printJson } from '../../terminal/print';
import { allClassProblems, unregisteredClasses } from './class-problems';
import { judgeListed } from './listed';
import { findingLines, listedJson, listedLines, successText, verdictJson } from './output';
import { addDiagnostics, emptyVerdict, isOk, judgeStart, type CheckFlags } from './verdict';
import { allFindings } from './warnings';

async function check(flags: CheckFlags): Promise<number> {
  if (flags.container !== undefined && !flags.from) throw usageError('--container goes with --from.');
  const app = await loadApp(flags, enterRunnableProject(flags.dir));
  const catalog = catalogClasses(app);
  const inspection = { app, catalog, importsOf: importReader(app.root) };
  const verdict = emptyVerdict();
  addDiagnostics(verdict, unregisteredClasses(app, catalog));
  const values = flags.from && (await valuesOfFlags(flags.from, flags.container));
  const listed = flags.all ? await judgeListed(inspection, flags) : undefined;
  addDiagnostics(
    verdict,
    listed ? [...allClassProblems(app, catalog), ...listed.diagnostics] : (values?.diagnostics ?? []),
  );
  if (!listed) await judgeStart(inspection, flags, verdict, values && (() => inspectDeployment(app, flags, values)));
  addDiagnostics(
    verdict,
    allFindings({ ...inspection, resolution: verdict.resolution, deployment: verdict.deployment }),
  );

  const [deployments, notes] = [listed?.verdicts ?? [], (values ?? listed)?.notes];
  const isUnreadable = deployments.some(({ unreadable }) => unreadable);
  const ok = !isUnreadable && [verdict, ...deployments].every((one) => isOk(one, flags));
  if (flags.json) {
    printJson({
      ok,
      ...verdictJson(verdict),
      ...(flags.connect && { connected: verdict.connected ?? [] }),
      ...((values ?? notes?.length) && { notes }),
      ...(deployments.length && { deployments: deployments.map((one) => listedJson(one, flags)) }),
    });
  } else {
    for (const line of [...findingLines(verdict, flags), ...deployments.flatMap((one) => listedLines(one, flags))])
      print(line);
    if (!flags.quiet) for (const note of notes ?? []) print(`${paint('dim', 'note')} ${note}`);
    const success = (): string =>
      listed ? `All ${entriesOf(app.index).length} classes are sound.` : successText(verdict);
    if (ok && !flags.quiet) print(`${paint('green', 'ok')} ${success()}`);
  }
  if (isUnreadable) return COULD_NOT_RUN;
  return ok ? 0 : 1;
}

export function addCheck(parent: Command): void {
  defineCommand(parent, {
    usage: 'check',
    description: 'say whether an environment would start',
    sharedFlags: [...SELECTION, 'dir', 'groups', 'stores', 'from', 'container', 'json'],
    examples: [
      'objenv check',
      'objenv check --all',
      'heroku config --json | objenv check -e production --from -',
      'docker compose config | objenv check --from - --container app',
      'helm template . | objenv check --from -',
    ],
  })
    .addOption(
      new Option('--all', 'check every class and listed deployment, with no variables').conflicts([
        ...SELECTION,
        'groups',
        'from',
      ]),
    )
    .addOption(new Option('--connect', 'also build the resources, and run their checks').conflicts(['all', 'from']))
    .option('--quiet', 'print only what fails the check')
    .option('--strict', 'fail on warnings too')
    .action(
      exitingWith((flags: CheckFlags) =>
        flags.dir === undefined
          ? inEachApp(() => check(flags), { json: flags.json, needsOne: !!flags.from })
          : check(flags),
      ),
    );
}
