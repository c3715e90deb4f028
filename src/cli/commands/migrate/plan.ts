import { join } from 'node:path';
import { groupBy } from '../../../core/base/group-by';
import { usageError } from '../../../core/base/thrown';
import { findModule } from '../../../project/locate';
import { isTypeScript } from '../../codegen/style';
import type { PlannedFile } from '../../files/planned-files';
import { compilerOptions } from '../../files/tsconfig';
import { decide, type Decisions } from './decide/decide';
import { planTests, type TestPlan } from './decide/tests';
import { editSource, editTest } from './edit/edit-source';
import { planClasses } from './edit/plan-classes';
import { decideSchemas } from './schema/carry';
import type { Survey } from './survey/survey';
import { typeScriptMajor } from './survey/typings';

export interface Plan {
  readonly survey: Survey;
  readonly decisions: Decisions;
  readonly tests: TestPlan;
  readonly files: readonly PlannedFile[];
}

/** Refuses where the first import of the classes would be sure to stop the app or its build. */
function assertCanStart({ project, style, existing }: Survey): void {
  if (existing?.readsFiles) existing.assertReadsFiles();
  if (isTypeScript(style) && typeScriptMajor(project.root) < 5)
    throw usageError(
      "package.json has a TypeScript before 5, which cannot read this package's types. Upgrade it first.",
    );
  const { target = '', noEmit } = (isTypeScript(style) && compilerOptions(project.root)) || {};
  if (/^es[35]$/i.test(target) && !noEmit)
    throw usageError(
      `tsconfig.json has the target ${target}, whose classes cannot extend real ones. Raise it to es2015 or later.`,
    );
}

export async function planMigration(survey: Survey): Promise<Plan> {
  const { root, directory } = survey.project;
  const decisions = decide(survey, await decideSchemas(survey));
  const { carried } = decisions;
  const tests = planTests(survey, decisions);
  const reads = groupBy(
    decisions.variables.flatMap((variable) => variable.reads),
    ({ file }) => file,
  );
  if (!reads.size && !carried) return { survey, decisions, tests, files: [] };

  assertCanStart(survey);
  const index = findModule(directory, 'index') ?? join(directory, `index${survey.style.extension}`);
  const sources = survey.roles.app.flatMap((file) => {
    const rewrite = file === carried?.schema.file.source ? carried.rewrite : undefined;
    if (!reads.has(file) && !rewrite) return [];
    return editSource(file, { reads: reads.get(file) ?? [], rewrite }, index, survey);
  });
  const files = [
    ...planClasses(survey, decisions, tests.loaderCondition),
    ...sources,
    ...tests.following.map((file) => editTest(file, root)),
  ];
  return { survey, decisions, tests, files };
}
