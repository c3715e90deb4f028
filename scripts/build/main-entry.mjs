import { resolve } from 'node:path';
import { bundle } from './bundle.mjs';
import { AS_FACTORY, DEFERRED_FOLDERS, fileOf, modulesIn, useDeferred } from './deferred.mjs';
import { compileEagerly, functionsOfEveryStart } from './eager.mjs';

/** The one file of public error classes. */
const PUBLIC_ERRORS = resolve('src/core/base/errors');

/** An esbuild plugin that has another file throw the main entry's error classes, so that `instanceof` holds. */
export function useMainErrors() {
  return {
    name: 'use-main-errors',
    setup(bundler) {
      bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir }) =>
        resolve(resolveDir, path) === PUBLIC_ERRORS
          ? { path: 'objectified-environments', external: true, sideEffects: false }
          : undefined,
      );
    },
  };
}

export const usePortablePlatform = {
  name: 'use-portable-platform',
  setup(bundler) {
    bundler.onResolve({ filter: /\/platform$/ }, () => ({ path: resolve('src/core/base/platform/portable.ts') }));
  },
};

export async function buildMainEntry() {
  const entryPoints = ['src/index.ts'];
  await bundle('portable.mjs', { entryPoints, platform: 'neutral', plugins: [usePortablePlatform] });
  const { metafile } = await bundle('index.mjs', { entryPoints });

  // Plain properties, since the getters and helpers that esbuild writes for CommonJS add to every start-up.
  const names = metafile.outputs['dist/index.mjs'].exports.join(', ');
  const contents = `import { ${names} } from './src/index';\nmodule.exports = { ${names} };`;
  const banner = { js: "'use strict';" };
  await bundle('index.js', { stdin: { contents, resolveDir: '.' }, banner, plugins: [useDeferred()] });
  const alwaysCalled = functionsOfEveryStart('dist/index.js');
  for (const path of ['dist/index.js', 'dist/index.mjs']) compileEagerly(path, alwaysCalled);

  for (const folder of DEFERRED_FOLDERS) {
    const exports = modulesIn(folder).map((path) => `export * from ${JSON.stringify(path)};`);
    const stdin = { contents: exports.join('\n'), resolveDir: '.' };
    await bundle(fileOf(folder), { stdin, ...AS_FACTORY, plugins: [useDeferred(folder)] });
  }
}
