// Code may read a file that it does not import. Any string in it may be such a file's name, or a piece of its path.
import { posix } from 'node:path';
import { groupBy } from '../../../../../core/base/group-by';
import { memoized } from '../../../../../core/base/memoized';

/**
 * Gives the files that the strings of one file may name. All paths start at the repository's root.
 * @param computesPaths The file works with paths, so even a bare word may be a folder, or a name without its extension.
 */
export type NamedFileFinder = (from: string, texts: readonly string[], computesPaths: boolean) => string[];

/** A tool's own files, which lie beside anything. */
const TOOL_FILE = /(?:^|\/)(?:package(?:-lock)?|[jt]sconfig[^/]*)\.json$/;

export function namedFileFinder(files: readonly string[], projectRoot: string): NamedFileFinder {
  const byName = groupBy(files, (path) => posix.basename(path));
  const byStem = groupBy(files, (path) => posix.parse(path).name);
  const packages = (byName.get('package.json') ?? []).map((path) => `/${path.slice(0, -'package.json'.length)}`);

  /** Another package's file of the same name is not meant. One in a folder above the project may be. */
  const reachOf = memoized((from: string) => {
    const foreign = packages.filter((folder) => ![from, `${projectRoot}/`].some((own) => `/${own}`.startsWith(folder)));
    return (path: string) => !foreign.some((folder) => `/${path}`.startsWith(folder));
  });

  /** Where a relative path may lead, from the file's folder or from the project's root. */
  function targetsOf(from: string, text: string): string[] {
    return [posix.dirname(from), projectRoot].map((folder) => posix.join(folder, text, '.'));
  }

  function named(from: string, text: string, computesPaths: boolean): string[] {
    const [name, isPath] = [posix.basename(text), text.includes('/')];
    const namesakes = [...(byName.get(name) ?? []), ...((computesPaths && byStem.get(name)) || [])];
    const targets = targetsOf(from, text);
    const isTarget = (path: string): boolean => targets.includes(path) || targets.includes(path.replace(/\.\w+$/, ''));
    const exact = isPath ? [...namesakes, ...(byStem.get(name) ?? [])].filter(isTarget) : [];
    return exact.length ? exact : namesakes.filter(reachOf(from));
  }

  /** The files whose path goes on from a piece of one, such as a folder or `limits-`. */
  function startingWith(from: string, text: string): string[] {
    const start = text.replace(/^(?:\.{0,2}\/)+/, '');
    const piece = /[/._-]$/.test(start) ? `/${start}` : `/${start}/`;
    const folders = text.startsWith('.') ? targetsOf(from, text) : [];
    const isMeant = (path: string): boolean =>
      reachOf(from)(path) || folders.some((folder) => path.startsWith(`${folder}/`));
    return /\w/.test(start) ? files.filter((path) => `/${path}`.includes(piece)).filter(isMeant) : [];
  }

  /** The files with an ending such as `.json`, in the folders that a piece such as `../` leads to. */
  function endingWith(from: string, text: string, texts: readonly string[]): string[] {
    const folders = ['', ...texts.filter((other) => /^[./]+$/.test(other))].flatMap((other) => targetsOf(from, other));
    return files.filter(
      (path) => path.endsWith(text) && folders.includes(posix.dirname(path)) && !TOOL_FILE.test(path),
    );
  }

  return (from, texts, computesPaths) =>
    texts
      .filter((text) => !/:\/\/|\n/.test(text))
      .flatMap((text) => [
        ...named(from, text, computesPaths),
        ...(computesPaths || /\/|^\.env\.$/.test(text) ? startingWith(from, text) : []),
        ...(/^(?:[_-]\w+)?(?:\.\w+)+$/.test(text) ? endingWith(from, text, texts) : []),
      ]);
}
