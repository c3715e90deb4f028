import { isFailed } from '../../../../core/variables/evaluate';
import type { Spec } from '../../../../core/variables/spec';
import { dependsOn } from '../../../../project/locate';
import type { SourceFile } from '../reading/source-file';
import type { Survey } from '../survey/survey';
import { outcomeOf } from './proof';

const MOCKED = /\.(?:mock|doMock|unstable_mockModule)\(\s*['"](.*?)['"]/g;

export function isRequired(spec: Spec | undefined): boolean {
  return !!spec && isFailed(outcomeOf(spec, undefined));
}

/**
 * Makes the test of whether a file may run without the files that check the variables, as in a script or a unit test.
 * If it imported the classes, it would stop there.
 */
export function strangerTest(
  { graph, files, project }: Survey,
  checkers: readonly SourceFile[],
): (file: SourceFile) => boolean {
  // Its routes import nothing in common, but run in one process.
  if (dependsOn(project.root, 'next')) return () => false;
  const checked = graph.above(checkers);
  const mocksChecker = (file: SourceFile): boolean =>
    [...file.text.matchAll(MOCKED)].some(([, specifier]) => checked.has(graph.resolve(file, specifier!)!));
  const entries = files.filter((file) => !graph.importersOf(file).length && (!checked.has(file) || mocksChecker(file)));
  const unchecked = graph.below(entries);
  return (file) => unchecked.has(file) && !checked.has(file);
}
