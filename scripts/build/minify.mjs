// Top-level functions and classes keep their names, so errors and stack traces read as they would without minifying.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { parse } from '@babel/parser';
import { transform } from 'esbuild';

/** Smaller files gain little, and one of them has comments that bundlers need. */
const MIN_SIZE = 20_000;

async function minified(source, isModule) {
  // esbuild keeps top-level names only in a script, so a module's imports and exports are set aside.
  const statements = isModule ? parse(source, { sourceType: 'module' }).program.body : [];
  const textOf = (kind) =>
    statements.flatMap(({ type, start, end }) => (kind.test(type) ? `${source.slice(start, end)}\n` : [])).join('');
  const script = isModule ? textOf(/^(?!Import|Export)/) : source;
  const { code } = await transform(script, { minify: true, lineLimit: 120, target: 'es2022' });
  return textOf(/^Import/) + code + textOf(/^Export/);
}

export async function minifyLargeFiles() {
  for (const name of readdirSync('dist').filter((entry) => /\.m?js$/.test(entry))) {
    const source = readFileSync(`dist/${name}`, 'utf8');
    if (source.length >= MIN_SIZE) writeFileSync(`dist/${name}`, await minified(source, name.endsWith('.mjs')));
  }
}
