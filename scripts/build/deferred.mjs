// Node scans all of a file that it loads, so the CommonJS main entry keeps some folders in files of their own, and
// requires each on first use. An ES module has no such import that bundlers can follow, so that entry stays whole.
import { readdirSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { runInThisContext } from 'node:vm';
import { buildSync } from 'esbuild';

/** The folders of src/ that a clean start does not need. */
export const DEFERRED_FOLDERS = ['core/reporting', 'core/classes/parts', 'core/resources'];

export const fileOf = (folder) => `deferred-${basename(folder)}.js`;
export const modulesIn = (folder) => readdirSync(`src/${folder}`).map((name) => resolve('src', folder, name));

function exportsOf(path) {
  const { outputFiles } = buildSync({ entryPoints: [path], bundle: true, globalName: 'exported', write: false });
  return runInThisContext(`(() => { ${outputFiles[0].text}; return exported; })()`) ?? {};
}

const ERRORS = resolve('src/core/base/errors.ts');
const ERROR_NAMES = Object.keys(exportsOf(ERRORS)).join(', ');

/** A stand-in can forward a call or repeat a constant. A class, a pattern or any other object has no such stand-in. */
function standIn(name, value) {
  if (['string', 'number', 'boolean'].includes(typeof value)) return `export const ${name} = ${JSON.stringify(value)};`;
  if (typeof value === 'function' && !/^class\b/.test(String(value)))
    return `export const ${name} = (...parameters) => load().${name}(...parameters);`;
  throw new Error(`${name} cannot be deferred, since it is not a function or a constant. Move it out of its folder.`);
}

/**
 * A deferred file is a function that takes its loader's error classes. If it required the main entry for them, it would
 * get a second copy after jest.resetModules(), whose errors fail `instanceof`.
 */
export const AS_FACTORY = {
  banner: { js: "'use strict';\nmodule.exports = (errors) => {\nconst module = {};" },
  footer: { js: 'return module.exports;\n};' },
};

const loaderOf = (folder) => `import { ${ERROR_NAMES} } from './errors';
let loaded;
export const load = () => (loaded ??= require('./${fileOf(folder)}')({ ${ERROR_NAMES} }));`;

/** An esbuild plugin that puts stand-ins for the modules of each deferred folder, except the one that is being built. */
export function useDeferred(ownFolder) {
  const folders = DEFERRED_FOLDERS.filter((folder) => folder !== ownFolder).map((folder) => resolve('src', folder));
  return {
    name: 'use-deferred',
    setup(bundler) {
      bundler.onResolve({ filter: /^\.\/deferred-/ }, ({ path }) => ({ path, external: true }));
      bundler.onResolve({ filter: /^loader:/ }, ({ path }) => ({ path: path.split(':')[1], namespace: 'loader' }));
      bundler.onLoad({ filter: /./, namespace: 'loader' }, ({ path }) => ({
        contents: loaderOf(path),
        resolveDir: dirname(ERRORS),
      }));
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        if (ownFolder && path === ERRORS) return { contents: `export const { ${ERROR_NAMES} } = errors;` };
        if (!folders.includes(dirname(path))) return undefined;
        const standIns = Object.entries(exportsOf(path)).map(([name, value]) => standIn(name, value));
        return { contents: [`import { load } from 'loader:${basename(dirname(path))}';`, ...standIns].join('\n') };
      });
    },
  };
}
