import type { Project } from '../../../project/locate';
import { newModule } from '../../generate/class-file';
import { findEnvironmentNames } from '../../generate/known-environments';
import type { Style } from '../../generate/style';
import type { SourceFile } from '../scan/scan-file';
import type { KnownValue } from './known-values';

function canNameClass(name: string, project: Project, style: Style): boolean {
  try {
    return !!newModule(project, 'environments', [name], style);
  } catch {
    return false;
  }
}

/** The values that the project gives NODE_ENV or APP_ENV anywhere, or compares them with. */
export function environmentNames(
  project: Project,
  style: Style,
  files: readonly SourceFile[],
  values: readonly KnownValue[],
): string[] {
  const assigned = files.flatMap(({ writes }) =>
    writes.flatMap(({ name = '', value }) => (value.kind === 'text' ? [{ name, text: value.text }] : [])),
  );
  // As in a PM2 file, or the options of a child process.
  const passed = files.flatMap(({ text }) =>
    Array.from(text.matchAll(/\b(?:NODE|APP)_ENV['"]?(?:: ?['"]|=)([\w-]+)/g), ([, name]) => name!),
  );
  const given = [...values, ...assigned].filter(({ name }) => name === 'NODE_ENV' || name === 'APP_ENV');
  const names = [
    ...findEnvironmentNames(project.root),
    ...given.map(({ text }) => text.trim()),
    ...files.flatMap(({ environments }) => environments),
    ...passed,
  ];
  return [...new Set(names)].filter(
    (name) => /^[\p{L}\d][\p{L}\d_.-]{0,39}$/u.test(name) && name !== 'undefined' && canNameClass(name, project, style),
  );
}
