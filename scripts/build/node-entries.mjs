import { writeFileSync } from 'node:fs';
import { transform } from 'esbuild';
import { bundle } from './bundle.mjs';
import { useMainErrors } from './main-entry.mjs';

/** These hold much of the core, which they share so that the install has it once for each module format. */
const LARGE = ['stores', 'testing', 'node'];

async function buildSharing(entries) {
  const { outputFiles } = await bundle('', {
    entryPoints: entries.map((entry) => `src/${entry}.ts`),
    plugins: [useMainErrors()],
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

export async function buildNodeEntries(entries) {
  for (const entry of entries.filter((name) => !LARGE.includes(name)))
    for (const extension of ['js', 'mjs'])
      await bundle(`${entry}.${extension}`, { entryPoints: [`src/${entry}.ts`], plugins: [useMainErrors()] });
  await buildSharing(LARGE);
}
