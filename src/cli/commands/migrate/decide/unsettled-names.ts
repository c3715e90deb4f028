import { basename, dirname } from 'node:path';
import { dependsOn } from '../../../../project/locate';
import { isSample, type KnownValue } from '../../../codegen/samples/known-values';
import { alwaysReadsDotEnv, type SourceFile } from '../reading/source-file';
import type { Survey } from '../survey/survey';

export const INLINED = /^(?:NEXT_PUBLIC|REACT_APP|VITE|VUE_APP|EXPO_PUBLIC|GATSBY)_/;

/** Names that a bundler's configuration puts into the code. */
function namesDefinedBy({ path, text }: SourceFile): string[] {
  const defined = Array.from(text.matchAll(/['"]process\.env\.(\w+)['"]/g), ([, name]) => name!);
  const block = basename(path).startsWith('next.config') ? /\benv\s*:\s*\{[^]*/.exec(text)?.[0] : undefined;
  return [...defined, ...(block?.match(/\b[A-Za-z_]\w*(?=['"]?\s*[:,])/g) ?? [])];
}

export function writtenNames({ roles, files }: Survey): Set<string | undefined> {
  const app = roles.app.filter((file) => !roles.tools.has(file));
  const validates = app.some(({ loader }) => loader?.validates);
  return new Set([
    ...app.flatMap(({ writes }) => writes.map(({ name }) => name)),
    ...[...roles.tools].flatMap(namesDefinedBy),
    ...(validates ? files.flatMap(({ schemaDefaults }) => schemaDefaults) : []),
  ]);
}

/** Names for which an index file that reads the .env files itself would differ from the app's loader. */
export function contestedNames({ existing, loading, values, project }: Survey): Set<string> {
  if (!existing?.readsFiles) return new Set();
  const readsCascade = dependsOn(project.root, 'next', 'dotenv-flow');
  const readsDotEnv = loading.main ? alwaysReadsDotEnv(loading.main.loader!) : loading.isPreloaded;
  function differs({ file, text }: KnownValue): boolean {
    if (!file || (!existing!.hasOwnSources && (dirname(file) !== project.root || isSample(file)))) return false;
    const isLoaded = readsCascade || (readsDotEnv && basename(file) === '.env');
    // The parsers part ways at these characters.
    return !isLoaded || /[#$\\]/.test(text);
  }
  return new Set(values.filter(differs).map(({ name }) => name));
}
