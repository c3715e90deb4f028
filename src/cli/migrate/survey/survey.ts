import { join, resolve } from 'node:path';
import { existsSync } from 'node:fs';
import {
  DEFAULT_DIRECTORY,
  packageRoot,
  portablePath,
  projectAt,
  startFolder,
  type Project,
} from '../../../project/locate';
import { listSourceFiles } from '../../extract/source-files';
import { parseEach, type Unparsed } from '../../extract/source-text';
import { chooseProject } from '../../generate/class-folder';
import { detectStyle, isTypeScript, type Style } from '../../generate/style';
import { scanFile, type SourceFile } from '../scan/scan-file';
import { environmentNames } from './environment-names';
import { findExistingClasses, type ExistingClasses } from './existing-classes';
import { createGraph, type Graph } from './graph';
import { findSample, secretsAmong, valuesInDeployment, valuesInEnvFile, type KnownValue } from './known-values';
import { findLoading, type Loading } from './loading';
import { findRoles, importTest, type Roles } from './roles';
import { findSideFiles, readTexts } from './side-files';
import { findRetyped } from './typings';

export interface SurveyFlags {
  readonly from?: string | undefined;
  readonly dir?: string | undefined;
}

/** Everything that is known of the project before anything is decided. */
export interface Survey {
  readonly project: Project;
  readonly style: Style;
  readonly existing: ExistingClasses | undefined;
  readonly files: readonly SourceFile[];
  readonly unparsed: readonly Unparsed[];
  readonly graph: Graph;
  readonly roles: Roles;
  readonly loading: Loading;
  readonly sample: string | undefined;
  readonly values: readonly KnownValue[];
  readonly secrets: readonly string[];
  /** As the project spells them. */
  readonly environments: readonly string[];
  isRetyped(name: string): boolean;
}

/** In a project with no src/, beside the code: a new top folder would move tsc's output, and miss a Docker COPY. */
function projectFor(root: string, files: readonly SourceFile[], dir: string | undefined): Project {
  const project = chooseProject(dir);
  const isDefault = dir === undefined && !projectAt(root) && project.directory === join(root, DEFAULT_DIRECTORY);
  if (!isDefault || existsSync(join(root, 'src'))) return project;
  const home = ['lib', 'server', 'source'].find((folder) => {
    const readers = files.filter(({ usages }) => usages.length).map(({ path }) => portablePath(root, path));
    return readers.some((path) => path.startsWith(`${folder}/`));
  });
  return home ? { root, directory: join(root, home, 'environments') } : project;
}

export async function surveyProject(flags: SurveyFlags): Promise<Survey> {
  const root = packageRoot();
  process.chdir(root);
  const side = findSideFiles(root);
  const sample = flags.from === undefined ? findSample(side.envFiles, root) : resolve(startFolder, flags.from);
  const deployment = readTexts(side.deployment);
  const values = [
    ...[...new Set([...(sample ? [sample] : []), ...side.envFiles])].flatMap(valuesInEnvFile),
    ...deployment.flatMap(valuesInDeployment),
  ];

  const files: SourceFile[] = [];
  const paths = listSourceFiles([root], root, { includesTests: true, skippedFolder: undefined });
  const unparsed = parseEach(paths, (file) => files.push(scanFile(file)));
  const project = projectFor(root, files, flags.dir);
  const style = detectStyle(project);
  const graph = createGraph(files, root);
  const roles = findRoles(files, graph, project, style);
  const canImport = importTest(project, style);
  const canRepeat = (file: SourceFile): boolean =>
    canImport(file) && (isTypeScript(style) || !/\.[cm]?tsx?$/.test(file.path));
  return {
    project,
    style,
    existing: await findExistingClasses(project),
    files,
    unparsed,
    graph,
    roles,
    loading: findLoading({ root, graph, roles, values, scripts: deployment.join('\n'), canRepeat }),
    sample,
    values,
    secrets: secretsAmong(values),
    environments: environmentNames(project, style, files, values),
    isRetyped: findRetyped([...readTexts(side.typings), ...files.map(({ text }) => text)]),
  };
}
