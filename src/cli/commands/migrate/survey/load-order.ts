import { isInRecipe } from '../reading/loader-recipe';
import type { SourceFile } from '../reading/source-file';
import type { Graph } from './graph';

/** The files that an entry file runs before it reaches a loader, in the order in which they finish. */
export interface Prelude {
  readonly finished: readonly SourceFile[];
  /** The loader's file, and those that are waiting for it. */
  readonly waiting: readonly SourceFile[];
}

function importsBeforeLoader({ imports, loader }: SourceFile): string[] {
  const eager = imports.filter(({ turn }) => turn < (loader?.turn ?? Infinity));
  return eager.sort((a, b) => a.turn - b.turn).map(({ specifier }) => specifier);
}

/** Follows imports as Node does. Nothing if the entry loads no .env file as it starts. */
export function preludeOf(entry: SourceFile, graph: Graph, app: ReadonlySet<SourceFile>): Prelude | undefined {
  const seen = new Set<SourceFile>();
  const finished: SourceFile[] = [];
  const waiting: SourceFile[] = [];
  function reachesLoader(file: SourceFile | undefined): boolean {
    if (!file || seen.has(file) || !app.has(file)) return false;
    seen.add(file);
    const isReached =
      importsBeforeLoader(file).some((specifier) => reachesLoader(graph.resolve(file, specifier))) || !!file.loader;
    (isReached ? waiting : finished).push(file);
    return isReached;
  }
  return reachesLoader(entry) ? { finished, waiting } : undefined;
}

/**
 * The files that must not import the index file, since its loader would then run ahead of a read that never saw the
 * files' value.
 */
export function filesBeforeEarlyRead(
  { finished, waiting }: Prelude,
  isInFiles: (name: string) => boolean,
): SourceFile[] {
  const loaderFile = waiting[0]!;
  // Then a read inside a function may have run too.
  const callsEarly = loaderFile.firstAppCall < loaderFile.loader!.turn;
  const readsEarly = ({ usages, loader }: SourceFile): boolean =>
    usages.some(({ read: { name }, start, runsAtLoad }) => {
      const isEarly = (runsAtLoad || (callsEarly && !loader)) && start < (loader?.turn ?? Infinity);
      return isEarly && name !== null && isInFiles(name) && !isInRecipe(loader?.recipe, start);
    });
  const files = [...finished, loaderFile];
  return files.slice(0, files.findLastIndex(readsEarly) + 1);
}
