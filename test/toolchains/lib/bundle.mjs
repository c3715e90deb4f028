import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { tool } from './install.mjs';

const load = (name) => createRequire(tool('index.js'))(name);

/** Both bundlers minify, replace `process.env.NODE_ENV` with "production", fail on a warning and return the code. */
export async function esbuild(cwd, entry, output, options) {
  const define = { 'process.env.NODE_ENV': '"production"' };
  const { warnings } = await load('esbuild').build({
    absWorkingDir: cwd,
    entryPoints: [entry],
    outfile: output,
    bundle: true,
    minify: true,
    define,
    logLevel: 'silent',
    ...options,
  });
  assert.deepEqual(
    warnings.map(({ text }) => text),
    [],
  );
  return readFileSync(join(cwd, output), 'utf8');
}

export async function webpack(cwd, entry, output, options) {
  const stats = await promisify(load('webpack'))({
    context: cwd,
    entry: `./${entry}`,
    output: { path: cwd, filename: output },
    mode: 'production',
    ...options,
  });
  assert(!stats.hasErrors() && !stats.hasWarnings(), stats.toString('errors-warnings'));
  return readFileSync(join(cwd, output), 'utf8');
}
