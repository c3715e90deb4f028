import { dirname, isAbsolute, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Jiti } from 'jiti';
import { indexRegistry, type Registry, type RegistryIndex } from '../../classes/registry';
import { classFileError } from '../../node/class-files';
import { resolveOptions, type Options, type ResolvedOptions } from '../../plan/options';
import { ancestors, enterProject, findModule, readManifest, shown, type Project } from '../../project/locate';
import { knownSecrets } from '../../reporting/secret-values';
import { redactor } from '../../reporting/redact';
import { commandHooks, type CommandHooks } from '../../runtime/command-hooks';
import { attempt, codeOf, messageOf, usageError } from '../../util/thrown';
import { printWarning } from '../output/terminal';
import { importCycle } from './import-cycle';
import { loaderWarning } from './loader-warning';
import { selectionVariables, type SelectionFlags } from './selection';
import { readTsconfig } from './tsconfig';
import { contained, ignoreStrayErrors } from './user-code';

/** The registry and options that the app's index file passes. */
export interface App extends Project {
  readonly index: RegistryIndex;
  readonly options: ResolvedOptions;
  /** The app's copy of this package tells a default that `objenv run` has written out from a value that is set. */
  readonly knowsDefaults: boolean;
}

/** The arguments of a start. */
interface Captured {
  readonly registry: unknown;
  readonly options: unknown;
  readonly storeTimeout?: number | undefined;
  readonly knowsDefaults?: boolean | undefined;
}

/** The file whose call of `createEnvironment` is running. The stack shows it for a copy of any version. */
function callerOfCreate(): string | undefined {
  const { stackTraceLimit, prepareStackTrace } = Error;
  Error.stackTraceLimit = 8;
  Error.prepareStackTrace = (_, callSites) => callSites;
  const frames = new Error().stack as unknown as NodeJS.CallSite[];
  Object.assign(Error, { stackTraceLimit, prepareStackTrace });
  const index = frames.findIndex((frame) => frame.getFunctionName() === 'createEnvironment');
  const file = index < 0 ? undefined : frames[index + 1]?.getFileName();
  return file?.startsWith('file:') ? fileURLToPath(file) : (file ?? undefined);
}

/** Whether another package is making an environment for itself. Only the app binds one. */
function isOtherPackagesStart({ root, directory }: Project): boolean {
  const caller = callerOfCreate();
  if (!caller || !isAbsolute(caller)) return false;
  const isPackage = (folder: string): boolean => folder === root || folder === directory || !!readManifest(folder).name;
  const owner = ancestors(dirname(caller)).find(isPackage);
  return owner !== root && owner !== directory;
}

