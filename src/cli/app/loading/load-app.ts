import { usageError } from '../../../core/base/thrown';
import { indexRegistry, type Registry, type RegistryIndex } from '../../../core/classes/registry';
import { commandHooks, type OfferedStart } from '../../../core/instance/command-hooks';
import { resolveOptions, type Options, type ResolvedOptions } from '../../../core/plan/options';
import { enterProject, findModule, shown, type Project } from '../../../project/locate';
import { printWarning } from '../../terminal/print';
import { loaderWarning } from './loader-warning';
import { selectionVariables, type SelectionFlags } from './selection';
import { StartRecorder } from './start-recorder';
import { ignoreStrayErrors } from './user-code';

/** The registry and options that the app's index file passes. */
export interface App extends Project {
  readonly index: RegistryIndex;
  readonly options: ResolvedOptions;
}

/** Returns a function that undoes it. */
export function setVariables(variables: Readonly<Record<string, string | undefined>>): () => void {
  const before = Object.fromEntries(Object.keys(variables).map((name) => [name, process.env[name]]));
  for (const [name, value] of Object.entries(variables)) {
    if (value === undefined) delete process.env[name];
    else process.env[name] = value;
  }
  return () => void setVariables(before);
}

/** In a module's URL, this says that what it imports is run again too. */
export const FRESH = 'objenv-fresh';

/** How often each folder of classes has been loaded by this process. */
const loadCounts = new Map<string, number>();

async function importRegistry(recorder: StartRecorder, file: string | undefined): Promise<unknown> {
  const { exports, failure } = file ? await recorder.import(file) : {};
  if (failure) throw failure;
  return exports?.registry;
}

/** The start that the index file makes, by itself or through a helper in another package. */
async function startOfIndex(
  recorder: StartRecorder,
  { directory }: Project,
  file: string,
  isFresh: boolean,
): Promise<OfferedStart | undefined> {
  const count = loadCounts.get(directory);
  const { failure } = await recorder.import(file, count ? `?${isFresh ? FRESH : ''}${count}` : '');
  if (recorder.ownStart) return recorder.ownStart;
  // A helper's start is the app's own if it has the app's registry.
  const registry = recorder.otherStarts.length && (await importRegistry(recorder, findModule(directory, 'registry')));
  const start = recorder.otherStarts.find((other) => other.registry === registry);
  if (!start && failure) throw failure;
  return start;
}

/** Without an index file that binds, the registry is all there is to go by. */
async function startOfRegistry(recorder: StartRecorder, { directory }: Project): Promise<OfferedStart> {
  const file = findModule(directory, 'registry');
  if (!file)
    throw usageError(
      `${shown(directory)} has no index file that calls bindEnvironment(), and no registry. Run "objenv init".`,
    );
  const registry = await importRegistry(recorder, file);
  if (!loadCounts.has(directory))
    printWarning(
      `No index file in ${shown(directory)} calls bindEnvironment() when it is imported, so any options that the app passes are not seen.`,
    );
  return { registry, options: {} };
}

/**
 * Runs the index file up to its bind, and no further: nothing is validated or constructed. The flags are in
 * process.env meanwhile, since the file may work its options out from there.
 */
export async function loadApp(flags: SelectionFlags, project = enterProject(), isFresh = false): Promise<App> {
  const indexFile = findModule(project.directory, 'index');
  const recorder = new StartRecorder(project);
  ignoreStrayErrors();
  const restoreVariables = setVariables(selectionVariables(flags));
  const before = { ...process.env };
  commandHooks.set(recorder);
  try {
    const ofIndex = indexFile ? await startOfIndex(recorder, project, indexFile, isFresh) : undefined;
    const warning = indexFile && loaderWarning(indexFile, flags, before);
    if (warning) printWarning(warning);
    const { registry, options, storeTimeout } = ofIndex ?? (await startOfRegistry(recorder, project));
    return {
      ...project,
      index: indexRegistry(registry as Registry),
      options: { ...resolveOptions(options as Options, indexFile), storeTimeout },
    };
  } finally {
    loadCounts.set(project.directory, (loadCounts.get(project.directory) ?? 0) + 1);
    restoreVariables();
    commandHooks.set(undefined);
  }
}
