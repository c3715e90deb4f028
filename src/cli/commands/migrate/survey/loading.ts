import { dependsOn, portablePath } from '../../../../project/locate';
import { isSample, type KnownValue } from '../../../codegen/samples/known-values';
import { isInRecipe } from '../reading/loader-recipe';
import { alwaysReadsDotEnv, type SourceFile } from '../reading/source-file';
import type { Reason } from '../reasons';
import type { Graph } from './graph';
import { filesBeforeEarlyRead, preludeOf, type Prelude } from './load-order';
import type { Roles } from './roles';

const PRELOAD = /dotenv(?:-flow)?\/config|--env-file|\benv-cmd\b|\bdotenvx? +(?:run|-)/;
export const SIDE_SCRIPT = /(?:^|\/)(?:scripts?|tools?|seeds?|seeders|migrations|examples?|bench\w*)\//;

/** How values from files get into process.env. */
export interface Loading {
  /** The file whose loader the index file repeats. */
  readonly main: SourceFile | undefined;
  /** A framework or a script fills the process before any of the app's code runs. */
  readonly isPreloaded: boolean;
  /** Files that fill process.env in some other way. */
  readonly strangers: readonly SourceFile[];
  readonly preludes: readonly Prelude[];
  readonly obstacles: ReadonlyMap<SourceFile, Reason>;
}

/** Whether something other than this package goes on filling the process from .env files. */
export function keepsLoader({ main, isPreloaded, strangers }: Loading): boolean {
  return !!main || isPreloaded || strangers.some(({ loader }) => loader);
}

interface Facts {
  readonly root: string;
  readonly graph: Graph;
  readonly roles: Roles;
  readonly values: readonly KnownValue[];
  readonly scripts: string;
  canRepeat(file: SourceFile): boolean;
}

/** Equal for two files that load the same values. */
function signature({ path, loader }: SourceFile): string {
  if (alwaysReadsDotEnv(loader!)) return '';
  const code = JSON.stringify([loader!.recipe?.imports, loader!.recipe?.statements]);
  return /__dirname|__filename|import\.meta/.test(code) ? code + path.replace(/[^\\/]*$/, '') : code;
}

/** Code that runs between two loads sees values that are gone by the end of the second. */
function readsBetweenLoads(file: SourceFile, graph: Graph): boolean {
  const { turn: first, lastTurn, recipe } = file.loader!;
  const isBetween = (turn: number): boolean => first < turn && turn < lastTurn;
  const imported = file.imports.flatMap(
    ({ specifier, turn }) => (isBetween(turn) && graph.resolve(file, specifier)) || [],
  );
  return (
    file.usages.some(({ start, runsAtLoad }) => runsAtLoad && isBetween(start) && !isInRecipe(recipe, start)) ||
    [...graph.below(imported)].some(({ usages }) => usages.some(({ runsAtLoad }) => runsAtLoad))
  );
}

export function findLoading({ root, graph, roles, values, scripts, canRepeat }: Facts): Loading {
  const code = roles.app.filter((file) => !roles.tools.has(file) && roles.obstacles.get(file) !== 'other-package');
  const app = new Set(code);
  const entriesAbove = (files: SourceFile[]): SourceFile[] => [...graph.above(files)].filter((file) => app.has(file));
  /** Every file that may run in one process with one of these. */
  const family = (files: SourceFile[]): SourceFile[] => [...graph.below(entriesAbove(files))];
  const isSideScript = (file: SourceFile): boolean =>
    entriesAbove([file]).every(({ path }) => SIDE_SCRIPT.test(portablePath(root, path)));

  const written = new Set(code.flatMap(({ writes }) => writes.map(({ name }) => name)));
  function isRepeatable(file: SourceFile): boolean {
    const { recipe } = file.loader!;
    const dependsOnWrite = file.usages.some(
      ({ read, start }) => read.name && written.has(read.name) && isInRecipe(recipe, start),
    );
    const isConditional =
      [...written].some((name) => name?.startsWith('DOTENV_')) ||
      entriesAbove([file]).some(({ text }) => text.includes('process.chdir('));
    return !!recipe && !dependsOnWrite && !isConditional && !readsBetweenLoads(file, graph) && canRepeat(file);
  }

  const loaders = code.filter(({ loader }) => loader);
  const weight = (file: SourceFile): number => family([file]).reduce((sum, { usages }) => sum + usages.length, 1);
  const [main] = loaders
    .filter((file) => isRepeatable(file) && !isSideScript(file))
    .map((file) => ({ file, weight: weight(file) }))
    .sort((a, b) => b.weight - a.weight)
    .map(({ file }) => file);
  const strangers = [
    ...loaders.filter((file) => !main || !isRepeatable(file) || signature(file) !== signature(main)),
    ...code.filter(({ writes }) => writes.some(({ name }) => name === undefined)),
  ];

  const obstacles = new Map<SourceFile, Reason>();
  // Without a main loader to go by, an import that the syntax does not show could lead anywhere.
  const spoilsAll = strangers.some((file) => !isSideScript(file) && (!main || family([file]).includes(main)));
  for (const file of spoilsAll ? code : family(strangers)) obstacles.set(file, 'loader');

  const isPreloaded = dependsOn(root, 'next') || PRELOAD.test(scripts);
  const entries = entriesAbove(loaders).filter(
    (file) => !graph.importersOf(file).some((importer) => app.has(importer)),
  );
  const preludes = entries.flatMap((entry) => preludeOf(entry, graph, app) ?? []);
  const inFiles = new Set(
    values.filter(({ file }) => file && (!isSample(file) || !main?.loader!.isPlain)).map(({ name }) => name),
  );
  for (const prelude of isPreloaded ? [] : preludes) {
    for (const file of filesBeforeEarlyRead(prelude, (name) => inFiles.has(name)))
      if (!obstacles.has(file)) obstacles.set(file, 'before-loader');
  }
  return { main, isPreloaded, strangers, preludes, obstacles };
}
