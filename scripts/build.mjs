import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { buildBrowserEntries } from './build/browser-entries.mjs';
import { bundle } from './build/bundle.mjs';
import { useDeferred } from './build/deferred.mjs';
import { buildMainEntry } from './build/main-entry.mjs';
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
// No app's stack trace leads into the command, so it can do without its whitespace. It keeps its names.
const compact = { minifyWhitespace: true, minifySyntax: true, lineLimit: 120 };
await bundle('cli.js', { entryPoints: ['src/cli/main.ts'], plugins: [useVendored, useDeferred()], ...compact });

buildTypes(['index', 'public', 'browser', 'server-only', ...NODE_ENTRIES]);
