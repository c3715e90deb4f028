import { build } from 'esbuild';

/** Bundles into dist/. Nothing is minified, so a stack trace leads to readable code with no source map. */
export function bundle(file, options) {
  return build({
    outfile: `dist/${file}`,
    format: file.endsWith('.mjs') ? 'esm' : 'cjs',
    bundle: true,
    packages: 'external',
    platform: 'node',
    target: 'es2022',
    logLevel: 'warning',
    metafile: true,
    ...options,
  });
}
