import { shown } from '../../../../project/locate';
import { isTypeScript } from '../../../codegen/style';
import { contains, rangeOf } from '../../../syntax/tree';
import { contestedNames, INLINED, writtenNames } from '../decide/unsettled-names';
import { REASONS } from '../reasons';
import type { Survey } from '../survey/survey';
import { decisiveStatement } from './certainty';
import type { Schema } from './find-schemas';

type Doubt = string | false | undefined;

function sentence(cause: string): string {
  return cause.replace(/^[A-Z]/, (letter) => letter.toLowerCase()).slice(0, -1);
}

function usesAppEnv({ files, values, schemas }: Survey): boolean {
  const named = files.flatMap(({ usages, writes }) => [...usages.map(({ read }) => read), ...writes]);
  const declared = schemas.flatMap(({ fields }) => fields.map(({ entry }) => entry));
  return [...values, ...named, ...declared].some(({ name }) => name === 'APP_ENV');
}

function ofItsFile({ file, place }: Schema, { roles, loading, style, schemas, usesClasses }: Survey): Doubt[] {
  const { source } = file;
  const reason = roles.obstacles.get(source) ?? loading.obstacles.get(source);
  const statement = decisiveStatement(place, file);
  const isEarly =
    loading.preludes.some(({ finished, waiting }) => finished.includes(source) && !waiting.includes(source)) ||
    (!!statement && statement.start! < (source.loader?.lastTurn ?? -Infinity));
  return [
    reason && sentence(REASONS[reason][0]),
    file.isTypeScript !== isTypeScript(style) && 'it is in another language than the classes',
    schemas.filter((other) => !roles.obstacles.has(other.file.source)).length > 1 &&
      'the app has several schemas, and each would hold for all of it',
    usesClasses && 'some code uses the classes already, and would have to meet the schema too',
    !statement && 'the app may start without it, or run it again',
    isEarly && !loading.isPreloaded && 'it runs before the .env files are loaded',
  ];
}

function ofItsNames({ fields }: Schema, survey: Survey): Doubt[] {
  const written = writtenNames(survey);
  const contested = contestedNames(survey);
  const hasVariants = fields.some(({ candidates: [first] }) => first?.development ?? first?.test);
  return [
    !fields.length && 'it has no fields',
    ...fields.flatMap(({ entry: { name }, candidates }) => [
      !candidates.length && `there is no translation for ${name}`,
      written.has(name) && `the app sets ${name} in process.env`,
      INLINED.test(name) && `a bundler may send ${name} to the browser`,
      survey.existing?.declared.includes(name) && `the classes declare ${name} already`,
      contested.has(name) && `the index file would take ${name} from another .env file`,
    ]),
    hasVariants &&
      (!!survey.existing || usesAppEnv(survey) || written.has('NODE_ENV')) &&
      'its defaults depend on NODE_ENV, and the classes may not',
  ];
}

/** Other code would now see a blank where the library had deleted the variable. */
function ofBlanks({ deletesBlanks, file, place }: Schema, { roles, values }: Survey): Doubt[] {
  const blank = new Set(values.filter(({ text, isGap }) => !text && !isGap).map(({ name }) => name));
  return (deletesBlanks ? roles.app.filter((source) => !roles.tools.has(source)) : []).flatMap((source) =>
    source.usages
      .filter(
        ({ read, start }) => blank.has(read.name!) && !(source === file.source && contains(rangeOf(place.node), start)),
      )
      .map(({ read }) => `it deletes a blank ${read.name} from process.env, where ${shown(source.path)} reads it`),
  );
}

/** What the project's other files say against carrying a schema over. */
export function doubtsInProject(schema: Schema, survey: Survey): string[] {
  return [...ofItsFile(schema, survey), ...ofItsNames(schema, survey), ...ofBlanks(schema, survey)].flatMap(
    (doubt) => doubt || [],
  );
}
