import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';

function kilobytes(root, names) {
  const stdin = { contents: `export ${names} from 'objectified-environments';`, resolveDir: root };
  const { outputFiles } = buildSync({
    stdin,
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    write: false,
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length / 1000;
}

export function measureSize(root) {
  return [{ work: 'Portable entry, minified and gzipped', measured: kilobytes(root, '*'), limit: 10, unit: ' kB' }];
}
