import { usageError } from '../errors/objenv-error';
import { fold } from '../names/fold';
import type { Disk } from '../platform/platform';
import { readText } from './dotenv/decode';
import { detectName, type Fact } from './environment-name';
import { parseDefinitions } from './dotenv/parse';
import type { Source } from './source';

interface NamedFiles {
  readonly name: Fact;
  /** Strongest first. */
  readonly files: readonly Source[];
  /** The folder of the cascade, if one was found. */
  readonly folder?: string;
}

function readEnvFile(disk: Disk, path: string): Source {
  const here = disk.resolve();
  const isBelow = path.startsWith(here) && ['/', '\\'].includes(path[here.length]!);
  const shownAs = isBelow ? path.slice(here.length + 1) : path;
  return parseDefinitions(readText(disk, path, shownAs), shownAs, disk.resolve(path, '..'));
}

export function readListedFiles(
  disk: Disk,
  paths: readonly string[],
  directory: string | undefined,
  nameOption: string | undefined,
  process: Source,
): NamedFiles {
  const files = paths.map((path) => readEnvFile(disk, disk.resolve(directory ?? '', path)));
  return { name: detectName(nameOption, process, () => files), files };
}

/** The working directory and its parents up to the repository's root, or it alone outside a repository. */
function searchPath(disk: Disk): string[] {
  const folders = [disk.resolve()];
  for (let folder = folders[0]!; !disk.has(`${folder}/.git`); folders.push(folder)) {
    const parent = disk.resolve(folder, '..');
    if (parent === folder) return folders.slice(0, 1);
    folder = parent;
  }
  return folders;
}

function readFolder(disk: Disk, folder: string, nameOption: string | undefined, process: Source): NamedFiles {
  const listing = disk.list(folder)?.filter((entry) => entry.startsWith('.env'));
  // Kept, because a named pipe gives its text once.
  const opened = new Map<string, Source>();
  const open = (entries: string[]): Source[] =>
    entries.flatMap((entry) => {
      if (!(listing?.includes(entry) ?? disk.has(disk.resolve(folder, entry)))) return [];
      const path = disk.resolve(folder, entry);
      try {
        if (!opened.has(entry)) opened.set(entry, readEnvFile(disk, path));
      } catch (error) {
        // A Python virtualenv is often called .env.
        if (!disk.has(path, 'directory')) throw error;
      }
      return opened.get(entry) ?? [];
    });

  const name = detectName(nameOption, process, () => open(['.env.local', '.env']));
  const wanted = fold(name.value);
  // Names that choose the same class must find the same files: pre-prod, pre_prod, PreProd.
  const spelled = (ending: string): string => {
    const exact = `.env.${name.value.replaceAll('/', '-').replaceAll('\\', '-')}${ending}`;
    const isAlike = (entry: string): boolean =>
      entry[4] === '.' && entry.endsWith(ending) && fold(entry.slice(5, entry.length - ending.length)) === wanted;
    return listing?.includes(exact) ? exact : (listing?.find(isAlike) ?? exact);
  };
  const files = open([
    ...new Set([spelled('.local'), ...(wanted === 'TEST' ? [] : ['.env.local']), spelled(''), '.env']),
  ]);
  return opened.size ? { name, files, folder } : { name, files };
}

export function readCascade(
  disk: Disk,
  directory: string | undefined,
  nameOption: string | undefined,
  process: Source,
): NamedFiles {
  if (directory !== undefined && !disk.has(disk.resolve(directory), 'directory'))
    throw usageError(`The directory option names ${directory}, which is not a folder.`);
  let found = readFolder(disk, disk.resolve(directory ?? ''), nameOption, process);
  if (found.folder || directory !== undefined) return found;
  for (const folder of searchPath(disk).slice(1)) {
    found = readFolder(disk, folder, nameOption, process);
    if (found.folder) break;
  }
  return found;
}

/** A file for each secret, named as the variable or in lower case. Laptops lack the folder, so that is no error. */
export function secretsSource(disk: Disk, folder: string): Source {
  const listing = disk.list(folder);
  if (!listing && disk.has(folder))
    throw usageError(`The secretsDirectory ${folder} cannot be listed. Check that it is a folder you may read.`);
  const entries = new Set(listing);
  return {
    keys: () => entries,
    get(name) {
      const entry = entries.has(name) ? name : name.toLowerCase();
      const path = entries.has(entry) && disk.resolve(folder, entry);
      return path && !disk.has(path, 'directory') ? { name, text: path, origin: path, isMounted: true } : undefined;
    },
  };
}
