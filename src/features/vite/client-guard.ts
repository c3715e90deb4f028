import { isAbsolute, relative } from 'node:path';
import { usageError } from '../../core/base/thrown';
import { shown } from '../../project/locate';

interface Resolved {
  readonly id: string;
}

interface HookOptions {
  readonly ssr?: boolean;
  /** Set while Vite looks for dependencies, which it does for server code too. */
  readonly scan?: boolean;
}

interface Resolver {
  resolve(source: string, importer: string, options: object): Promise<Resolved | null>;
}

const FIX =
  'That would publish every class. Use readPublicSettings() from objectified-environments/browser, and "import type" for types.';

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return isAbsolute(path) && !way.startsWith('..') && !isAbsolute(way);
}

/** The hooks that keep the classes' folder out of client code. Type imports are gone before they run. */
export function clientGuard(classesFolder: () => string): object {
  const isClassFile = (id: string): boolean => isInside(classesFolder(), id.replace(/\?.*/, ''));
  // Vitest runs tests with a DOM as client code, but publishes nothing.
  const isClient = (options?: HookOptions): boolean => !options?.ssr && !options?.scan && !process.env.VITEST;
  return {
    async resolveId(this: Resolver, source: string, importer: string | undefined, options: HookOptions) {
      if (!importer || !isClient(options) || importer.includes('/node_modules/')) return null;
      const resolved = await this.resolve(source, importer, { ...options, skipSelf: true });
      if (resolved && isClassFile(resolved.id))
        throw usageError(`${shown(importer)} is client code, and imports ${shown(resolved.id)}. ${FIX}`);
      return resolved;
    },
    // This hook catches an entry point, or a request straight to the development server.
    load(id: string, options?: HookOptions) {
      if (isClient(options) && isClassFile(id)) throw usageError(`${shown(id)} is loaded as client code. ${FIX}`);
      return null;
    },
  };
}
