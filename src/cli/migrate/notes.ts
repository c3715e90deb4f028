import { dependsOn, shown } from '../../project/locate';
import { isProblem } from '../../variables/evaluate';
import { isTypeScript } from '../generate/style';
import { compilerOptions } from '../project/tsconfig';
import { outcomeOf } from './decide/proof';
import type { Plan } from './plan';
import type { SourceFile } from './scan/scan-file';
import { isSample, type KnownValue } from './survey/known-values';
import type { Survey } from './survey/survey';

/** Something that the user should know before they rely on the result. */
export interface Note {
  readonly code: keyof typeof NOTES | 'other-loader';
  readonly message: string;
}

const FILES_NAMED = 3;

function loaderPlace({ path, loader }: SourceFile): string {
  return loader ? `${shown(path)}:${loader.line}` : shown(path);
}

function someFiles(files: readonly SourceFile[]): string {
  const more = files.length > FILES_NAMED ? ` and ${files.length - FILES_NAMED} more` : '';
  return (
    files
      .slice(0, FILES_NAMED)
      .map(({ path }) => shown(path))
      .join(', ') + more
  );
}

function ownValues({ values }: Survey): KnownValue[] {
  return values.filter(({ file }) => file && !isSample(file));
}

function install({ survey }: Plan): string | undefined {
  if (dependsOn(survey.project.root, 'objectified-environments')) return undefined;
  return 'The app now needs objectified-environments when it runs. Add it to the dependencies.';
}

function environments({ decisions }: Plan): string {
  const unknown =
    'A NODE_ENV or APP_ENV with no class is now an error. If a deployment uses a name that this project does not mention, run "objenv generate environment NAME".';
  return decisions.settings.length
    ? `${unknown} The new settings follow the class, so APP_ENV now beats NODE_ENV for them.`
    : unknown;
}

/** The declarations that were there before, and that the app will now be held to. */
function classes({ survey }: Plan): string | undefined {
  const { existing, usesClasses } = survey;
  if (!existing || usesClasses) return undefined;
  const mayStop = existing.declared.filter((name) => {
    const inputs = [undefined, ...ownValues(survey).flatMap((value) => (value.name === name ? value.text : []))];
    return existing.specsOf(name).some((spec) => spec && inputs.some((input) => isProblem(outcomeOf(spec, input))));
  });
  if (!mayStop.length) return undefined;
  return `The app now starts only if the declarations that you had are met. These are required, or refuse a value in your .env files: ${mayStop.join(', ')}.`;
}

function compiler({ survey: { project, style } }: Plan): string | undefined {
  const options = isTypeScript(style) ? compilerOptions(project.root) : undefined;
  if (options?.isolatedDeclarations)
    return 'isolatedDeclarations does not allow a class to extend withVariables(…). Turn it off, or compile the classes apart.';
  if (!options || options.target || options.noEmit) return undefined;
  return 'tsconfig.json has no target. Before TypeScript 6 that means ES5, whose classes cannot extend real ones. Set one.';
}

function loader({ survey: { loading, writesIndex } }: Plan): string | undefined {
  if (!loading.main || !writesIndex) return undefined;
  return `The index file repeats the loader at ${loaderPlace(loading.main)}, and reads no other file. Change the two together.`;
}

function noLoader({ survey, decisions }: Plan): string | undefined {
  const { main, isPreloaded } = survey.loading;
  if (main || isPreloaded || !survey.writesIndex) return undefined;
  const value = ownValues(survey).find(({ name }) => decisions.variables.some((moved) => moved.name === name));
  if (!value) return undefined;
  return `${shown(value.file!)} sets ${value.name}, but no loader was found, so the index file reads no .env file. If the app loads it in another way, do that at the top of the index file.`;
}

function preloaded({ survey: { loading, writesIndex, project } }: Plan): string | undefined {
  if (!loading.isPreloaded || !writesIndex || (loading.main && !dependsOn(project.root, 'next'))) return undefined;
  return 'A script or framework loads .env files before the app starts, and "objenv check" does not see that. Name them, as in "objenv check -e development --from .env".';
}

function entries({ survey: { graph, roles, loading, writesIndex }, decisions }: Plan): string | undefined {
  if (!loading.main || loading.isPreloaded || !writesIndex) return undefined;
  const reachMoved = graph.above(decisions.variables.flatMap(({ reads }) => reads.map(({ file }) => file)));
  const reachLoader = graph.above(roles.app.filter((file) => file.loader));
  const unloaded = roles.app.filter(
    (file) => !graph.importersOf(file).length && reachMoved.has(file) && !reachLoader.has(file),
  );
  return unloaded.length
    ? `If ${someFiles(unloaded)} is run by itself, it now gets the values of the .env files too.`
    : undefined;
}

function tests({ survey, tests: { withoutLoader, loaderCondition } }: Plan): string | undefined {
  if (!withoutLoader.length || !survey.writesIndex) return undefined;
  const effect = loaderCondition ? `loads them only if ${loaderCondition}` : 'now loads them there too';
  return `${someFiles(withoutLoader)} never loaded the app's .env files. The index file ${effect}.`;
}

/** By their code in the JSON report. Each gives its message, if it applies. */
const NOTES = { install, environments, classes, compiler, loader, 'no-loader': noLoader, preloaded, entries, tests };

export function notesOf(plan: Plan): Note[] {
  const strangers = plan.survey.loading.strangers.map((file): Note => {
    return {
      code: 'other-loader',
      message: `${loaderPlace(file)} fills process.env in a way that the index file cannot repeat.`,
    };
  });
  if (!plan.files.length) return strangers;
  const others = Object.entries(NOTES).flatMap(([code, messageFor]) => {
    const message = messageFor(plan);
    return message ? [{ code: code as Note['code'], message }] : [];
  });
  return [...strangers, ...others];
}
