import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const ALL = 'dist/all-types';

/** The modules whose declarations the entries lead to. */
function reachableFrom(entries) {
  const modules = new Set(entries);
  // A Set's loop also visits what is added during it.
  for (const module of modules) {
    const imports = readFileSync(join(ALL, `${module}.d.ts`), 'utf8').matchAll(/(?:from |import\()['"](\.[^'"]*)['"]/g);
    for (const [, specifier] of imports) modules.add(join(dirname(module), specifier));
  }
  return modules;
}

export function buildTypes(entries) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '--emitDeclarationOnly', '--outDir', ALL], { stdio: 'inherit' });
  for (const module of reachableFrom(entries)) cpSync(join(ALL, `${module}.d.ts`), `dist/types/${module}.d.ts`);
  rmSync(ALL, { recursive: true });
  // One set of types behind both formats, since classes with protected members only match their own declaration.
  for (const entry of entries) writeFileSync(`dist/types/${entry}.d.mts`, `export * from './${entry}.js';\n`);
}
