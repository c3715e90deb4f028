import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { build } from 'esbuild';

process.chdir(resolve(import.meta.dirname, '..'));
const require = createRequire(import.meta.url);
const ENTRIES = ['index', 'testing', 'decorators', 'node'];
const common = { bundle: true, packages: 'external', platform: 'node', target: 'es2022', logLevel: 'warning' };

const portablePlatform = {
  name: 'portable-platform',
  setup: (bundler) => bundler.onResolve({ filter: /\/platform$/ }, () => ({ path: resolve('src/platform/portable.ts') })),
};

rmSync('dist', { recursive: true, force: true });
for (const [format, extension] of [['cjs', 'js'], ['esm', 'mjs']]) {
  for (const entry of ENTRIES) await build({ ...common, format, entryPoints: [`src/${entry}.ts`], outfile: `dist/${entry}.${extension}` });
}
await build({ ...common, format: 'esm', platform: 'neutral', entryPoints: ['src/index.ts'], outfile: 'dist/portable.mjs', plugins: [portablePlatform] });
// CommonJS, so that each command's dependencies are required only when it runs.
await build({ ...common, format: 'cjs', entryPoints: ['src/cli/main.ts'], outfile: 'dist/cli.js' });

execFileSync(process.execPath, [require.resolve('typescript/bin/tsc'), '--emitDeclarationOnly'], { stdio: 'inherit' });
rmSync('dist/types/cli', { recursive: true });
// One set of types behind both formats, since classes with protected members only match their own declaration.
for (const entry of ENTRIES) writeFileSync(`dist/types/${entry}.d.mts`, `export * from './${entry}.js';\n`);
