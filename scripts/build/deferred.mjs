// Node scans all of a file that it loads, so the CommonJS main entry keeps two folders in files of their own, and
// requires each on first use. An ES module has no such import that bundlers can follow, so that entry stays whole.
import { readdirSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { runInThisContext } from 'node:vm';
import { buildSync } from 'esbuild';

/** The folders of src/ that a clean start does not need. */
export const DEFERRED_FOLDERS = ['reporting', 'parts'];

export const fileOf = (folder) => `deferred-${basename(folder)}.js`;
export const modulesIn = (folder) => readdirSync(`src/${folder}`).map((name) => resolve('src', folder, name));

function exportsOf(path) {
  const { outputFiles } = buildSync({ entryPoints: [path], bundle: true, globalName: 'exported', write: false });
  return runInThisContext(`(() => { ${outputFiles[0].text}; return exported; })()`) ?? {};
}

/** A stand-in can forward a call or repeat a constant. A class, a pattern or any other object has no such stand-in. */
function standIn(name, value, file) {
  if (['string', 'number', 'boolean'].includes(typeof value)) return `export const ${name} = ${JSON.stringify(value)};`;
  if (typeof value === 'function' && !/^class\b/.test(String(value)))
    return `export const ${name} = (...parameters) => require('./${file}').${name}(...parameters);`;
  throw new Error(`${name} cannot be deferred, since it is not a function or a constant. Move it out of its folder.`);
}

/** An esbuild plugin that puts stand-ins for the modules of each deferred folder, except the one that is being built. */
export function useDeferred(ownFolder) {
  const folders = DEFERRED_FOLDERS.filter((folder) => folder !== ownFolder).map((folder) => resolve('src', folder));
  return {
    name: 'use-deferred',
    setup(bundler) {
      bundler.onResolve({ filter: /^\.\/deferred-/ }, ({ path }) => ({ path, external: true }));
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        if (!folders.includes(dirname(path))) return undefined;
        const exported = Object.entries(exportsOf(path));
        return { contents: exported.map(([name, value]) => standIn(name, value, fileOf(dirname(path)))).join('\n') };
      });
    },
  };
}
