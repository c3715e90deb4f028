import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { ObjenvError } from '../core/base/errors';
import { isObject } from '../core/base/objects';
import { usageError } from '../core/base/thrown';
import { EXTENSIONS } from './class-files';
import { readTextFile } from './text-file';

export const DEFAULT_DIRECTORY = 'src/environments';

export interface Project {
  /** The folder of package.json. */
  readonly root: string;
  /** The folder of the classes. */
  readonly directory: string;
  /** That folder is a build's output. */
  readonly isCompiled?: boolean;
  /** For a temporary copy of a project, the root of the original. */
  readonly snapshotOf?: string;
}

export interface Manifest {
  readonly type?: string;
  readonly name?: unknown;
  readonly main?: unknown;
  readonly scripts?: object;
  readonly workspaces?: unknown;
  readonly packageManager?: unknown;
  readonly objenv?: { readonly directory?: unknown };
  readonly dependencies?: object;
  readonly devDependencies?: object;
  readonly optionalDependencies?: object;
  readonly peerDependencies?: object;
}

/** Where the user typed the command. Paths in arguments start here, though commands work in the project's root. */
export const startFolder = process.cwd();

export function ancestors(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

/** The folders from one up to its repository's root, if it is in a repository. */
export function ancestorsInRepository(start: string): string[] | undefined {
  const folders = ancestors(start);
  const top = folders.findIndex((folder) => existsSync(join(folder, '.git')));
  return top < 0 ? undefined : folders.slice(0, top + 1);
}

/**
 * Lists a folder and its parents, up to the repository's root. Outside a repository, the list ends at the file system's
 * root.
 */
export function enclosingFolders(start: string): string[] {
  return ancestorsInRepository(start) ?? ancestors(start);
}

export function portablePath(from: string, to: string): string {
  return relative(from, to).split(sep).join('/') || '.';
}

/** A path as the user would type it. */
export function shown(path: string): string {
  return portablePath(startFolder, path);
}

export function readManifest(root: string): Manifest {
  const path = join(root, 'package.json');
  if (!existsSync(path)) return {};
  try {
    const manifest: unknown = JSON.parse(readTextFile(path));
    if (isObject(manifest)) return manifest;
  } catch {
    // Reported below.
  }
  throw usageError(`${shown(path)} is not a valid JSON object. Fix it and try again.`);
}

export function dependsOn(root: string, ...names: string[]): boolean {
  const { dependencies, devDependencies } = readManifest(root);
  return names.some((name) => name in { ...dependencies, ...devDependencies });
}

export function findModule(directory: string, stem: string): string | undefined {
  return EXTENSIONS.map((extension) => join(directory, stem + extension)).find((path) => existsSync(path));
}

export function hasClasses(directory: string): boolean {
  return !!(findModule(directory, 'index') ?? findModule(directory, 'registry'));
}

export function projectAt(root: string): Project | undefined {
  const custom = readManifest(root).objenv?.directory;
  if (custom !== undefined && typeof custom !== 'string')
    throw usageError(`objenv.directory in ${shown(join(root, 'package.json'))} must be a path.`);
  const directory = resolve(root, custom ?? DEFAULT_DIRECTORY);
  return custom !== undefined || hasClasses(directory) ? { root, directory } : undefined;
}

export function packageRoot(): string {
  return ancestors(startFolder).find((folder) => existsSync(join(folder, 'package.json'))) ?? startFolder;
}

/** The nearest project, from a folder up to the repository's root. */
export function findProject(start: string): Project | undefined {
  for (const folder of enclosingFolders(start)) {
    const project = projectAt(folder);
    if (project) return project;
  }
  return undefined;
}

/** Finds the nearest project and moves to its root, where npm scripts start the app. */
export function enterProjectIfAny(): Project | undefined {
  const project = findProject(process.cwd());
  if (project) process.chdir(project.root);
  return project;
}

export const NO_PROJECT = 'OBJENV_NO_PROJECT';

export function enterProject(): Project {
  const project = enterProjectIfAny();
  if (project) return project;
  throw new ObjenvError(
    NO_PROJECT,
    `There is no ${DEFAULT_DIRECTORY} folder here or above, and no package.json names another. Run "objenv init" in your project.`,
  );
}
