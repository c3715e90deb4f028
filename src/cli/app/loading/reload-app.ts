// The index file may work its options out from process.env, and a class its declarations. For a deployment, they must see
// that deployment's variables, and not this shell's.
import { register } from 'node:module';
import { memoized } from '../../../core/base/memoized';
import { attempt } from '../../../core/base/thrown';
import { findModule } from '../../../project/locate';
import { readTextFile } from '../../../project/text-file';
import { importChains, importReader } from '../../syntax/static-imports';
import { FRESH, loadApp, setVariables, type App } from './load-app';

/** What Node itself needs, and what a package manager loads modules with. */
export const NODES_OWN_VARIABLES = /^(?:PATH|HOME|USERPROFILE|SYSTEMROOT|TMPDIR|TE?MP|NODE_OPTIONS|NODE_PATH)$/i;

const READS_PROCESS = /\bprocess\b|import\.meta\.env/;

/** Node never forgets an ES module, so each that a fresh one imports gets a new URL too. */
const FRESH_IMPORTS = `export async function resolve(specifier, context, next) {
  const found = await next(specifier, context);
  const query = /\\?${FRESH}\\d+$/.exec(context.parentURL)?.[0];
  return query && /^[.#]/.test(specifier) && /^file:[^?]*$/.test(found.url) ? { ...found, url: found.url + query } : found;
}`;

const registerOnce = memoized(() => register(`data:text/javascript,${encodeURIComponent(FRESH_IMPORTS)}`));

/** The files that the index file loads, if any of them may read the process. */
const filesToReload = memoized(({ root, directory }: App): string[] => {
  const index = findModule(directory, 'index');
  const files = index ? [...importChains([index], importReader(root, 'all')).keys()] : [];
  return files.some((file) => READS_PROCESS.test(attempt(() => readTextFile(file)) ?? '')) ? files : [];
});

/** The app as it loads in a process with these variables. */
export async function appWithVariables(app: App, variables: () => Record<string, string>): Promise<App> {
  const files = filesToReload(app);
  if (!files.length) return app;
  if (files.some((file) => /\.m?js$/.test(file))) registerOnce(undefined);
  for (const file of files) delete require.cache[file];
  const before = { ...process.env };
  const shells = Object.keys(before).filter((name) => !NODES_OWN_VARIABLES.test(name));
  setVariables({ ...Object.fromEntries(shells.map((name) => [name, undefined])), ...variables() });
  try {
    return await loadApp({}, app, true);
  } finally {
    // The index file may have run a loader of .env files.
    setVariables({ ...Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined])), ...before });
  }
}
