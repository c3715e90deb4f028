import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ObjenvError } from '../../../core/base/errors';
import { isString } from '../../../core/base/objects';
import { usageError } from '../../../core/base/thrown';
import {
  DEFAULT_DIRECTORY,
  enterProject,
  findModule,
  findProject,
  hasClasses,
  NO_PROJECT,
  packageRoot,
  portablePath,
  projectAt,
  readManifest,
  shown,
  startFolder,
  type Project,
} from '../../../project/locate';
import { compilerOptions } from '../../files/tsconfig';

function outputFolders(root: string): string[] {
  const { main } = readManifest(root);
  const ofMain = isString(main) ? /^(?:\.\/)?([^/]+)\//.exec(main)?.[1] : undefined;
  const names = [compilerOptions(root)?.outDir, ofMain, 'dist', 'build', 'out', 'lib', '.output', '.next'];
  return [...new Set(names.filter(isString).map((name) => resolve(root, name)))].filter((folder) => existsSync(folder));
}

/** A compiler keeps the path of the sources, less those first folders that all of them share. */
function compiledFolder(root: string, source: string): string | undefined {
  const parts = portablePath(root, source).split('/');
  const places = outputFolders(root).flatMap((output) => parts.map((_, start) => join(output, ...parts.slice(start))));
  return places.find(hasClasses);
}

function entered(root: string, directory: string): Project {
  process.chdir(root);
  const isSource = directory === projectAt(root)?.directory || !!findModule(directory, 'index')?.endsWith('ts');
  return { root, directory, isCompiled: !isSource };
}

/** For the commands that run in an image: the classes that `dir` names, or else the sources, or else a build of them. */
export function enterRunnableProject(dir: string | undefined): Project {
  const root = packageRoot();
  if (dir !== undefined) {
    const directory = resolve(startFolder, dir);
    if (hasClasses(directory)) return entered(root, directory);
    throw usageError(
      `--dir names ${shown(directory)}, which has no index or registry file. Name the folder of the classes.`,
    );
  }
  const nearest = findProject(process.cwd());
  const hasSources = nearest && existsSync(nearest.directory);
  // In a workspace, a project above this package is another app's.
  if (hasSources && nearest.root.length >= root.length) return enterProject();

  const source = projectAt(root)?.directory ?? join(root, DEFAULT_DIRECTORY);
  const compiled = compiledFolder(root, source);
  if (compiled) return entered(root, compiled);
  const [output] = outputFolders(root);
  if (hasSources || !output || (!nearest && existsSync(join(root, 'src')))) return enterProject();
  throw new ObjenvError(
    NO_PROJECT,
    `There are no classes in ${shown(source)}, and no compiled ones in ${shown(output)}. A bundle has none: copy ${shown(source)} into the image, ` +
      'with the files that it imports. Name another folder with --dir, or run "objenv init" in a new project.',
  );
}
