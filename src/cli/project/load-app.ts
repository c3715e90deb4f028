import { fileURLToPath, pathToFileURL } from 'node:url';
import type { Jiti } from 'jiti';
import { codeOf, messageOf, usageError } from '../../common/errors';
import { shared } from '../../common/shared';
import { classFileError } from '../../environment/class-files';
import { indexRegistry, type Registry, type RegistryIndex } from '../../environment/registry';
import { hider, looksSecret } from '../../variables/mask';
import { checkOptions, type Options } from '../../variables/options';
import { enterProject, findModule, shown, type Project } from './locate';
import { contained, ignoreStrayErrors } from './user-code';

/** The registry and options that the app's index file passes. */
export interface App extends Project {
  readonly index: RegistryIndex;
  readonly options: Options;
}

/** The first of the project's files that an error mentions, with its line. */
function culprit(error: unknown, { root }: Project): string | undefined {
  const text = `${messageOf(error)}\n${(error as Error | undefined)?.stack}`.replace(/file:\/\/[^\s)']+/g, (url) => fileURLToPath(url));
  const places = text.replace(/Cannot find module '.*?'/g, '').split(root).slice(1).map((rest) => /^[^\n:]*?\.[cm]?[jt]sx?\b(?::[1-9]\d*)?/.exec(rest)?.[0]);
  const place = places.find((found) => found && !/node_modules|[\\/]dist[\\/]/.test(found));
  return place && shown(root + place);
}

function loadError(error: unknown, file: string, project: Project): Error {
  const hide = hider(Object.entries(process.env).flatMap(([name, value]) => (value && name !== 'PWD' && looksSecret(name) ? [value] : [])));
  const message = hide(messageOf(error).split('\nRequire stack')[0]!.trim());
  if (codeOf(error) === 'OBJENV_CLASS_FILE') return classFileError(message);
  const place = culprit(error, project) ?? shown(file);
  const hint = /registry\.[cm]?[jt]s/.test(place) || /'\.\/registry/.test(message) ? '\nRun "objenv sync" to rewrite the registry.' : '';
  return classFileError(`${place} failed to load: ${message}${hint}`);
}

/** Runs the index file up to its bind, and no further: nothing is validated or constructed. */
export async function loadApp(project = enterProject()): Promise<App> {
  let captured: { registry: unknown; options: unknown } | undefined;
  let transpiler: Jiti | undefined;

  async function load(file: string): Promise<unknown> {
    if (file.endsWith('js')) {
      try {
        return await import(pathToFileURL(file).href);
      } catch (error) {
        // JavaScript written for a bundler needs the transpiler too, and its errors name the file.
        if (captured) throw error;
      }
    }
    transpiler ??= (await import('./transpiler')).createTranspiler(project.root);
    return transpiler.import(file);
  }

  async function attempt(file: string): Promise<unknown> {
    try {
      return await contained(() => load(file));
    } catch (error) {
      if (!captured) throw loadError(error, file, project);
      return undefined;
    }
  }

  ignoreStrayErrors();
  shared.command = {
    load,
    capture(registry, options) {
      captured ??= { registry, options };
      throw new Error('Stopped by the objenv command.');
    },
  };
  try {
    const [indexFile, registryFile] = ['index', 'registry'].map((stem) => findModule(project.directory, stem));
    if (indexFile) await attempt(indexFile);
    // Some apps bind later, inside a function.
    if (!captured && registryFile) captured = { registry: ((await attempt(registryFile)) as { registry?: unknown } | undefined)?.registry, options: {} };
  } finally {
    shared.command = undefined;
  }
  if (!captured) throw usageError(`${shown(project.directory)} has no index file that calls bindEnvironment(), and no registry. Run "objenv init".`);
  const options = captured.options as Options;
  checkOptions(options);
  return { ...project, index: indexRegistry(captured.registry as Registry), options };
}
