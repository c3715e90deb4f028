import { isInRecipe } from '../reading/loader-recipe';
import type { SourceFile } from '../reading/source-file';
import type { Usage } from '../reading/usage';
import type { Reason } from '../reasons';
import type { CarriedSchema } from '../schema/carry';
import { isInside } from '../survey/roles';
import type { Survey } from '../survey/survey';
import { isRequired, strangerTest } from './required';
import { contestedNames, INLINED, writtenNames } from './unsettled-names';

const SET_BY_NEXT = /^(?:NEXT_(?:RUNTIME|PHASE)$|__NEXT_)/;

/** Makes the test of whether a file has run without variables that the classes require. */
function uncheckedTest(survey: Survey, carried: CarriedSchema | undefined): (file: SourceFile) => boolean {
  const { existing, usesClasses, files, project } = survey;
  if (carried?.fields.some(({ specs }) => specs.some(isRequired)))
    return strangerTest(survey, [carried.schema.file.source]);
  if (!usesClasses || !existing?.declared.flatMap(existing.specsOf).some(isRequired)) return () => false;
  return strangerTest(
    survey,
    files.filter(({ path, mentionsObjenv }) => isInside(project.directory, path) || mentionsObjenv),
  );
}

/** Makes the test of whether something outside a read's own syntax keeps it where it is. */
export function obstacleFinder(
  survey: Survey,
  carried: CarriedSchema | undefined,
): (file: SourceFile, usage: Usage) => Reason | undefined {
  const written = writtenNames(survey);
  const contested = contestedNames(survey);
  const isUnchecked = uncheckedTest(survey, carried);
  return (file, { read, start }) => {
    const name = read.name!;
    const ofFile = survey.roles.obstacles.get(file) ?? survey.loading.obstacles.get(file);
    if (ofFile) return ofFile;
    if (INLINED.test(name)) return 'browser';
    if (written.has(name) || SET_BY_NEXT.test(name)) return 'written';
    if (isInRecipe(file.loader?.recipe, start)) return 'loader-option';
    if (contested.has(name)) return 'other-file';
    return isUnchecked(file) ? 'required' : undefined;
  };
}
