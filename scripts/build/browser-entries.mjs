import { writeFileSync } from 'node:fs';
import { bundle, bundleSharing } from './bundle.mjs';
import { useMainErrors, usePortablePlatform } from './main-entry.mjs';

// No bundler finds this file, so each stops and prints its name, with the chain of imports.
const REFUSAL = `import './CLIENT CODE IMPORTS THE ENVIRONMENT CLASSES - use readPublicSettings from the browser entry, and import type for types';\n`;

/** These also run in workers and on the edge, so they use nothing of Node's. */
export async function buildBrowserEntries() {
  await bundleSharing(['public', 'browser-on-server'], [useMainErrors(), usePortablePlatform]);
  for (const extension of ['js', 'mjs'])
    await bundle(`server-only.${extension}`, { entryPoints: ['src/server-only.ts'] });
  await bundle('browser.mjs', { entryPoints: ['src/browser.ts'], platform: 'neutral' });
  writeFileSync('dist/server-only-refused.mjs', REFUSAL);
}
