import { importPaths } from '../../../syntax/import-paths';
import type { SourceFile } from '../reading/source-file';

/** Which of the project's files import which, as far as their syntax tells. */
export interface Graph {
  resolve(from: SourceFile, specifier: string): SourceFile | undefined;
  /** The files, and all that they import. A file that `stopsAt` is left out, with what lies behind it. */
  below(files: Iterable<SourceFile>, stopsAt?: (file: SourceFile) => boolean): Set<SourceFile>;
  /** The files, and all that import them. */
  above(files: Iterable<SourceFile>): Set<SourceFile>;
  importersOf(file: SourceFile): readonly SourceFile[];
  isInCycle(file: SourceFile): boolean;
}

function closure(start: Iterable<SourceFile>, next: (file: SourceFile) => readonly SourceFile[]): Set<SourceFile> {
  const found = new Set(start);
  for (const file of found) for (const neighbour of next(file)) found.add(neighbour);
  return found;
}

export function createGraph(files: readonly SourceFile[], root: string): Graph {
  const byPath = new Map(files.map((file) => [file.path, file]));
  const pathsFor = importPaths(root);

  function resolveImport(from: SourceFile, specifier: string): SourceFile | undefined {
    return byPath.get(pathsFor(from.path, specifier).find((path) => byPath.has(path)) ?? '');
  }

  const imported = new Map(
    files.map((file) => [file, file.imports.flatMap(({ specifier }) => resolveImport(file, specifier) ?? [])]),
  );
  const importers = new Map(files.map((file): [SourceFile, SourceFile[]] => [file, []]));
  imported.forEach((targets, file) => targets.forEach((target) => importers.get(target)!.push(file)));
  return {
    resolve: resolveImport,
    below: (start, stopsAt) => closure(start, (file) => imported.get(file)!.filter((target) => !stopsAt?.(target))),
    above: (start) => closure(start, (file) => importers.get(file)!),
    importersOf: (file) => importers.get(file)!,
    isInCycle: (file) => closure(importers.get(file)!, (next) => importers.get(next)!).has(file),
  };
}
