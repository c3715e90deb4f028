// Code may read a file that it does not import. Any string in it may be such a file's name.
import { posix } from 'node:path';
import { groupBy } from '../../../../../core/base/group-by';

/** @param files The repository's files. All paths start at its root. */
export function namedFileFinder(
  files: readonly string[],
  projectRoot: string,
): (from: string, texts: readonly string[], computesPaths: boolean) => string[] {
  // The .env files are compared line by line.
  const others = files.filter((path) => !posix.basename(path).startsWith('.env'));
  const byName = groupBy(others, (path) => posix.basename(path));

  /** The files of that name, or the nearest of them. */
  function named(from: string, text: string): string[] {
    const namesakes = byName.get(posix.basename(text)) ?? [];
    const exact = [posix.dirname(from), projectRoot].map((folder) => posix.join(folder, text));
    const found = namesakes.filter((path) => exact.includes(path));
    return found.length && text.includes('/') ? found : namesakes.filter(isInReach(from));
  }

  /** Another package's file of the same name is not meant. One in a folder above the project may be. */
  function isInReach(from: string): (path: string) => boolean {
    const packages = (byName.get('package.json') ?? []).map((path) => `/${path.slice(0, -'package.json'.length)}`);
    const foreign = packages.filter((folder) => ![from, `${projectRoot}/`].some((own) => `/${own}`.startsWith(folder)));
    return (path) => !foreign.some((folder) => `/${path}`.startsWith(folder));
  }

  /** The files whose path goes on from a piece of one, such as a folder or `limits-`. */
  function startingWith(from: string, text: string): string[] {
    if (!/\w/.test(text) || /\s/.test(text)) return [];
    const start = text.replace(/^(?:\.{0,2}\/)+/, '');
    const piece = /[/._-]$/.test(start) ? `/${start}` : `/${start}/`;
    return others.filter((path) => `/${path}`.includes(piece)).filter(isInReach(from));
  }

  return (from, texts, computesPaths) =>
    texts.flatMap((text) => [...named(from, text), ...(computesPaths ? startingWith(from, text) : [])]);
}
