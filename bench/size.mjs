import { lstatSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { npm, temporaryFolder, write } from './harness.mjs';

const BUNDLES = {
  '/browser': `import { readPublicSettings } from 'objectified-environments/browser';
    console.log(readPublicSettings().apiUrl);`,
  't3-env with zod': `import { createEnv } from '@t3-oss/env-core';
    import * as z from 'zod';
    console.log(createEnv({ clientPrefix: 'PUBLIC_', client: { PUBLIC_API_URL: z.url() }, runtimeEnv: {} }).PUBLIC_API_URL);`,
  'the portable main entry': "export * from 'objectified-environments';",
};

function gzippedKilobytes(root, contents) {
  const options = { bundle: true, minify: true, format: 'esm', platform: 'browser', write: false };
  const { outputFiles } = buildSync({ stdin: { contents, resolveDir: root }, ...options });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length / 1000;
}

/** The apparent size of node_modules, folders included, as "du -sb" gives it. */
function installedMegabytes(specifier) {
  const project = temporaryFolder();
  write(project, { 'package.json': {} });
  npm(project, 'install', '--prefer-offline', '--ignore-scripts', specifier);
  const modules = join(project, 'node_modules');
  const paths = ['', ...readdirSync(modules, { recursive: true })];
  return paths.reduce((sum, path) => sum + lstatSync(join(modules, path)).size, 0) / 1e6;
}

export function measureSize(root) {
  const tarball = join(
    root,
    readdirSync(root).find((name) => name.endsWith('.tgz')),
  );
  const installs = { 'this package': tarball, varlock: 'varlock@1.20.0' };
  return [
    ...Object.entries(BUNDLES).map(([name, code]) => ({
      work: `Bundle of ${name}`,
      measured: gzippedKilobytes(root, code),
      unit: ' kB',
    })),
    ...Object.entries(installs).map(([name, specifier]) => ({
      work: `Install of ${name}`,
      measured: installedMegabytes(specifier),
      unit: ' MB',
    })),
  ];
}