/** The first of the project's files that an error mentions, with its line. */
function culprit(error: unknown, { root, isCompiled }: Project): string | undefined {
  const text = `${messageOf(error)}\n${(error as Error | undefined)?.stack}`;
  // On Windows, the transpiler writes paths with forward slashes and Node with backslashes.
  const withSlashes = (paths: string): string => paths.replaceAll(sep, '/');
  const places = withSlashes(text.replace(/file:\/\/[^\s)']+/g, (url) => fileURLToPath(url)))
    .replace(/Cannot find module '.*?'/g, '')
    .split(withSlashes(root))
    .slice(1)
    .map((rest) => /^[^\n:]*?\.[cm]?[jt]sx?\b(?::[1-9]\d*)?/.exec(rest)?.[0]);
  const place = places.find(
    (found) => found && !(isCompiled ? /node_modules/ : /node_modules|[\\/]dist[\\/]/).test(found),
  );
  return place && shown(root + place);
}

function tsconfigHint({ root }: Project): string {
  const absent = readTsconfig(root)?.absentParents.join(' and ');
  return absent ? `\nThe tsconfig extends ${absent}, which is not here. If it has paths, install or generate it.` : '';
}

function loadError(error: unknown, file: string, project: Project): Error {
  const message = redactor(knownSecrets())(messageOf(error).split('\nRequire stack')[0]!.trim());
  if (codeOf(error) === 'OBJENV_CLASS_FILE') return classFileError(message);
  const place = culprit(error, project) ?? shown(file);
  const hint =
    /registry\.[cm]?[jt]s/.test(place) || /'\.\/registry/.test(message)
      ? '\nRun "objenv sync" to rewrite the registry.'
      : '';
  const cycle = attempt(() => importCycle(project));
  return classFileError(`${place} failed to load: ${message}${cycle ? `\n${cycle}` : hint}${tsconfigHint(project)}`);
}

/** Returns a function that undoes it. */
function setVariables(variables: Readonly<Record<string, string | undefined>>): () => void {
  const before = Object.fromEntries(Object.keys(variables).map((name) => [name, process.env[name]]));
  for (const [name, value] of Object.entries(variables)) {
    if (value === undefined) delete process.env[name];
    else process.env[name] = value;
  }
  return () => void setVariables(before);
}

const loaded: string[] = [];

/**
 * Runs the index file up to its bind, and no further: nothing is validated or constructed. The flags are in
 * process.env meanwhile, since the file may work its options out from there.
 */
export async function loadApp(flags: SelectionFlags, project = enterProject()): Promise<App> {
  const [indexFile, registryFile] = ['index', 'registry'].map((stem) => findModule(project.directory, stem));
  const isFirstLoad = !loaded.includes(project.directory);
  const loads = loaded.push(project.directory);
  let captured: Captured | undefined;
  const othersStarts: Captured[] = [];
  let transpiler: Jiti | undefined;

  async function load(file: string): Promise<unknown> {
    if (file.endsWith('js')) {
      try {
        // The query makes Node run the index file again.
        return await import(pathToFileURL(file).href + (file === indexFile && !isFirstLoad ? `?${loads}` : ''));
      } catch (error) {
        // JavaScript written for a bundler needs the transpiler too, and its errors name the file.
        if (captured) throw error;
      }
    }
    const { createTranspiler, emitsTypeMetadata } = await import('./transpiler');
    transpiler ??= createTranspiler(project);
    hooks.hidesTypeMetadata ??= !emitsTypeMetadata(project.root);
    return transpiler.import(file);
  }

  async function loadUpToBind(file: string): Promise<unknown> {
    try {
      return await contained(() => load(file));
    } catch (error) {
      if (!captured) throw loadError(error, file, project);
      return undefined;
    }
  }

  async function loadRegistry(): Promise<unknown> {
    return registryFile && ((await loadUpToBind(registryFile)) as { registry?: unknown } | undefined)?.registry;
  }

  /** A helper in another package may be making the app's own environment, which its registry shows. */
  async function loadIndex(file: string): Promise<void> {
    const [loading] = await Promise.allSettled([loadUpToBind(file)]);
    if (!captured && othersStarts.length) {
      const registry = await loadRegistry();
      captured = othersStarts.find((start) => start.registry === registry);
    }
    if (!captured && loading.status === 'rejected') throw loading.reason;
  }

  ignoreStrayErrors();
  const restoreVariables = setVariables(selectionVariables(flags));
  const before = { ...process.env };
  const hooks: CommandHooks = {
    load,
    capture(registry, options, storeTimeout, knowsDefaults) {
      const start = { registry, options, storeTimeout, knowsDefaults };
      if (isOtherPackagesStart(project)) return void othersStarts.push(start);
      captured ??= start;
      throw new Error('Stopped by the objenv command.');
    },
  };
  commandHooks.set(hooks);
  try {
    if (indexFile) await loadIndex(indexFile);
    const warning = indexFile && loaderWarning(indexFile, flags, before);
    if (warning) printWarning(warning);
    if (!captured && registryFile) {
      captured = { registry: await loadRegistry(), options: {} };
      if (isFirstLoad)
        printWarning(
          `No index file in ${shown(project.directory)} calls bindEnvironment() when it is imported, so any options that the app passes are not seen.`,
        );
    }
  } finally {
    commandHooks.set(undefined);
    restoreVariables();
  }
  if (!captured)
    throw usageError(
      `${shown(project.directory)} has no index file that calls bindEnvironment(), and no registry. Run "objenv init".`,
    );
  const options = { ...resolveOptions(captured.options as Options, indexFile), storeTimeout: captured.storeTimeout };
  return {
    ...project,
    index: indexRegistry(captured.registry as Registry),
    options,
    knowsDefaults: !!captured.knowsDefaults,
  };
}
