import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve, sep } from 'node:path';
import { createPathsMatcher } from 'get-tsconfig';
import { disk } from '../../core/base/platform';
import { attempt } from '../../core/base/thrown';
import { enclosingFolders } from '../../project/locate';
import { readTsconfig } from '../files/tsconfig';

const EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx', '.mts', '.mjs', '.cts', '.cjs'];

function spellings(path: string): string[] {
  const stem = path.replace(/\.[cm]?jsx?$/, '');
  return [path, ...[stem, join(path, 'index')].flatMap((start) => EXTENSIONS.map((extension) => start + extension))];
}

/** Gives the paths in the project that an import may mean, the likeliest first. */
export function importPaths(root: string): (from: string, specifier: string) => string[] {
  const config = readTsconfig(root);
  const matchAlias = config && createPathsMatcher(config);
  return (from, specifier) => {
    const paths = specifier.startsWith('.') ? [resolve(dirname(from), specifier)] : (matchAlias?.(specifier) ?? []);
    return paths.flatMap((path) => spellings(resolve(path)));
  };
}

/** Gives the file of the project that an import means. */
export function projectImports(root: string): (from: string, specifier: string) => string | undefined {
  const pathsFor = importPaths(root);
  return (from, specifier) => pathsFor(from, specifier).find((path) => disk!.has(path, 'file'));
}

/** Gives the file of the repository that an import means, also in one of a workspace's packages. */
export function repositoryImports(root: string): (from: string, specifier: string) => string | undefined {
  const inProject = projectImports(root);
  const repository = enclosingFolders(root).at(-1)!;
  function inWorkspace(from: string, specifier: string): string | undefined {
    if (specifier.startsWith('objectified-environments')) return undefined;
    const path = attempt(() => realpathSync(createRequire(from).resolve(specifier)));
    return path?.startsWith(repository + sep) && !path.split(sep).includes('node_modules') ? path : undefined;
  }
  return (from, specifier) => inProject(from, specifier) ?? inWorkspace(from, specifier);
}
