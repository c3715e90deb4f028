import { dirname } from 'node:path';
import { isString } from '../../../core/base/objects';
import { pointsAtThisMachine } from '../../../core/checks/deployed';
import { isFailed } from '../../../core/variables/evaluate';
import { dependsOn, shown } from '../../../project/locate';
import { remainingLines } from '../../codegen/framework-lines';
import { isSample, type KnownValue } from '../../codegen/samples/known-values';
import { isTypeScript } from '../../codegen/style';
import { compilerOptions } from '../../files/tsconfig';
import { outcomeOf } from './decide/proof';
import type { Plan } from './plan';
import type { SourceFile } from './reading/source-file';
import { hasDevelopmentDefaults } from './schema/additions';
import { keepsLoader } from './survey/loading';
import { isInside } from './survey/roles';
import type { Survey } from './survey/survey';
import { absentPackage } from './write';

/** Something that the user should know before they rely on the result. */
export interface Note {
  readonly code: keyof typeof NOTES | 'other-loader' | 'library';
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

function newFolder({ survey: { project, files } }: Plan): string | undefined {
  const parent = dirname(project.directory);
  if (parent !== project.root && files.some(({ path }) => isInside(parent, path))) return undefined;
  return `The app now needs ${shown(project.directory)} when it runs. Add that folder wherever its files are listed, as in a Dockerfile's COPY or the "files" of package.json.`;
}

function secretFallback({ decisions: { variables, carried } }: Plan): string | undefined {
  const isFilled = (value: unknown): boolean => !!value && typeof value !== 'boolean';
  const inReads = variables.flatMap(({ name, declaration, reads }) => {
    const read = reads.find(({ variable }) =>
      variable.conversions.some(({ formula }) => isFilled(formula.evaluate(undefined))),
    );
    if (!declaration?.isSecret || !read) return [];
    const fate = read.conversion ? 'is now its default()' : 'stays in the code, where no check sees it';
    return `${name}: the fallback at ${shown(read.file.path)}:${read.usage.read.line} ${fate}.`;
  });
  const inSchema = (carried?.fields ?? [])
    .filter(
      ({ entry, variants, whenUnset }) => variants.base.endsWith('.secret()') && isFilled(whenUnset?.[entry.name]),
    )
    .map(({ entry }) => `${entry.name}: its schema has a default.`);
  if (!inReads.length && !inSchema.length) return undefined;
  const advice =
    'Anyone who has the code knows these values. Set real ones in each deployment, which does not start on a default.';
  return [...inReads, ...inSchema, advice].join('\n');
}

function environments(): string {
  return 'A NODE_ENV or APP_ENV with no class is now an error. If a deployment uses a name that this project does not mention, run "objenv generate environment NAME".';
}

/** The declarations that were there before, and that the app will now be held to. */
function classes({ survey }: Plan): string | undefined {
  const { existing, usesClasses } = survey;
  if (!existing || usesClasses) return undefined;
  const mayStop = existing.declared.filter((name) => {
    const inputs = [undefined, ...ownValues(survey).flatMap((value) => (value.name === name ? value.text : []))];
    return existing.specsOf(name).some((spec) => spec && inputs.some((input) => isFailed(outcomeOf(spec, input))));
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
  const moved = [...decisions.variables, ...(decisions.carried?.fields.map(({ entry }) => entry) ?? [])];
  const value = ownValues(survey).find(({ name }) => moved.some((variable) => variable.name === name));
  if (!value) return undefined;
  return `${shown(value.file!)} sets ${value.name}, but no loader was found, so the index file reads no .env file. If the app loads it in another way, do that at the top of the index file.`;
}

function preloaded({ survey: { loading, writesIndex, project } }: Plan): string | undefined {
  if (!loading.isPreloaded || !writesIndex || (loading.main && !dependsOn(project.root, 'next'))) return undefined;
  return 'A script or framework loads .env files before the app starts, and "objenv check" does not see that. Name them, as in "objenv check -e development --from .env".';
}

function entries({ survey: { graph, roles, loading, writesIndex }, decisions }: Plan): string | undefined {
  if (!loading.main || loading.isPreloaded || !writesIndex) return undefined;
  const reachMoved = graph.above([
    ...decisions.variables.flatMap(({ reads }) => reads.map(({ file }) => file)),
    ...(decisions.carried ? [decisions.carried.schema.file.source] : []),
  ]);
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

function schema({ decisions: { carried } }: Plan): string | undefined {
  if (!carried) return undefined;
  const { file, deletesBlanks } = carried.schema;
  return [
    `The classes now report a missing or invalid variable, before the code in ${shown(file.source.path)} runs.`,
    carried.rewrite.keepsSchema &&
      'The schema stays there too, since it is exported or has another use. Change the two together.',
    deletesBlanks && 'Blank variables are no longer deleted from process.env.',
    hasDevelopmentDefaults(carried) &&
      'With no NODE_ENV the index file chooses Production, since devDefault did not apply then.',
  ]
    .filter(Boolean)
    .join(' ');
}

function required({ decisions }: Plan): string | undefined {
  const names = decisions.variables.filter(({ looksRequired }) => looksRequired).map(({ name }) => name);
  if (!names.length) return undefined;
  return `These look required. Remove their optional() to have that checked at start-up: ${names.join(', ')}.`;
}

function isolation({ survey }: Plan): string | undefined {
  if (survey.existing?.isolated.length)
    return `These classes are isolated, so unlike the app before, they take no value from .env or .env.local: ${survey.existing.isolated.join(', ')}. Run "objenv check -e test" and "objenv check -e production" to see what they lack.`;
  if (survey.existing || !keepsLoader(survey.loading)) return undefined;
  return `To keep a laptop's .env out of production and tests, remove the app's own loader, envFiles: false in the index file, and "static isolated = false" in AppEnvironment. See node_modules/objectified-environments/docs/migrating.md#dropping-the-loader.`;
}

/** What a deployment must have before it starts with the new classes. */
function deployments({ survey, decisions: { variables, carried } }: Plan): string {
  const declared = variables.flatMap(({ name, declaration }) => (declaration ? { name, ...declaration } : []));
  const inSchema = (carried?.fields ?? []).map(({ entry: { name }, variants, whenUnset }) => {
    return { name, isSecret: variants.base.endsWith('.secret()'), fallback: whenUnset?.[name] };
  });
  const isIsolated = survey.existing ? survey.existing.isolated.length > 0 : !keepsLoader(survey.loading);
  const needed = [...declared, ...inSchema].filter(
    ({ isSecret, fallback }) =>
      isString(fallback) && fallback && (isSecret || (isIsolated && pointsAtThisMachine(fallback))),
  );
  const values = needed.length ? `, and its own value for ${needed.map(({ name }) => name).join(', ')}` : '';
  const forLoader = keepsLoader(survey.loading)
    ? ' A loader that picks its file by NODE_ENV still needs that one.'
    : '';
  return `Each deployment needs APP_ENV or NODE_ENV${values}.${forLoader} It does not start with a placeholder secret or a damaged value. Try its values first: objenv check -e production --from live.env`;
}

function framework({ survey: { project, style } }: Plan): string | undefined {
  return remainingLines(project, style);
}

function unloaded(plan: Plan): string | undefined {
  const name = absentPackage(plan);
  return (
    name &&
    `The classes cannot be loaded as a test, since ${name} is not installed. Install it, and run "objenv check".`
  );
}

/** Libraries whose configuration is moved by hand, with their sections of the manual. */
const BY_HAND = { convict: 'convict', config: 'node-config', 'env-var': 'env-var' };

function libraries({ survey: { roles, project } }: Plan): Note[] {
  return Object.entries(BY_HAND).flatMap(([module, name]) => {
    const users = roles.app.filter(({ imports }) => imports.some(({ specifier }) => specifier === module));
    if (!users.length || !dependsOn(project.root, module)) return [];
    const message = `${name} is used in ${someFiles(users)}, and is moved by hand. See node_modules/objectified-environments/docs/migrating.md#${name}.`;
    return { code: 'library', message };
  });
}

/** By their code in the JSON report. Each gives its message, if it applies. */
const NOTES = {
  'secret-fallback': secretFallback,
  install,
  'new-folder': newFolder,
  unloaded,
  schema,
  environments,
  classes,
  compiler,
  loader,
  'no-loader': noLoader,
  preloaded,
  entries,
  tests,
  framework,
  required,
  deployments,
  isolation,
};

export function notesOf(plan: Plan): Note[] {
  const strangers = plan.survey.loading.strangers.map((file): Note => {
    return {
      code: 'other-loader',
      message: `${loaderPlace(file)} fills process.env in a way that the index file cannot repeat.`,
    };
  });
  if (!plan.files.length) return [...strangers, ...libraries(plan)];
  const others = Object.entries(NOTES).flatMap(([code, messageFor]) => {
    const message = messageFor(plan);
    return message ? [{ code: code as Note['code'], message }] : [];
  });
  return [...strangers, ...libraries(plan), ...others];
}
