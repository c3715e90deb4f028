import { writeFileSync } from 'node:fs';
import { build, transform } from 'esbuild';

/** Bundles into dist/. */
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

/** Bundles entries in both module formats, with what they have in common in files of its own. */
export async function bundleSharing(entries, plugins) {
  const { outputFiles } = await bundle('', {
    entryPoints: entries.map((entry) => `src/${entry}.ts`),
    plugins,
    format: 'esm',
    splitting: true,
    outfile: undefined,
    outdir: 'dist',
    outExtension: { '.js': '.mjs' },
    chunkNames: 'shared-[hash]',
    write: false,
  });
  // esbuild splits only ES modules, so the CommonJS files are converted from those.
  for (const { path, text } of outputFiles) {
    writeFileSync(path, text);
    const withEndings = text.replace(/(?<="\.\/shared-\w+)\.mjs"/g, '.js"');
    const { code } = await transform(withEndings, { format: 'cjs', platform: 'node', banner: "'use strict';" });
    writeFileSync(path.replace(/mjs$/, 'js'), code);
  }
}
