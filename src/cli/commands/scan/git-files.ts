import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, lstatSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { usageError } from '../../../core/base/thrown';
import { shown } from '../../../project/locate';
import { git, gitVariables } from '../../files/git';
import { inFolder, onDisk, type ScannedFile } from './files';

const SUBMODULE = '160000';
const LINK = '120000';

function cannotList(): Error {
  return usageError(
    'git cannot list the files here. Run this in a repository, or name paths, as in "objenv scan dist".',
  );
}

function topOf(folder: string): string {
  const { status, output } = git(folder, 'rev-parse', '--show-toplevel');
  if (status !== 0) throw cannotList();
  return resolve(output);
}

/** What git prints with -z, a character for each byte. */
function recordsOf(top: string, command: string, env: NodeJS.ProcessEnv): string[] {
  const options = { cwd: top, env, encoding: 'latin1', maxBuffer: Infinity } as const;
  const { status, stdout } = spawnSync('git', [...command.split(' '), '-z'], options);
  if (status !== 0) throw cannotList();
  return stdout.split('\0').slice(0, -1);
}

function inSubmodule(path: string): ScannedFile[] {
  if (!existsSync(join(path, '.git'))) return [{ path, whyNot: 'it is a submodule that is not checked out' }];
  // A hook's index is the outer repository's.
  return trackedIn(path, { ...gitVariables(path), GIT_INDEX_FILE: undefined });
}

function trackedIn(top: string, env: NodeJS.ProcessEnv): ScannedFile[] {
  // A file with a conflict is listed for each side.
  const modes = new Map(
    recordsOf(top, 'ls-files --stage', env).map((record) => [
      record.slice(record.indexOf('\t') + 1),
      record.slice(0, 6),
    ]),
  );
  return [...modes].flatMap(([name, mode]) => {
    const path = inFolder(top, Buffer.from(name, 'latin1'));
    if (mode === SUBMODULE) return inSubmodule(path.toString());
    if (lstatSync(path, { throwIfNoEntry: false })?.isFile()) return onDisk(path);
    return mode === LINK ? [] : { path: path.toString(), whyNot: 'it is tracked, but not in the work tree' };
  });
}

/** In the whole repository, since one app's secret may land in another's folder. */
export function trackedFiles(folder: string): ScannedFile[] {
  const top = topOf(folder);
  return trackedIn(top, gitVariables(top));
}

async function* readBlob(top: string, id: string, path: string): AsyncIterable<Buffer> {
  const child = spawn('git', ['cat-file', 'blob', id], {
    cwd: top,
    env: gitVariables(top),
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const closed = once(child, 'close');
  yield* child.stdout as AsyncIterable<Buffer>;
  if ((await closed)[0] !== 0) throw usageError(`git cannot read the staged ${shown(path)}. Stage it again.`);
}

/** As they would be committed, whatever the work tree has since. */
export function stagedFiles(folder: string): ScannedFile[] {
  const top = topOf(folder);
  const command = 'diff --cached --raw --no-abbrev --no-renames --diff-filter=du --ignore-submodules=none';
  // Each change is two records: its modes and ids, and its name.
  return recordsOf(top, command, gitVariables(top)).flatMap((record, index, records) => {
    if (index % 2) return [];
    const [, mode, , id] = record.split(' ');
    const path = resolve(top, Buffer.from(records[index + 1]!, 'latin1').toString());
    return mode === SUBMODULE ? inSubmodule(path) : { path, read: () => readBlob(top, id!, path) };
  });
}
