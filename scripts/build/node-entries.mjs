import { bundle, bundleSharing } from './bundle.mjs';
import { useMainErrors } from './main-entry.mjs';
import { useInlined } from './vendor.mjs';

/** These hold much of the core, which they share so that the install has it once for each module format. */
const LARGE = ['stores', 'testing', 'node'];

export async function buildNodeEntries(entries) {
  for (const entry of entries.filter((name) => !LARGE.includes(name)))
    for (const extension of ['js', 'mjs'])
      await bundle(`${entry}.${extension}`, {
        entryPoints: [`src/${entry}.ts`],
        plugins: [useMainErrors(), useInlined],
      });
  await bundleSharing(LARGE, [useMainErrors()]);
}
