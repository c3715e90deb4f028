import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { messageOf } from '../../core/base/thrown';
import type { EnvironmentClass, Level, Registry } from '../../core/classes/registry';
import type { BoundEnvironment } from '../../core/instance/bound';
import { commandHooks } from '../../core/instance/command-hooks';
import { classFileError, EXTENSIONS, isSharedParent, listClassFiles, pickExport } from '../../project/class-files';

// Where a file was compiled in place, the JavaScript is what the app runs. The command reads the source.
const COMPILED_FIRST = [...EXTENSIONS.slice(3), ...EXTENSIONS.slice(0, 3)];

function isClass(value: unknown): boolean {
  return typeof value === 'function' && /^class\b/.test(Function.prototype.toString.call(value));
}

async function loadExports(path: string): Promise<Record<string, unknown>> {
  try {
    const loaded = (await (commandHooks.get()?.load(path) ??
      import(/* webpackIgnore: true */ /* @vite-ignore */ pathToFileURL(path).href))) as Record<string, unknown>;
    // A CommonJS file's exports arrive as the default export.
    return typeof loaded === 'function'
      ? { default: loaded }
      : { ...loaded, ...(typeof loaded.default === 'object' ? loaded.default : {}) };
  } catch (error) {
    throw classFileError(`${path} failed to load: ${messageOf(error)}`, { cause: error });
  }
}

/** Builds the registry by importing the class files in a folder. It is for apps that are not bundled. */
export async function discoverEnvironments<Instance = BoundEnvironment>(
  directory: string | URL,
): Promise<Registry<Instance>> {
  const isUrl = typeof directory !== 'string' || directory.startsWith('file:');
  const folder = isUrl ? fileURLToPath(directory) : resolve(directory);
  const registry: Record<Level, Record<string, EnvironmentClass<Instance>>> = {
    environments: {},
    users: {},
    hosts: {},
    userHosts: {},
  };
  for (const file of listClassFiles(folder, commandHooks.get() ? EXTENSIONS : COMPILED_FIRST)) {
    const exported = await loadExports(file.path);
    if (isSharedParent(file)) continue;
    const name = pickExport(
      file,
      Object.keys(exported).filter((key) =>
        key === file.stem ? typeof exported[key] === 'function' : isClass(exported[key]),
      ),
    );
    if (name)
      registry[file.level][name === 'default' ? file.stem : name] = exported[name] as EnvironmentClass<Instance>;
  }
  return registry;
}
