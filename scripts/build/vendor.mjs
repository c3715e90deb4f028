// The command's libraries are bundled, since their packages also carry types, maps and builds that it never loads.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';

const VENDORED = [
  '@babel/parser',
  'commander',
  'cross-spawn',
  'diff/lib/patch/create.js',
  'dockerfile-ast',
  'entities/decode',
  'get-tsconfig',
  'ignore',
  'js-yaml',
  'jsonc-parser',
  'os-name',
  'smol-toml',
  'tinyglobby',
];

/** The library's own, which go into the entry that imports them. The package is twenty times the size of its code. */
const INLINED = ['reflect-metadata'];

export const useInlined = {
  name: 'use-inlined',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^.]/ }, ({ path }) =>
      INLINED.includes(path) ? { path: createRequire(import.meta.url).resolve(path) } : undefined,
    );
  },
};

const fileFor = (name) => `vendor/${name.replace(/^@|\.js$/g, '').replaceAll('/', '-')}.js`;

/** Large ones that --help should not wait for, with the function of each that the command calls. */
const LOADED_ON_FIRST_CALL = { '@babel/parser': 'parse' };

/** An esbuild plugin that points the command's imports at the bundled copies. */
export const useVendored = {
  name: 'use-vendored',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^.]/ }, ({ path }) => {
      if (Object.hasOwn(LOADED_ON_FIRST_CALL, path)) return { path, namespace: 'stand-in' };
      return VENDORED.includes(path) ? { path: `./${fileFor(path)}`, external: true } : undefined;
    });
    bundler.onResolve({ filter: /^\.\/vendor\//, namespace: 'stand-in' }, ({ path }) => ({ path, external: true }));
    bundler.onLoad({ filter: /./, namespace: 'stand-in' }, ({ path }) => {
      const name = LOADED_ON_FIRST_CALL[path];
      return { contents: `export const ${name} = (...given) => require('./${fileFor(path)}').${name}(...given);` };
    });
  },
};

function packageFolderOf(input) {
  return /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input)[0];
}

function licenceNotice(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} has no licence file, so it cannot be bundled.`);
  return `${name} ${version}\n\n${readFileSync(join(folder, file), 'utf8').trim()}\n`;
}

export async function buildVendored() {
  const { metafile } = await build({
    entryPoints: VENDORED.map((name) => ({ in: name, out: fileFor(name).replace(/\.js$/, '') })),
    outdir: 'dist',
    bundle: true,
    minify: true,
    lineLimit: 120,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    // The CommonJS builds of Microsoft's packages load their parts in a way that no bundler can follow.
    mainFields: ['module', 'main'],
    // One of them makes its own require() from this.
    define: { 'import.meta.url': '__filename' },
    metafile: true,
    logLevel: 'warning',
  });
  const folders = [
    ...new Set([
      ...Object.keys(metafile.inputs).map(packageFolderOf),
      ...INLINED.map((name) => `node_modules/${name}`),
    ]),
  ].sort();
  writeFileSync('dist/vendor/LICENSES.txt', folders.map(licenceNotice).join(`\n${'-'.repeat(80)}\n\n`));
}
