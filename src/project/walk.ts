import { readdirSync, type Dirent } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../core/base/thrown';

export interface Entry {
  readonly path: string;
  readonly name: string;
  /** False for a link, whatever it leads to. */
  readonly isFile: boolean;
}

export interface WalkRules {
  readonly enters: (folder: Entry) => boolean;
  /** Whether to skip a folder that cannot be read. An ignored one, such as a database's volume, may be another user's. */
  readonly skipsUnreadable: boolean;
}

/** Everything but the folders under `root`, the nearest first. Links are not followed. */
export function walk(root: string, { enters, skipsUnreadable }: WalkRules): Entry[] {
  const found: Entry[] = [];
  const folders = [root];
  for (const folder of folders) {
    const list = (): Dirent[] => readdirSync(folder, { withFileTypes: true });
    for (const item of skipsUnreadable ? (attempt(list) ?? []) : list()) {
      const entry = { path: join(folder, item.name), name: item.name, isFile: item.isFile() };
      if (!item.isDirectory()) found.push(entry);
      else if (enters(entry)) folders.push(entry.path);
    }
  }
  return found;
}
