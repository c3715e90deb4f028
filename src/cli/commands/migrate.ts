import type { Command } from 'commander';
import { defineCommand, exitingWith } from '../define-command';
import { writeAllOrNone } from '../generate/files';
import { diffLines } from '../migrate/diff';
import { planMigration } from '../migrate/plan';
import { reportOf } from '../migrate/report';
import { reportLines } from '../migrate/report-text';
import { assertRestorable } from '../migrate/restorable';
import { surveyProject, type SurveyFlags } from '../migrate/survey/survey';
import { print, printJson } from '../output/terminal';
import { typedCommand } from '../project/package-manager';

interface MigrateFlags extends SurveyFlags {
  readonly write?: boolean;
  readonly allowDirty?: boolean;
  readonly json?: boolean;
}

async function migrate(flags: MigrateFlags): Promise<number> {
  const plan = planMigration(await surveyProject(flags));
  if (flags.write && !flags.allowDirty) assertRestorable(plan.files, plan.survey.project.root);
  const report = reportOf(plan, !!flags.write);
  const diff = flags.json ? [] : diffLines(plan);
  if (flags.write) writeAllOrNone(plan.files);
  if (flags.json) printJson(report);
  else
    print(
      [...diff, ...(diff.length ? [''] : []), ...reportLines(report, typedCommand(plan.survey.project.root))].join(
        '\n',
      ),
    );
  return 0;
}

export function addMigrate(parent: Command): void {
  defineCommand(parent, {
    usage: 'migrate',
    description: "move an app's process.env reads into the classes",
    sharedFlags: ['json'],
    examples: ['objenv migrate', 'objenv migrate --write', 'objenv migrate --from env.sample --write'],
  })
    .option('--write', 'apply the changes; without it they are only shown')
    .option('--from <file>', 'the sample .env file (default: .env.example or the like)')
    .option('--dir <folder>', 'where new classes go (default: src/environments)')
    .option('--allow-dirty', 'edit files that git could not restore')
    .action(exitingWith(migrate));
}
