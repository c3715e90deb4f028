import { resolve } from 'node:path';
import { bundle } from './bundle.mjs';

/** The files whose every export is public. */
const PUBLIC_ERRORS = [
  'src/environment/errors',
  'src/sources/env-file-error',
  'src/variables/invalid-variables-error',
].map((path) => resolve(path));

/** An esbuild plugin that has another entry throw the main entry's error classes, so that `instanceof` holds. */
export const useMainEntry = {
  name: 'use-main-entry',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, resolveDir }) =>
      PUBLIC_ERRORS.includes(resolve(resolveDir, path))
        ? { path: 'objectified-environments', external: true, sideEffects: false }
        : undefined,
    );
  },
};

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
  await bundle('index.js', { stdin: { contents, resolveDir: '.' }, banner: { js: "'use strict';" } });
}
