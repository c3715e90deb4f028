import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { buildBrowserEntries } from './build/browser-entries.mjs';
import { bundle } from './build/bundle.mjs';
import { buildMainEntry, useMainErrors } from './build/main-entry.mjs';
import { buildTypes } from './build/types.mjs';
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

buildTypes(['index', 'public', 'browser', 'server-only', ...NODE_ENTRIES]);
