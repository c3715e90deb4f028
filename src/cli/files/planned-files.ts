import { existsSync, lstatSync } from 'node:fs';
import { join } from 'node:path';
import { decodeFile } from '../../core/base/text';
import { shown } from '../../project/locate';
import { readTextFile } from '../../project/text-file';
import { paint, print } from '../terminal/print';
import { PACKAGE_FOLDER } from './package-folder';
import { writeAllOrNone } from './write';

export interface PlannedFile {
  readonly path: string;
  readonly content: string;
  readonly isExecutable?: boolean;
  /** The planner has made sure that the file there now holds nothing of the user's that would be lost. */
  readonly mayReplace?: boolean;
}

export interface DryRunFlag {
  readonly dryRun?: boolean;
}

/** One pass, so that a value is never taken for a placeholder. */
export function fillTemplate(name: string, values: Readonly<Record<string, string>> = {}): string {
  const template = readTextFile(join(PACKAGE_FOLDER, 'templates', name)).replaceAll('\r\n', '\n');
  return template.replace(/__([a-z]+)__/gi, (placeholder, key: string) => values[key] ?? placeholder);
}

/** A file's text with the line ends we write, which git may have changed on checkout. */
export function currentText(path: string): string | undefined {
  return existsSync(path) ? readTextFile(path).replaceAll('\r\n', '\n') : undefined;
}

/** What `currentText` will give once a file is written. */
export function plannedText({ content }: PlannedFile): string {
  return decodeFile(Buffer.from(content)).replaceAll('\r\n', '\n');
}

/** Writes the files that are new or ours, and returns the user's own that it left as they are. */
export function writeFiles(files: readonly PlannedFile[], { dryRun }: DryRunFlag): PlannedFile[] {
  const say = (verb: string, path: string): void =>
    print(`${paint(/create|update/.test(verb) ? 'green' : 'dim', verb.padEnd(dryRun ? 12 : 9))} ${shown(path)}`);
  const outcomes = files.map((file) => {
    const exists = !!lstatSync(file.path, { throwIfNoEntry: false });
    const isSame = exists && currentText(file.path) === plannedText(file);
    const verb = isSame ? 'unchanged' : !exists ? 'create' : file.mayReplace ? 'update' : 'kept';
    return { file, verb, isWritten: verb === 'create' || verb === 'update' };
  });
  if (!dryRun)
    writeAllOrNone(
      outcomes.flatMap(({ file, isWritten }) =>
        isWritten ? { ...file, mode: file.isExecutable ? 0o777 : 0o666 } : [],
      ),
    );
  for (const { file, verb, isWritten } of outcomes)
    say(!isWritten ? verb : dryRun ? `would ${verb}` : `${verb}d`, file.path);
  return outcomes.flatMap(({ file, verb }) => (verb === 'kept' ? file : []));
}
