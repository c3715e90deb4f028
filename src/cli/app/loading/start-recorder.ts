import { dirname } from 'node:path';
import type { CommandHooks, OfferedStart } from '../../../core/instance/command-hooks';
import { ancestors, readManifest, type Project } from '../../../project/locate';
import { loadError } from './load-error';
import { ModuleLoader } from './module-loader';
import { contained } from './user-code';

/** How the import of a file has ended. One that was stopped at the app's start has neither. */
export interface Imported {
  readonly exports?: { readonly registry?: unknown };
  readonly failure?: Error;
}

/** Whether another package is making an environment for itself. Only the app binds one. */
function isOfOtherPackage({ creator }: OfferedStart, { root, directory }: Project): boolean {
  if (!creator) return false;
  const isPackage = (folder: string): boolean => folder === root || folder === directory || !!readManifest(folder).name;
  const owner = ancestors(dirname(creator)).find(isPackage);
  return owner !== root && owner !== directory;
}

/** Imports a project's files, and records the starts that they try to make. */
export class StartRecorder implements CommandHooks {
  /** The app's own start, once a file has reached it. */
  ownStart: OfferedStart | undefined;
  /** The starts of other packages, which were allowed to go on. */
  readonly otherStarts: OfferedStart[] = [];
  private readonly project: Project;
  private readonly modules: ModuleLoader;

  constructor(project: Project) {
    this.project = project;
    this.modules = new ModuleLoader(project);
  }

  get hidesTypeMetadata(): boolean {
    return this.modules.hidesTypeMetadata;
  }

  capture(start: OfferedStart): void {
    if (isOfOtherPackage(start, this.project)) return void this.otherStarts.push(start);
    this.ownStart ??= start;
    // Only a throw can keep the rest of the app's module from running. `import()` below is all that sees it.
    throw new Error('Stopped by the objenv command.');
  }

  load(file: string, query = ''): Promise<unknown> {
    return this.modules.load(file, query, () => !this.ownStart);
  }

  /** Runs a file up to the app's start, or to its end. */
  async import(file: string, query?: string): Promise<Imported> {
    try {
      return { exports: (await contained(() => this.load(file, query))) as object };
    } catch (error) {
      return this.ownStart ? {} : { failure: loadError(error, file, this.project) };
    }
  }
}
