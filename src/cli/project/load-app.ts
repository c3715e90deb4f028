import { sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Jiti } from 'jiti';
import { readOptions, type Options, type StageOptions } from '../../environment/options';
import { indexRegistry, type Registry, type RegistryIndex } from '../../environment/classes/registry';
import { attempt, codeOf, messageOf, usageError } from '../../errors/thrown';
import { classFileError } from '../../node/class-files';
import { shared } from '../../platform/shared-state';
import { enterProject, findModule, shown, type Project } from '../../project/locate';
import { hider } from '../../secrets/hide';
import { knownSecrets } from '../../variables/held-values';
import { printWarning } from '../output/terminal';
import { importCycle } from './import-cycle';
import { loaderWarning } from './loader-warning';
import { selectionVariables, type SelectionFlags } from './selection';
import { readTsconfig } from './tsconfig';
import { contained, ignoreStrayErrors } from './user-code';

/** The registry and options that the app's index file passes. */
export interface App extends Project {
  readonly index: RegistryIndex;
  readonly options: StageOptions;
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
  const message = hider(knownSecrets())(messageOf(error).split('\nRequire stack')[0]!.trim());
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
  let captured: { registry: unknown; options: unknown; storeTimeout?: number | undefined } | undefined;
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
    transpiler ??= createTranspiler(project.root);
    if (shared.command) shared.command.hidesTypeMetadata ??= !emitsTypeMetadata(project.root);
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

  ignoreStrayErrors();
  const restoreVariables = setVariables(selectionVariables(flags));
  const before = { ...process.env };
  shared.command = {
    load,
    capture(registry, options, storeTimeout) {
      captured ??= { registry, options, storeTimeout };
      throw new Error('Stopped by the objenv command.');
    },
  };
  try {
    if (indexFile) await loadUpToBind(indexFile);
    const warning = indexFile && loaderWarning(indexFile, flags, before);
    if (warning) printWarning(warning);
    if (!captured && registryFile) {
      const registry = ((await loadUpToBind(registryFile)) as { registry?: unknown } | undefined)?.registry;
      captured = { registry, options: {} };
      if (isFirstLoad)
        printWarning(
          `No index file in ${shown(project.directory)} binds as it loads, so any options that the app passes are not seen.`,
        );
    }
  } finally {
    shared.command = undefined;
    restoreVariables();
  }
  if (!captured)
    throw usageError(
      `${shown(project.directory)} has no index file that calls bindEnvironment(), and no registry. Run "objenv init".`,
    );
  const options = { ...readOptions(captured.options as Options, indexFile), storeTimeout: captured.storeTimeout };
  return { ...project, index: indexRegistry(captured.registry as Registry), options };
}
