import { resolve } from 'node:path';
import { bundle } from './bundle.mjs';
import { DEFERRED, useDeferred } from './deferred.mjs';

/** The files whose every export is public. */
const PUBLIC_ERRORS = [
  'src/environment/errors',
  'src/errors/objenv-error',
  'src/sources/env-file-error',
  'src/variables/invalid-variables-error',
].map((path) => resolve(path));

/** An esbuild plugin that has another file throw the main entry's error classes, so that `instanceof` holds. */
export function useMainErrors(main = 'objectified-environments') {
  return {
    name: 'use-main-errors',
    setup(bundler) {
      bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir }) =>
        PUBLIC_ERRORS.includes(resolve(resolveDir, path))
          ? { path: main, external: true, sideEffects: false }
          : undefined,
      );
    },
  };
}

export const usePortablePlatform = {
  name: 'use-portable-platform',
  setup(bundler) {
    bundler.onResolve({ filter: /\.\.\/platform$/ }, () => ({ path: resolve('src/platform/portable.ts') }));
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

  for (const [file, modules] of Object.entries(DEFERRED)) {
    const stdin = { contents: modules.map((name) => `export * from './src/${name}';`).join('\n'), resolveDir: '.' };
    await bundle(file, { stdin, banner, plugins: [useDeferred(file), useMainErrors('./index.js')] });
  }
}
