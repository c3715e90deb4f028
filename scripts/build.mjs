import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { buildBrowserEntries } from './build/browser-entries.mjs';
import { bundle } from './build/bundle.mjs';
import { buildMainEntry, useMainErrors } from './build/main-entry.mjs';
import { buildVendored, useVendored } from './build/vendor.mjs';

process.chdir(resolve(import.meta.dirname, '..'));
const NODE_ENTRIES = ['testing', 'decorators', 'node', 'stores', 'vite'];

rmSync('dist', { recursive: true, force: true });
await buildMainEntry();
await buildBrowserEntries();
for (const entry of NODE_ENTRIES) {
  for (const extension of ['js', 'mjs'])
    await bundle(`${entry}.${extension}`, { entryPoints: [`src/${entry}.ts`], plugins: [useMainErrors()] });
}
await buildVendored();
await bundle('cli.js', { entryPoints: ['src/cli/main.ts'], plugins: [useVendored] });

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [tsc, '--emitDeclarationOnly'], { stdio: 'inherit' });
rmSync('dist/types/cli', { recursive: true });
// One set of types behind both formats, since classes with protected members only match their own declaration.
for (const entry of ['index', 'public', 'browser', 'server-only', ...NODE_ENTRIES])
  writeFileSync(`dist/types/${entry}.d.mts`, `export * from './${entry}.js';\n`);
