import type { Disk } from '../base/platform/interfaces';
import { usageError } from '../base/thrown';
import type { Source } from './source';

/**
 * A source that reads each secret from a file, which is named as the variable or in lower case. A missing folder is no
 * error, because laptops do not have it.
 */
export function secretsDirectorySource(disk: Disk, folder: string): Source {
  const listing = disk.list(folder);
  if (!listing && disk.has(folder))
    throw usageError(`The secretsDirectory ${folder} cannot be listed. Check that it is a folder you may read.`);
  const entries = new Set(listing);
  const folders = new Set<string>();
  return {
    folders,
    kind: 'secrets-directory',
    origin: folder,
    names: () => entries,
    get(name) {
      const entry = entries.has(name) ? name : name.toLowerCase();
      if (!entries.has(entry)) return undefined;
      const path = disk.resolve(folder, entry);
      if (!disk.has(path, 'directory')) return { kind: 'mounted', name, origin: path };
      if (!disk.list(path)?.length) folders.add(path);
      return undefined;
    },
  };
}
