import { closeSync, lstatSync, openSync, readdirSync, readSync, realpathSync, statSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { usageError } from '../../../core/base/thrown';
import { shown } from '../../../project/locate';
import { git } from '../../files/git';
import type { Chunks } from './search';

/** A file to search, or a path that cannot be searched. */
export type ScannedFile = { readonly path: string } & ({ read(): Chunks } | { readonly whyNot: string });

const buffer = Buffer.allocUnsafe(1 << 18);

/** Each chunk is overwritten by the next. */
function* chunksOf(path: Buffer): Iterable<Buffer> {
  const descriptor = openSync(path, 'r');
  try {
    for (let size; (size = readSync(descriptor, buffer));) yield buffer.subarray(0, size);
  } finally {
    closeSync(descriptor);
  }
}

/** Paths are bytes here, since a name need not be UTF-8. */
export function inFolder(folder: Buffer | string, name: Buffer): Buffer {
  return Buffer.concat([Buffer.from(folder), Buffer.from(sep), name]);
}

export function onDisk(path: Buffer): ScannedFile {
  return { path: resolve(path.toString()), read: () => chunksOf(path) };
}

function below(path: Buffer, isNamed: boolean): ScannedFile[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return [];
  if (stats.isFile()) return [onDisk(path)];
  if (!stats.isDirectory()) return [{ path: path.toString(), whyNot: 'it is not a regular file' }];
  if (!isNamed && lstatSync(path).isSymbolicLink())
    return [{ path: path.toString(), whyNot: 'it is a link to a folder' }];
  return readdirSync(path, 'buffer')
    .filter((name) => name.toString() !== '.git')
    .flatMap((name) => below(inFolder(path, name), false));
}

/** Ignored files too, since a build's output is one. */
export function filesUnder(path: string): ScannedFile[] {
  if (statSync(path, { throwIfNoEntry: false })) return below(Buffer.from(path), true);
  throw usageError(`${shown(path)} does not exist. Name files or folders to search.`);
}

/** Leaves out the files that the values came from, unless git tracks them. */
export function withoutOrigins(files: readonly ScannedFile[], origins: readonly string[], root: string): ScannedFile[] {
  const untracked = origins.filter((path) => !git(root, '--literal-pathspecs', 'ls-files', '--', path).output);
  const skipped = new Set(untracked.flatMap((path) => [path, realpathSync(path)]));
  return files.filter(({ path }) => !skipped.has(path));
}
