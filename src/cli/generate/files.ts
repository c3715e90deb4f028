import {
  chmodSync,
  chownSync,
  existsSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { shown } from '../../project/locate';
import { codeOf, usageError } from '../../util/thrown';
import { paint, print } from '../output/terminal';
import { PACKAGE_FOLDER } from '../version';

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
  const template = readFileSync(join(PACKAGE_FOLDER, 'templates', name), 'utf8').replaceAll('\r\n', '\n');
  return template.replace(/__([a-z]+)__/gi, (placeholder, key: string) => values[key] ?? placeholder);
}

/** A file's text with the line ends we write, which git may have changed on checkout. */
export function currentText(path: string): string | undefined {
  return existsSync(path)
    ? readFileSync(path, 'utf8')
        .replace(/^\uFEFF/, '')
        .replaceAll('\r\n', '\n')
    : undefined;
}

function copyPermissions(from: string, to: string): void {
  const { mode, uid, gid } = statSync(from);
  try {
    chownSync(to, uid, gid);
  } catch {
    // Only root may give a file away, as when a container's start rewrites another user's page.
  }
  chmodSync(to, mode);
}

function writeWhole({ path, content, isExecutable }: PlannedFile): void {
  const isNew = !existsSync(path);
  const target = isNew ? path : realpathSync(path);
  const draft = `${target}.${process.pid}.tmp`;
  try {
    mkdirSync(dirname(target), { recursive: true });
    try {
      writeFileSync(draft, content, { mode: isExecutable ? 0o777 : 0o666 });
      if (!isNew) copyPermissions(target, draft);
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch (error) {
    throw usageError(`${shown(path)} cannot be written (${codeOf(error)}). Check the folder and its permissions.`);
  }
}

/** Writes every file, or else puts back those that it had written. */
export function writeAllOrNone(files: readonly PlannedFile[]): void {
  const undos: (() => void)[] = [];
  try {
    for (const file of files) {
      const before = existsSync(file.path) ? readFileSync(file.path, 'utf8') : undefined;
      writeWhole(file);
      undos.push(() => (before === undefined ? rmSync(file.path) : writeWhole({ ...file, content: before })));
    }
  } catch (error) {
    for (const undo of undos.reverse()) undo();
    throw error;
  }
}

/** Writes the files that are new or ours, and returns the user's own that it left as they are. */
export function writeFiles(files: readonly PlannedFile[], { dryRun }: DryRunFlag): PlannedFile[] {
  const say = (verb: string, path: string): void =>
    print(`${paint(/create|update/.test(verb) ? 'green' : 'dim', verb.padEnd(dryRun ? 12 : 9))} ${shown(path)}`);
  return files.filter((file) => {
    const exists = !!lstatSync(file.path, { throwIfNoEntry: false });
    const isSame = exists && currentText(file.path) === file.content.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n');
    if (isSame || (exists && !file.mayReplace)) {
      say(isSame ? 'unchanged' : 'kept', file.path);
      return !isSame;
    }
    if (!dryRun) writeWhole(file);
    const verb = exists ? 'update' : 'create';
    say(dryRun ? `would ${verb}` : `${verb}d`, file.path);
    return false;
  });
}
