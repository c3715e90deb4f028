import { resolve } from 'node:path';
import { packageRoot, startFolder, type Project } from '../../../../project/locate';
import { chooseProject } from '../../../codegen/class-folder';
import { isSameCode } from '../../../codegen/prettier';
import {
  descriptionsIn,
  findSample,
  knownValues,
  secretsAmong,
  type KnownValue,
} from '../../../codegen/samples/known-values';
import { planIndex } from '../../../codegen/scaffold';
import { detectStyle, isTypeScript, type LanguageFlags, type Style } from '../../../codegen/style';
import { currentText } from '../../../files/planned-files';
import { findSideFiles, readTexts } from '../../../files/side-files';
import { listSourceFiles } from '../../../files/source-files';
import { parseEach, type Unparsed } from '../../../syntax/source-text';
import { isTypeScriptFile } from '../../../syntax/tree';
import { readSourceFile, type SourceFile } from '../reading/source-file';
import { environmentsIn, findSchemas, type Schema } from '../schema/find-schemas';
import { environmentNames } from './environment-names';
import { findExistingClasses, type ExistingClasses } from './existing-classes';
import { createGraph, type Graph } from './graph';
import { assertLanguage, languageOfReads } from './language';
import { findLoading, type Loading } from './loading';
import { placeClasses } from './place-classes';
import { findRoles, importTest, isInside, type Roles } from './roles';
import { checksNulls, typeFinder, type ProcessEnvType } from './typings';

export interface SurveyFlags extends LanguageFlags {
  readonly from?: string | undefined;
  readonly dir?: string | undefined;
}

/** Everything that is known of the project before anything is decided. */
export interface Survey {
  readonly project: Project;
  readonly style: Style;
  readonly existing: ExistingClasses | undefined;
  /** The index file is new, or one that init wrote and nothing uses yet. */
  readonly writesIndex: boolean;
  /** Some of the app's code has the classes' instance already. */
  readonly usesClasses: boolean;
  readonly files: readonly SourceFile[];
  readonly unparsed: readonly Unparsed[];
  readonly graph: Graph;
  readonly roles: Roles;
  readonly loading: Loading;
  readonly schemas: readonly Schema[];
  readonly descriptions: ReadonlyMap<string, string>;
  readonly values: readonly KnownValue[];
  readonly secrets: readonly string[];
  /** As the project spells them. */
  readonly environments: readonly string[];
  readonly checksNulls: boolean;
  typeOf(name: string): ProcessEnvType;
}

export async function surveyProject(flags: SurveyFlags): Promise<Survey> {
  const root = packageRoot();
  process.chdir(root);
  const side = findSideFiles(root);
  const sample = flags.from === undefined ? findSample(side.envFiles, root) : resolve(startFolder, flags.from);
  const values = knownValues(side, sample);
  const secrets = secretsAmong(values);

  const files: SourceFile[] = [];
  const paths = listSourceFiles([root], root, { includesTests: true, skippedFolder: undefined });
  const unparsed = parseEach(paths, (file) => files.push(readSourceFile(file)));
  const graph = createGraph(files, root);
  const usual = chooseProject(flags.dir);
  assertLanguage(usual, flags);
  const firstLook = findRoles(files, graph, usual, detectStyle(usual));
  const schemas = findSchemas(firstLook.app.filter((file) => firstLook.obstacles.get(file) !== 'other-package'));
  const language = flags.js || flags.ts ? flags : languageOfReads(firstLook, schemas, root);
  const project = placeClasses(root, files, flags.dir, language);
  const style = detectStyle(project, language);
  const roles = findRoles(files, graph, project, style);
  const canImport = importTest(project, style);
  const canRepeat = (file: SourceFile): boolean =>
    canImport(file) && (isTypeScript(style) || !isTypeScriptFile(file.path));
  const loading = findLoading({
    root,
    graph,
    roles,
    values,
    scripts: readTexts(side.deployment).join('\n'),
    canRepeat,
  });
  const found = await findExistingClasses(project);
  const classFiles = files.filter(({ path }) => isInside(project.directory, path));
  const importers = graph.above(classFiles);
  const usesClasses = [...roles.app, ...roles.tests].some((file) => importers.has(file) || file.mentionsObjenv);
  const index = planIndex(project, style);
  // The cascade would stand in for the app's loader, and is no exact match for any. Formats 4 to 6 have options here.
  const withoutInitOptions = currentText(index.path)?.replace(
    /, \{ envFiles: ['"]app['"](?:, strictName: true)? \}/,
    '',
  );
  const replacesIndex = !usesClasses && !!loading.main && isSameCode(withoutInitOptions, index.content);
  return {
    project,
    style,
    existing: found && replacesIndex ? { ...found, readsFiles: false } : found,
    writesIndex: !found || replacesIndex,
    usesClasses,
    files,
    unparsed,
    graph,
    roles,
    loading,
    schemas,
    descriptions: descriptionsIn(sample, secrets),
    values,
    secrets,
    environments: environmentNames(project, style, files, values, schemas.flatMap(environmentsIn)),
    checksNulls: checksNulls(root),
    typeOf: typeFinder([...readTexts(side.typings), ...files.map(({ text }) => text)]),
  };
}
