import { existsSync } from 'node:fs';
import { Option, type Command } from 'commander';
import { packageRoot } from '../../../project/locate';
import { loadApp } from '../../app/loading/load-app';
import { markAsCheckout } from '../../codegen/checkout-mark';
import { formatted } from '../../codegen/prettier';
import { adviseAtRoot, refuseSharedPackage } from '../../codegen/workspace-advice';
import { typedCommand } from '../../files/package-manager';
import type { PlannedFile } from '../../files/planned-files';
import { defineCommand, exitingWith } from '../../terminal/define-command';
import { print, printJson } from '../../terminal/print';
import { diffLines } from './diff';
import { planMigration } from './plan';
import { reportOf } from './report';
import { reportLines } from './report-text';
import { assertRestorable } from './restorable';
import { surveyProject, type SurveyFlags } from './survey/survey';
import { LOAD_ONLY, writePlan } from './write';

interface MigrateFlags extends SurveyFlags {
  readonly write?: boolean;
  readonly allowDirty?: boolean;
  readonly json?: boolean;
  readonly verbose?: boolean;
  readonly loadOnly?: boolean;
}

/** The user's own files keep their layout. */
async function withNewOnesFormatted(files: readonly PlannedFile[]): Promise<PlannedFile[]> {
  const created = files.filter(({ path }) => !existsSync(path));
  return [...(await formatted(created)), ...files.filter((file) => !created.includes(file))];
}

async function migrate(flags: MigrateFlags): Promise<number> {
  if (flags.loadOnly) return loadApp({}).then(() => 0);
  if (flags.dir === undefined) {
    if (await adviseAtRoot('migrate', !!flags.json)) return 0;
    await refuseSharedPackage(packageRoot());
  }
  const plan = await planMigration(await surveyProject(flags));
  const { root } = plan.survey.project;
  if (flags.write && !flags.allowDirty) assertRestorable(plan.files, root);
  const report = reportOf(plan, !!flags.write);
  const diff = flags.json ? [] : diffLines(plan);
  if (flags.write) writePlan({ ...plan, files: await withNewOnesFormatted(plan.files) });
  const mark = plan.files.length ? markAsCheckout(plan.survey.project, { dryRun: !flags.write }) : undefined;
  if (flags.json) printJson(report);
  else
    print(
      [
        ...diff,
        ...(diff.length ? [''] : []),
        ...(mark ? [mark, ''] : []),
        ...reportLines(report, typedCommand(root), !!flags.verbose),
      ].join('\n'),
    );
  return 0;
}

export function addMigrate(parent: Command): void {
  defineCommand(parent, {
    usage: 'migrate',
    description: "move an app's process.env reads, or its schema, into the classes",
    sharedFlags: ['json'],
    examples: ['objenv migrate', 'objenv migrate --write', 'objenv migrate --from env.sample --write'],
  })
    .option('--write', 'apply the changes; without it they are only shown')
    .option('--from <file>', 'the sample .env file (default: .env.example or the like)')
    .option('--dir <folder>', 'where new classes go (default: as for init)')
    .option('--allow-dirty', 'edit files that git could not restore')
    .option('--js', 'write JavaScript classes (default: the language of the code with the reads)')
    .addOption(new Option('--ts', 'write TypeScript classes').conflicts('js'))
    .option('--verbose', 'list every place that is left')
    .addOption(new Option(LOAD_ONLY).hideHelp())
    .action(exitingWith(migrate));
}
