import { without, type RawValue, type Source } from './source';

/** Vite's mode, which Vitest keeps on a global in its workers. A child process has only the usual ones to go by. */
function viteMode(): unknown {
  return (globalThis as { __vitest_worker__?: { config?: { env?: { MODE?: unknown } } } }).__vitest_worker__?.config
    ?.env?.MODE;
}

/** Whether an entry is one that Vitest copies from `import.meta.env`. Any other value under these names is the user's. */
function isSetByVitest(raw: RawValue): boolean {
  if (raw.kind !== 'text') return false;
  const { name, text } = raw;
  if (name === 'BASE_URL') return text === '/' || text === './';
  if (name === 'MODE') return text === 'test' || text === 'benchmark' || text === viteMode();
  if (name === 'TEST') return text === 'true';
  return (name === 'DEV' || name === 'PROD' || name === 'SSR') && (text === '' || text === '1');
}

/** Splits off the variables that Vitest puts in the process for itself, which would beat .env.test and the defaults. */
export function splitVitest(variables: Source): { own: Source; ofVitest: Source | undefined } {
  if (!variables.get('VITEST')) return { own: variables, ofVitest: undefined };
  return { own: without(variables, isSetByVitest), ofVitest: without(variables, (raw) => !isSetByVitest(raw)) };
}
