import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ancestors, DEFAULT_DIRECTORY, portablePath, projectAt, type Project } from '../../../../project/locate';
import { chooseProject } from '../../../codegen/class-folder';
import type { LanguageFlags } from '../../../codegen/style';
import { isTestPath } from '../../../files/source-files';
import { compilerOptions } from '../../../files/tsconfig';
import type { SourceFile } from '../reading/source-file';
import { isInside } from './roles';

/** Without a rootDir, tsc lays its output out from the deepest folder that holds all the sources. */
function inferredRoot(root: string, files: readonly SourceFile[]): string | undefined {
  const { outDir, rootDir, noEmit, composite } = compilerOptions(root) ?? {};
  if (rootDir || noEmit || !(outDir || composite)) return undefined;
  const sources = files
    .map(({ path }) => path)
    .filter((path) => /(?<!\.config)\.[cm]?tsx?$/.test(path) && !isTestPath(portablePath(root, path)));
  const folders = sources[0] ? ancestors(dirname(sources[0])) : [];
  return folders.find((folder) => isInside(root, folder) && sources.every((path) => isInside(folder, path)));
}

/** In a project with no src/, a new top folder would miss a Docker COPY. */
function folderWithReads(root: string, files: readonly SourceFile[]): string | undefined {
  if (existsSync(join(root, 'src'))) return undefined;
  const readers = files.filter(({ usages }) => usages.length);
  return ['lib', 'server', 'source']
    .map((name) => join(root, name))
    .find((folder) => readers.some(({ path }) => isInside(folder, path)));
}

/** Where the classes are, or else a place for them beside the app's code. */
export function placeClasses(
  root: string,
  files: readonly SourceFile[],
  dir: string | undefined,
  { js }: LanguageFlags,
): Project {
  const project = chooseProject(dir);
  const isDefault = dir === undefined && !projectAt(root) && project.directory === join(root, DEFAULT_DIRECTORY);
  const home = isDefault ? ((js ? undefined : inferredRoot(root, files)) ?? folderWithReads(root, files)) : undefined;
  return home ? { root, directory: join(home, 'environments') } : project;
}
