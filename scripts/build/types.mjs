import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, sep } from 'node:path';

const ALL = 'dist/all-types';
const RELATIVE_IMPORT = /(?<=(?:from |import\()['"])\.[^'"]*/g;

/** An import for its effect is of a package that is bundled, and so not installed. */
const declarationsOf = (module) => readFileSync(join(ALL, `${module}.d.ts`), 'utf8').replace(/^import '[^.].*\n/gm, '');

/** They go in one folder, as most are far smaller than a folder of their own. */
const flatName = (module) => module.replaceAll(sep, '_');

/** The modules whose declarations the entries lead to. */
function reachableFrom(entries) {
  const modules = new Set(entries);
  // A Set's loop also visits what is added during it.
  for (const module of modules)
    for (const [specifier] of declarationsOf(module).matchAll(RELATIVE_IMPORT))
      modules.add(join(dirname(module), specifier));
  return modules;
}

export function buildTypes(entries) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--emitDeclarationOnly', '--outDir', ALL], { stdio: 'inherit' });
  mkdirSync('dist/types');
  for (const module of reachableFrom(entries)) {
    const flatImport = (specifier) => `./${flatName(join(dirname(module), specifier))}`;
    writeFileSync(`dist/types/${flatName(module)}.d.ts`, declarationsOf(module).replace(RELATIVE_IMPORT, flatImport));
  }
  rmSync(ALL, { recursive: true });
  // One set of types behind both formats, since classes with protected members only match their own declaration.
  for (const entry of entries) writeFileSync(`dist/types/${entry}.d.mts`, `export * from './${entry}.js';\n`);
}
