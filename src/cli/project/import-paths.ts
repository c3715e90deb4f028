import { dirname, join, resolve } from 'node:path';
import { createPathsMatcher } from 'get-tsconfig';
import { readTsconfig } from './tsconfig';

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
