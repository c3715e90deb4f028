import { usageError } from '../../errors/thrown';
import { fold } from '../../names/fold';
import type { Disk } from '../../platform/platform';
import type { Source } from '../source';
import { readEnvFile } from './env-file';

/** The .env files that a start may read. Each list has the strongest first. */
export interface EnvFiles {
  /** The folder of the cascade, if one was found. */
  readonly folder?: string;
  /** Those that are read before the environment is known, and so may name it. */
  common(): Source[];
  forEnvironment(name: string): Source[];
}

export function listedFiles(files: Source[]): EnvFiles {
  return { common: () => files, forEnvironment: () => files };
}

/** The working directory's parents up to the repository's root, or none outside a repository. */
function parentsInRepository(disk: Disk): string[] {
  const parents: string[] = [];
  let folder = disk.resolve();
  while (!disk.has(`${folder}/.git`)) {
    const parent = disk.resolve(folder, '..');
    if (parent === folder) return [];
    parents.push(parent);
    folder = parent;
  }
  return parents;
}

/** Names that choose the same class must find the same files: pre-prod, pre_prod, PreProd. */
export function cascadeFileName(listing: readonly string[], name: string, ending: string): string {
  const exact = `.env.${name.replaceAll('/', '-').replaceAll('\\', '-')}${ending}`;
  if (listing.includes(exact)) return exact;
  const isAlike = (entry: string): boolean =>
    entry.startsWith('.env.') &&
    entry.endsWith(ending) &&
    fold(entry.slice('.env.'.length, entry.length - ending.length)) === fold(name);
  return listing.find(isAlike) ?? exact;
}

/** The cascade in one folder, if it has a file for the environment that the process names. */
function cascadeIn(disk: Disk, folder: string, presumedName: string): EnvFiles | undefined {
  // A folder that cannot be listed may still be read.
  const listing = disk.list(folder)?.filter((entry) => entry.startsWith('.env'));
  if (listing?.length === 0) return undefined;
  // Kept, because a named pipe gives its text once.
  const opened = new Map<string, Source>();

  function open(entry: string): Source[] {
    const exists = listing ? listing.includes(entry) : disk.has(disk.resolve(folder, entry));
    if (!exists) return [];
    const path = disk.resolve(folder, entry);
    try {
      if (!opened.has(entry)) opened.set(entry, readEnvFile(disk, path));
      return [opened.get(entry)!];
    } catch (error) {
      // A Python virtualenv is often called .env.
      if (disk.has(path, 'directory')) return [];
      throw error;
    }
  }

  const local = (name: string): Source[] => (fold(name) === 'TEST' ? [] : open('.env.local'));
  const own = (name: string, ending: string): Source[] => open(cascadeFileName(listing ?? [], name, ending));
  const forEnvironment = (name: string): Source[] => [
    ...new Set([...own(name, '.local'), ...local(name), ...own(name, ''), ...open('.env')]),
  ];
  const common = (): Source[] => [...local(presumedName), ...open('.env')];
  // The common files first: they may name another environment, and then the presumed one's are never read.
  return common().length || forEnvironment(presumedName).length ? { folder, common, forEnvironment } : undefined;
}

/** The cascade in `directory`, or else in the nearest folder that has one of its files. */
export function findCascade(disk: Disk, directory: string | undefined, presumedName: string): EnvFiles | undefined {
  if (directory !== undefined && !disk.has(disk.resolve(directory), 'directory'))
    throw usageError(`The directory option names ${directory}, which is not a folder.`);
  const here = cascadeIn(disk, disk.resolve(directory ?? ''), presumedName);
  if (here || directory !== undefined) return here;
  for (const parent of parentsInRepository(disk)) {
    const above = cascadeIn(disk, parent, presumedName);
    if (above) return above;
  }
  return undefined;
}
