import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { buildBrowserEntries } from './build/browser-entries.mjs';
import { bundle } from './build/bundle.mjs';
import { useDeferred } from './build/deferred.mjs';
import { buildMainEntry } from './build/main-entry.mjs';
import { minifyLargeFiles } from './build/minify.mjs';
import { buildNodeEntries } from './build/node-entries.mjs';
import { buildTypes } from './build/types.mjs';
import { buildVendored, useVendored } from './build/vendor.mjs';

process.chdir(resolve(import.meta.dirname, '..'));
const NODE_ENTRIES = ['testing', 'decorators', 'node', 'stores', 'vite'];

rmSync('dist', { recursive: true, force: true });
await buildMainEntry();
await buildBrowserEntries();
await buildNodeEntries(NODE_ENTRIES);
await buildVendored();
await minifyLargeFiles();
// No app's stack trace leads into the command, so it can do without its names too.
const plugins = [useVendored, useDeferred()];
await bundle('cli.js', { entryPoints: ['src/cli/main.ts'], plugins, minify: true, lineLimit: 120 });

buildTypes(['index', 'public', 'browser', 'server-only', ...NODE_ENTRIES]);
