import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { build } from 'esbuild';
import { minify } from 'terser';
import { buildVendored, useVendored } from './build/vendor.mjs';

process.chdir(resolve(import.meta.dirname, '..'));
const require = createRequire(import.meta.url);
const ENTRIES = ['index', 'testing', 'decorators', 'node'];

function bundle(entry, outfile, options) {
  const format = outfile.endsWith('.mjs') ? 'esm' : 'cjs';
  return build({
    entryPoints: [`src/${entry}.ts`],
    outfile: `dist/${outfile}`,
    format,
    bundle: true,
    packages: 'external',
    platform: 'node',
    target: 'es2022',
    logLevel: 'warning',
    ...options,
  });
}

const portablePlatform = {
  name: 'portable-platform',
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/platform$/ }, () => ({ path: resolve('src/platform/portable.ts') })),
};

/** Less text loads faster, and the portable build sheds its file reading here. Public names stay, for stack traces. */
async function shrink(file, publicNames) {
  const { code } = await minify(readFileSync(`dist/${file}`, 'utf8'), {
    toplevel: true,
    module: file.endsWith('.mjs'),
    // Inlining would move rarely used functions into ones that every start-up compiles.
    compress: {
      passes: 2,
      sequences: false,
      reduce_funcs: false,
      inline: false,
      side_effects: file === 'portable.mjs',
      keep_fnames: true,
      keep_classnames: true,
    },
    mangle: { reserved: publicNames },
    // Node prints the whole source line of an uncaught error.
    format: { semicolons: false, max_line_len: 100, ascii_only: true },
  });
  writeFileSync(`dist/${file}`, code);
}

rmSync('dist', { recursive: true, force: true });
for (const entry of ENTRIES) {
  await bundle(entry, `${entry}.mjs`);
  if (entry !== 'index') await bundle(entry, `${entry}.js`);
}
await bundle('index', 'portable.mjs', { platform: 'neutral', plugins: [portablePlatform] });
await buildVendored();
await bundle('cli/main', 'cli.js', { plugins: [useVendored] });

// Plain properties, since esbuild's getters and helpers for CommonJS add to every start-up.
const asCommonJs = readFileSync('dist/index.mjs', 'utf8').replace(/^export \{/m, 'module.exports = {');
writeFileSync('dist/index.js', `'use strict';\n${asCommonJs}`);
const publicNames = [...Object.keys(require('../dist/index.js')), 'Variable'];
for (const file of ['index.js', 'index.mjs', 'portable.mjs']) await shrink(file, publicNames);

execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '--emitDeclarationOnly'], { stdio: 'inherit' });
rmSync('dist/types/cli', { recursive: true });
// One set of types behind both formats, since classes with protected members only match their own declaration.
for (const entry of ENTRIES) writeFileSync(`dist/types/${entry}.d.mts`, `export * from './${entry}.js';\n`);
