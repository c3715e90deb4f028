// Writes the working tree and a commit to two folders. A file that is the same in both is copied from the working tree. Git
// writes every other one, so filters, line ends and partial clones work as they do in a checkout.
import { constants, copyFileSync, existsSync, lstatSync, mkdirSync, readlinkSync, rmSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt, usageError } from '../../../../../core/base/thrown';
import { git, runGit } from '../../../../files/git';

export type Side = 'base' | 'head';

export interface Trees {
  /** The files of each side, from the repository's root and with forward slashes. */
  readonly files: Record<Side, string[]>;
  /** What no commit holds, and a class may still need, such as generated code. Both sides get today's. */
  readonly unversioned: string[];
  /** The submodules that have moved to another commit, and whose files are not here to compare. */
  readonly unseenSubmodules: string[];
}

/** Packages, and the keys that would decrypt a committed secret. */
const LEFT_OUT = /(?:^|\/)(?:node_modules(?:\/|$)|\.env[^/]*\.keys$|\.yarn\/)/;
const PRIVATE_FILE = /(?:^|\/)\.env[^/]*\.local$/;
/** A larger file is linked to, and not copied. */
export const MAX_COPIED_SIZE = 4 << 20;

const SUBMODULE = '160000';
/** These would have git write somewhere else, or leave files out. */
const PLAIN_INDEX = ['core.sparseCheckout', 'index.sparse', 'core.splitIndex', 'core.fsmonitor'].flatMap((name) => [
  '-c',
  `${name}=false`,
]);

function ask(root: string, parameters: string[], options?: Parameters<typeof runGit>[2]): string[] {
  const { status, output, error } = runGit(root, parameters, options);
  if (status !== 0) throw usageError(`git could not give the files to compare:\n${error}`);
  return output.split('\0').filter(Boolean);
}

/** The mode and the object of each path, from a listing of `ls-tree` or `ls-files --stage`. */
function entriesIn(lines: readonly string[]): Map<string, { mode: string; object: string }> {
  const matches = lines.map((line) => /^(\d+) (?:[a-z]{4,6} )?(\w+)[^\t]*\t([^]*)$/.exec(line)!);
  const kept = matches.filter(([, , , path]) => !LEFT_OUT.test(path!));
  return new Map(kept.map(([, mode, object, path]) => [path!, { mode: mode!, object: object! }]));
}

/** Copies what is at a path of the working tree, and says whether there was anything. */
function copy(root: string, path: string, folder: string): boolean {
  const [source, target] = [join(root, path), join(folder, path)];
  const stats = attempt(() => lstatSync(source));
  if (!stats?.isFile() && !stats?.isSymbolicLink()) return false;
  mkdirSync(dirname(target), { recursive: true });
  if (stats.isSymbolicLink()) attempt(() => symlinkSync(readlinkSync(source), target));
  else if (stats.size > MAX_COPIED_SIZE) attempt(() => symlinkSync(source, target));
  else copyFileSync(source, target, constants.COPYFILE_FICLONE);
  return true;
}

/** Has git write some files of a commit, through an index of our own. */
function checkOut(root: string, commit: string, paths: readonly string[], folder: string, scratch: string): void {
  if (!paths.length) return;
  const variables = { GIT_INDEX_FILE: join(scratch, 'index') };
  rmSync(variables.GIT_INDEX_FILE, { force: true });
  ask(root, [...PLAIN_INDEX, 'read-tree', commit], { variables });
  const parameters = [...PLAIN_INDEX, 'checkout-index', '-z', '--stdin', `--prefix=${folder}/`];
  ask(root, parameters, { variables, input: paths.join('\0') });
}

function writeRepository(
  root: string,
  prefix: string,
  commit: string | undefined,
  scratch: string,
  trees: Trees,
): void {
  const [head, base] = [join(scratch, 'head', prefix), join(scratch, 'base', prefix)];
  const staged = entriesIn(ask(root, ['ls-files', '-z', '--stage']));
  const committed = entriesIn(commit ? ask(root, ['ls-tree', '-r', '-z', commit]) : []);
  const changed = new Set(commit ? ask(root, ['diff-index', '-z', '--name-only', '--no-renames', commit, '--']) : []);
  const untracked = ask(root, ['ls-files', '-z', '--others', '--exclude-standard']).filter(
    (path) => !LEFT_OUT.test(path) && !PRIVATE_FILE.test(path),
  );
  const filesOf = (entries: typeof staged): string[] =>
    [...entries].flatMap(([path, { mode }]) => (mode === SUBMODULE ? [] : path));

  // A sparse checkout marks the files that it leaves out. They are not deleted.
  const sparse = ask(root, ['ls-files', '-z', '-t']).flatMap((line) => (line.startsWith('S ') ? line.slice(2) : []));
  const isPartial = git(root, 'config', '--get-regexp', '^remote\\..*\\.promisor$').status === 0;
  const absent = new Set(sparse.filter((path) => staged.has(path) && !existsSync(join(root, path))));
  // A partial clone would fetch each of them, so it gives only those that differ.
  const isWanted = (path: string): boolean => !absent.has(path) || !isPartial || changed.has(path);

  const present = [...filesOf(staged), ...untracked].filter((path) => copy(root, path, head));
  const restored = filesOf(staged).filter((path) => absent.has(path) && isWanted(path));
  checkOut(root, 'HEAD', restored, head, scratch);
  const old = filesOf(committed).filter(isWanted);
  const fromGit = old.filter((path) => changed.has(path) || !copy(root, path, base));
  if (commit && isPartial) git(root, 'diff-index', '--cached', '--shortstat', commit, '--'); // One fetch for all.
  if (commit) checkOut(root, commit, fromGit, base, scratch);

  const ignored = ask(root, ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory']);
  // Git lists a repository inside this one as a folder.
  for (const path of [...ignored, ...untracked.filter((other) => other.endsWith('/'))])
    if (!LEFT_OUT.test(path) && !basename(path).startsWith('.env'))
      trees.unversioned.push(prefix + path.replace(/\/$/, ''));
  for (const path of [...present, ...restored]) trees.files.head.push(prefix + path);
  for (const path of old) trees.files.base.push(prefix + path);

  for (const [path, { mode }] of new Map([...committed, ...staged])) {
    if (mode !== SUBMODULE) continue;
    const [folder, entry] = [join(root, path), committed.get(path)];
    const before = entry?.mode === SUBMODULE ? entry.object : undefined;
    const isHere = existsSync(join(folder, '.git'));
    if (isHere && (!before || git(folder, 'cat-file', '-e', `${before}^{commit}`).status === 0)) {
      writeRepository(folder, `${prefix}${path}/`, before, scratch, trees);
      continue;
    }
    if (isHere) trees.unversioned.push(prefix + path);
    if (changed.has(path)) trees.unseenSubmodules.push(prefix + path);
  }
}

/** Writes `head` and `base` in the scratch folder, each with its own commit of every submodule. */
export function writeTrees(root: string, commit: string, scratch: string): Trees {
  const trees: Trees = { files: { base: [], head: [] }, unversioned: [], unseenSubmodules: [] };
  // The search for .env files ends at this folder.
  for (const side of ['base', 'head']) mkdirSync(join(scratch, side, '.git'), { recursive: true });
  writeRepository(root, '', commit, scratch, trees);
  return trees;
}
