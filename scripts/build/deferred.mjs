// Node scans all of a file that it loads, and most starts never run half of this package. So the CommonJS main entry
// keeps these modules in files of their own, and requires each on first use. An ES module has no such import that
// bundlers can follow, so that entry stays whole.
import { resolve } from 'node:path';
import { runInThisContext } from 'node:vm';
import { buildSync } from 'esbuild';

// Another file costs about 2 ms, so a type that most apps have stays in the entry.
const RARE_TYPES = 'bytes date email hex host pem query record schema time union';

/** Modules of src/, by the file that holds them. They may export functions, plain values, and objects of those. */
export const DEFERRED = {
  'deferred-report.js': [
    'environment/choosing/missing',
    'environment/choosing/unread-files',
    'environment/doubts/about-start',
    'environment/doubts/about-values',
    'environment/doubts/refuse',
    'environment/instance/kept-values',
    'names/nearest',
    'secrets/hide',
    'secrets/mask-thrown',
    'secrets/mask-value',
    'secrets/secrecy',
    'variables/held-values',
    'variables/report',
  ],
  'deferred-env-files.js': [
    'environment/doubts/copied-values',
    'environment/doubts/hidden-by-copy',
    'sources/dotenv/decode',
    'sources/dotenv/env-file',
  ],
  'deferred-references.js': ['sources/dotenv/encrypted', 'sources/dotenv/expand'],
  'deferred-parts.js': ['environment/parts/including'],
  'deferred-types.js': RARE_TYPES.split(' ').map((name) => `variables/types/${name}`),
};

function exportsOf(path) {
  const { outputFiles } = buildSync({ entryPoints: [path], bundle: true, globalName: 'exported', write: false });
  return runInThisContext(`(() => { ${outputFiles[0].text}; return exported; })()`);
}

/** Code for a value like `value`, whose functions call those of `real`. */
function standIn(value, real) {
  if (typeof value === 'function') return `(...parameters) => ${real}(...parameters)`;
  if (typeof value !== 'object') return JSON.stringify(value);
  const members = Object.entries(value).map(([key, member]) => `${key}: ${standIn(member, `${real}.${key}`)}`);
  return `{ ${members.join(', ')} }`;
}

function standInModule(path, file) {
  const standIns = Object.entries(exportsOf(path)).map(
    ([name, value]) => `export const ${name} = ${standIn(value, `require('./${file}').${name}`)};`,
  );
  return standIns.join('\n');
}

/** An esbuild plugin that puts a stand-in for each deferred module, except those of the file that is being built. */
export function useDeferred(ownFile) {
  const others = Object.entries(DEFERRED).filter(([file]) => file !== ownFile);
  const files = new Map(others.flatMap(([file, modules]) => modules.map((name) => [resolve(`src/${name}.ts`), file])));
  return {
    name: 'use-deferred',
    setup(bundler) {
      bundler.onResolve({ filter: /^\.\/deferred-/ }, ({ path }) => ({ path, external: true }));
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) =>
        files.has(path) ? { contents: standInModule(path, files.get(path)) } : undefined,
      );
    },
  };
}
