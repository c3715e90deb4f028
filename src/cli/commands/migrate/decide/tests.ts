import { dependsOn } from '../../../../project/locate';
import { isInRecipe } from '../reading/loader-recipe';
import type { SourceFile } from '../reading/source-file';
import { usesImport } from '../survey/roles';
import type { Survey } from '../survey/survey';
import type { Decisions } from './decide';

export interface TestPlan {
  /** Tests that get followProcessEnv(). */
  readonly following: readonly SourceFile[];
  /** Tests of moved code that never ran the app's loader. */
  readonly withoutLoader: readonly SourceFile[];
  /** For their sake, the index file runs its loader only on this condition. */
  readonly loaderCondition: string | undefined;
}

/** Whether a file's new `require` can wait until its own loader has run. */
export function importsAfterLoader(file: SourceFile, root: string): boolean {
  const { loader, usages } = file;
  if (!loader || loader.turn < 0 || usesImport(file, root)) return false;
  return usages.every(
    ({ start, shape }) => shape.kind === 'fixed' || start >= loader.end || isInRecipe(loader.recipe, start),
  );
}

/** Whether each entry file runs its own loader before anything imports the index file. */
function loadsFirst({ loading, project }: Survey, edited: ReadonlySet<SourceFile>): boolean {
  function waits(file: SourceFile): boolean {
    if (file.loader)
      return file.loader.turn < 0
        ? file.loader.end <= (file.head.importsEnd ?? 0)
        : importsAfterLoader(file, project.root);
    // The new import goes after the opening ones, so those must include the one that leads to the loader.
    return file.imports.every(({ turn }) => turn < (file.head.importsEnd ?? 0));
  }
  return (
    loading.preludes.length > 0 &&
    loading.preludes.every(
      ({ finished, waiting }) =>
        !finished.some((file) => edited.has(file)) && waiting.every((file) => !edited.has(file) || waits(file)),
    )
  );
}

/** How the index file can tell that no test is running. A variable reaches child processes too, and a global does not. */
function outsideTests({ project, roles }: Survey): { code: string; isInherited: boolean } {
  const usesNodeTest = roles.tests.some(({ imports }) => imports.some(({ specifier }) => specifier === 'node:test'));
  if (usesNodeTest) return { code: '!process.env.NODE_TEST_CONTEXT', isInherited: true };
  return dependsOn(project.root, 'jest', 'mocha', 'jasmine')
    ? { code: "!('describe' in globalThis)", isInherited: false }
    : { code: "process.env.NODE_ENV !== 'test'", isInherited: true };
}

export function planTests(survey: Survey, { variables, carried }: Decisions): TestPlan {
  const { graph, roles, loading, writesIndex, project } = survey;
  // A schema's file took its values once, as it loaded, so tests need not follow for its sake alone.
  const names = new Set(variables.map(({ name }) => name));
  const edited = new Set(variables.flatMap(({ reads }) => reads).map(({ file }) => file));
  if (carried) edited.add(carried.schema.file.source);
  const tests = roles.tests.filter((file) => !roles.tools.has(file) && (names.size || carried));
  if (carried && names.size) for (const { entry } of carried.fields) names.add(entry.name);
  const reachMoved = graph.above(edited);
  const reachLoader = graph.above(roles.app.filter(({ loader }) => loader));
  const withoutLoader = loading.main ? tests.filter((file) => reachMoved.has(file) && !reachLoader.has(file)) : [];
  const someLoad = tests.some((file) => reachLoader.has(file));
  const condition = outsideTests(survey);
  const maySkip = loadsFirst(survey, edited) || (!someLoad && !condition.isInherited);
  const skipsLoader = writesIndex && withoutLoader.length > 0 && maySkip;
  // With one process for all, one test may bind before another loads the files.
  const mayBindEarly = skipsLoader && someLoad && dependsOn(project.root, 'mocha', 'jasmine');

  const changesValues = (file: SourceFile): boolean =>
    !!file.loader ||
    file.writes.some(({ name }) => name === undefined || names.has(name)) ||
    (mayBindEarly && (usesImport(file, project.root) ? reachMoved : reachLoader).has(file));
  const canFollow = (file: SourceFile): boolean =>
    !file.text.includes('followProcessEnv') &&
    file.encoding !== 'other' &&
    roles.obstacles.get(file) !== 'other-package';
  return {
    following: tests.filter((file) => names.size && changesValues(file) && canFollow(file)),
    withoutLoader,
    loaderCondition: skipsLoader ? condition.code : undefined,
  };
}
