import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { createJiti, type Jiti } from 'jiti';
import { VERSION } from '../version';
import { decoratedFields } from './decorated-fields';
import { ancestors } from './locate';

export function createTranspiler(root: string): Jiti {
  // In a workspace, the nearest node_modules may be above the project.
  const modules = ancestors(root).map((folder) => join(folder, 'node_modules')).find((path) => existsSync(path));
  const tsconfig = ['tsconfig.json', 'jsconfig.json'].map((name) => join(root, name)).find((path) => existsSync(path));
  return createJiti(join(root, 'package.json'), {
    // Not jiti's shared cache, which other tools fill without our plugin.
    fsCache: modules ? join(modules, '.cache', `objenv-${VERSION}`) : false,
    tsconfigPaths: tsconfig ?? false,
    transformOptions: { babel: { plugins: [decoratedFields] } },
    // Next.js's marker throws anywhere but in its own bundler.
    virtualModules: { 'server-only': {} },
  });
}
