import { dirname, join, resolve } from 'node:path';
import type { Project } from '../../../../project/locate';
import { readTextFile } from '../../../../project/text-file';
import { newModule } from '../../../codegen/class-file';
import { findEnvironmentNames, isUsualEnvironment } from '../../../codegen/known-environments';
import type { KnownValue } from '../../../codegen/samples/known-values';
import type { Style } from '../../../codegen/style';
import { environmentsAmong } from '../reading/environments';
import type { SourceFile } from '../reading/source-file';

function canNameClass(name: string, project: Project, style: Style): boolean {
  try {
    return !!newModule(project, 'environments', [name], style);
  } catch {
    return false;
  }
}

/** The keys of each JSON table by environment that a file imports. */
function keysInImportedJson({ path, imports }: SourceFile): readonly string[] {
  return imports.flatMap(({ specifier }) => {
    if (!specifier.startsWith('.')) return [];
    const json = resolve(dirname(path), specifier.replace(/(?:\.json)?$/, '.json'));
    return /config|database/i.test(specifier) ? keysInJson(json) : [];
  });
}

function keysInJson(path: string): readonly string[] {
  try {
    return environmentsAmong(Object.keys(JSON.parse(readTextFile(path)) as object));
  } catch {
    return [];
  }
}

/** A file that sets NODE_ENV from a list, as in test.each, has the names somewhere among its texts. */
function listedNames({ writes, text }: SourceFile): string[] {
  if (!writes.some(({ name, value }) => name === 'NODE_ENV' && value.kind === 'unknown')) return [];
  return Array.from(text.matchAll(/['"]([\w-]+)['"]/g), ([, word]) => word!).filter(isUsualEnvironment);
}

/** The values that the project gives NODE_ENV or APP_ENV anywhere, or compares them with. */
export function environmentNames(
  project: Project,
  style: Style,
  files: readonly SourceFile[],
  values: readonly KnownValue[],
  inSchemas: readonly string[],
): string[] {
  const assigned = files.flatMap(({ writes }) =>
    writes.flatMap(({ name = '', value }) => (value.kind === 'text' ? [{ name, text: value.text }] : [])),
  );
  // As in a PM2 file, the options of a child process, or a comparison with a schema's output.
  const passed = files.flatMap(({ text }) =>
    Array.from(text.matchAll(/\b(?:NODE|APP)_ENV['"]?(?:(?::| ?[!=]==?) ?['"]|=)([\w-]+)/g), ([, name]) => name!),
  );
  const given = [...values, ...assigned].filter(({ name }) => name === 'NODE_ENV' || name === 'APP_ENV');
  const names = [
    ...findEnvironmentNames(project.root),
    ...given.map(({ text }) => text.trim()),
    ...files.flatMap(({ environments }) => environments),
    ...passed,
    ...inSchemas,
    ...files.flatMap(listedNames),
    ...files.flatMap(keysInImportedJson),
    // Sequelize's, which its own code loads by a computed path.
    ...keysInJson(join(project.root, 'config/config.json')),
  ];
  return [...new Set(names)].filter(
    (name) => /^[\p{L}\d][\p{L}\d_.-]{0,39}$/u.test(name) && name !== 'undefined' && canNameClass(name, project, style),
  );
}
