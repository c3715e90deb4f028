// Says which of the project's files failed to load, and why.
import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { attempt, codeOf, messageOf } from '../../../core/base/thrown';
import { redactor } from '../../../core/reporting/redact';
import { knownSecrets } from '../../../core/reporting/secret-values';
import { classFileError } from '../../../project/class-files';
import { shown, type Project } from '../../../project/locate';
import { readTsconfig } from '../../files/tsconfig';
import { importCycle } from './import-cycle';

/** The first of the project's files that an error mentions, with its line. */
function culprit(error: unknown, { root, isCompiled }: Project): string | undefined {
  const text = `${messageOf(error)}\n${(error as Error | undefined)?.stack}`;
  // On Windows, the transpiler writes paths with forward slashes and Node with backslashes.
  const withSlashes = (paths: string): string => paths.replaceAll(sep, '/');
  const places = withSlashes(text.replace(/file:\/\/[^\s)']+/g, (url) => fileURLToPath(url)))
    .replace(/Cannot find module '.*?'/g, '')
    .split(withSlashes(root))
    .slice(1)
    .map((rest) => /^[^\n:]*?\.[cm]?[jt]sx?\b(?::[1-9]\d*)?/.exec(rest)?.[0]);
  const place = places.find(
    (found) => found && !(isCompiled ? /node_modules/ : /node_modules|[\\/]dist[\\/]/).test(found),
  );
  return place && shown(root + place);
}

function tsconfigHint({ root }: Project): string {
  const absent = readTsconfig(root)?.absentParents.join(' and ');
  return absent ? `\nThe tsconfig extends ${absent}, which is not here. If it has paths, install or generate it.` : '';
}

export function loadError(error: unknown, file: string, project: Project): Error {
  const message = redactor(knownSecrets())(messageOf(error).split('\nRequire stack')[0]!.trim());
  if (codeOf(error) === 'OBJENV_CLASS_FILE') return classFileError(message);
  const place = culprit(error, project) ?? shown(file);
  const hint =
    /registry\.[cm]?[jt]s/.test(place) || /'\.\/registry/.test(message)
      ? '\nRun "objenv sync" to rewrite the registry.'
      : '';
  const cycle = attempt(() => importCycle(project));
  return classFileError(`${place} failed to load: ${message}${cycle ? `\n${cycle}` : hint}${tsconfigHint(project)}`);
}
