import { join } from 'node:path';
import { findModule } from '../../project/locate';
import type { PlannedFile } from '../generate/files';
import { decide, groupBy, type Decisions } from './decide/decide';
import { planTests, type TestPlan } from './decide/tests';
import { editSource, editTest } from './edit/edit-source';
import { planClasses } from './edit/plan-classes';
import type { Survey } from './survey/survey';

export interface Plan {
  readonly survey: Survey;
  readonly decisions: Decisions;
  readonly tests: TestPlan;
  readonly files: readonly PlannedFile[];
}

export function planMigration(survey: Survey): Plan {
  const { root, directory } = survey.project;
  const decisions = decide(survey);
  const tests = planTests(survey, decisions);
  const reads = groupBy(
    decisions.variables.flatMap((variable) => variable.reads),
    ({ file }) => file,
  );
  const settings = groupBy(decisions.settings, ({ file }) => file);
  if (!reads.size && !settings.size) return { survey, decisions, tests, files: [] };

  const index = findModule(directory, 'index') ?? join(directory, `index${survey.style.extension}`);
  const sources = survey.roles.app
    .filter((file) => reads.has(file) || settings.has(file))
    .map((file) =>
      editSource(file, { reads: reads.get(file) ?? [], settings: settings.get(file) ?? [] }, index, survey),
    );
  const files = [
    ...planClasses(survey, decisions, tests.loaderCondition),
    ...sources,
    ...tests.following.map((file) => editTest(file, root)),
  ];
  return { survey, decisions, tests, files };
}
