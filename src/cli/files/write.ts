// The only code that writes a user's files. Everything that needs space is done before the first file is replaced, so
// a full disk or Ctrl-C leaves each file whole, and all of them either old or new.
import {
  chmodSync,
  chownSync,
  closeSync,
  copyFileSync,
  existsSync,
  fsyncSync,
  linkSync,
  lstatSync,
  mkdirSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { attempt, codeOf, messageOf, usageError } from '../../core/base/thrown';
import { ancestors, shown } from '../../project/locate';
import { exitOnSignals } from '../terminal/signals';

export interface FileContent {
  readonly path: string;
  readonly content: string | Uint8Array;
  /** The permissions of a new file. One that exists keeps its own. */
  readonly mode?: number;
}

/** A file's real path, and its new and old content in files beside it. */
interface Replacement {
  readonly target: string;
  readonly draft: string;
  readonly backup: string | undefined;
}

/** Where a dangling symbolic link leads, so that the file is made there and the link stays. */
function endOfLinks(start: string): string {
  const seen = new Set<string>();
  let path = start;
  while (attempt(() => lstatSync(path).isSymbolicLink())) {
    if (seen.has(path))
      throw usageError(`${shown(start)} is a symbolic link in a loop, so no file was changed. Remove it.`);
    seen.add(path);
    path = resolve(realpathSync(dirname(path)), readlinkSync(path));
  }
  return path;
}

function replacementFor(path: string): Replacement {
  const exists = existsSync(path);
  const target = exists ? realpathSync(path) : endOfLinks(path);
  const beside = (ending: string): string => `${target}.${process.pid}.${ending}`;
  return { target, draft: beside('tmp'), backup: exists ? beside('old') : undefined };
}

function prepare({ content, mode = 0o666 }: FileContent, { target, draft, backup }: Replacement): void {
  mkdirSync(dirname(target), { recursive: true });
  const descriptor = openSync(draft, 'w', backup ? 0o600 : mode);
  try {
    writeFileSync(descriptor, content);
    // Some file systems report a full disk only now.
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
  if (!backup) return;
  const { mode: permissions, uid, gid } = statSync(target);
  // Only root may give a file away, as when a container's start rewrites another user's page.
  attempt(() => chownSync(draft, uid, gid));
  chmodSync(draft, permissions);
  try {
    linkSync(target, backup);
  } catch {
    copyFileSync(target, backup);
  }
}

function moveOver(from: string, target: string): void {
  try {
    renameSync(from, target);
  } catch (error) {
    // A file that is mounted into a container can be written, but not replaced.
    if (codeOf(error) !== 'EBUSY') throw error;
    copyFileSync(from, target);
  }
}

const UNCHANGED = ', so no file was changed';

function writing(path: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    const isFull = ['ENOSPC', 'EDQUOT', 'EFBIG'].includes(String(codeOf(error)));
    const fix = isFull ? 'Free some space, and try again.' : 'Check the folder and its permissions.';
    throw usageError(`${shown(path)} cannot be written (${codeOf(error)})${UNCHANGED}. ${fix}`);
  }
}

/** Puts a file back as it was, and says whether that worked. */
function restore({ target, backup }: Replacement): boolean {
  return !!attempt(() => {
    if (backup) moveOver(backup, target);
    else rmSync(target);
    return true;
  });
}

function rollbackError(stranded: readonly Replacement[], cause: unknown): Error {
  const steps = stranded.map(({ target, backup }) =>
    backup ? `Rename ${shown(backup)} to ${shown(target)}.` : `Delete ${shown(target)}.`,
  );
  return usageError(
    `The write failed, and these files could not be put back:\n${steps.join('\n')}\nThe first failure was: ${messageOf(cause).replace(UNCHANGED, '')}`,
  );
}

/** Writes every file or none. If `verify` throws once they are written, they are all put back. */
export function writeAllOrNone(files: readonly FileContent[], verify?: () => void): void {
  const replacements = files.map(({ path }) => replacementFor(path));
  const newFolders = new Set(
    replacements.flatMap(({ target }) => ancestors(dirname(target))).filter((path) => !existsSync(path)),
  );
  const replaced: Replacement[] = [];
  let stranded: Replacement[] = [];
  const restoreSignals = exitOnSignals();
  try {
    files.forEach((file, index) => writing(file.path, () => prepare(file, replacements[index]!)));
    for (const replacement of replacements) {
      writing(replacement.target, () => moveOver(replacement.draft, replacement.target));
      replaced.push(replacement);
    }
    verify?.();
    newFolders.clear();
  } catch (error) {
    stranded = replaced.filter((replacement) => !restore(replacement));
    throw stranded.length ? rollbackError(stranded, error) : error;
  } finally {
    // The backup of a stranded file is its only copy.
    const spares = replacements.flatMap((one) =>
      one.backup && !stranded.includes(one) ? [one.draft, one.backup] : one.draft,
    );
    for (const path of spares) attempt(() => rmSync(path));
    for (const folder of [...newFolders].sort().reverse()) attempt(() => rmdirSync(folder));
    restoreSignals();
  }
}
