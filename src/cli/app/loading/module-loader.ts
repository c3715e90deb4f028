import { pathToFileURL } from 'node:url';
import type { Jiti } from 'jiti';
import type { Project } from '../../../project/locate';

/** Imports a project's files: JavaScript with Node, and everything else with the transpiler. */
export class ModuleLoader {
  /** The transpiler is in use, and emits decorator metadata that the app's compiler would not. */
  hidesTypeMetadata = false;
  private readonly project: Project;
  private transpiler: Jiti | undefined;

  constructor(project: Project) {
    this.project = project;
  }

  /** With a `query`, Node runs a file again. `mayRetry` says whether a failure in Node is worth the transpiler's try. */
  async load(file: string, query: string, mayRetry: () => boolean): Promise<unknown> {
    if (file.endsWith('js')) {
      try {
        return await import(pathToFileURL(file).href + query);
      } catch (error) {
        // JavaScript that was written for a bundler needs the transpiler too, whose errors name the file.
        if (!mayRetry()) throw error;
      }
    }
    if (!this.transpiler) {
      const { createTranspiler, emitsTypeMetadata } = await import('./transpiler');
      this.transpiler ??= createTranspiler(this.project);
      this.hidesTypeMetadata = !emitsTypeMetadata(this.project.root);
    }
    return this.transpiler.import(file);
  }
}
