import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isString } from '../../core/base/objects';
import { enclosingFolders, projectAt, readManifest, shown } from '../../project/locate';
import { readTextFile } from '../../project/text-file';
import { usesNpm } from './package-manager';

export interface Workspace {
  readonly root: string;
  /** The folders of its packages, sorted. */
  readonly packages: readonly string[];
}

/** npm, Yarn and Bun list them in package.json, and pnpm in a file of its own. */
async function patternsIn(root: string): Promise<string[]> {
  const path = join(root, 'pnpm-workspace.yaml');
  let listed = readManifest(root).workspaces;
  if (existsSync(path)) [listed] = (await import('./yaml')).parseYaml(readTextFile(path), shown(path));
  const patterns = Array.isArray(listed) ? listed : (Object(listed) as { packages?: unknown }).packages;
  return Array.isArray(patterns) ? patterns.filter(isString) : [];
}

/** The workspace whose root this folder is. */
export async function workspaceAt(root: string): Promise<Workspace | undefined> {
  const patterns = await patternsIn(root);
  if (!patterns.length) return undefined;
  const { findPackages } = await import('./workspace-globs');
  const packages = findPackages(root, patterns, !existsSync(join(root, 'pnpm-workspace.yaml')) && usesNpm(root));
  return packages.length ? { root, packages } : undefined;
}

/** The workspace that lists this package. */
export async function workspaceAround(folder: string): Promise<Workspace | undefined> {
  for (const above of enclosingFolders(folder).slice(1)) {
    const workspace = await workspaceAt(above);
    if (workspace?.packages.includes(folder)) return workspace;
  }
  return undefined;
}

function isBroken(folder: string): boolean {
  try {
    projectAt(folder);
    return false;
  } catch {
    return true;
  }
}

/** The packages that have classes. One whose package.json is broken may have, and says so in its own turn. */
export function appsIn({ packages }: Workspace): string[] {
  return packages.filter((folder) => isBroken(folder) || projectAt(folder));
}

/** The other packages that depend on this one. */
export function importersOf(folder: string, { packages }: Workspace): string[] {
  const { name } = readManifest(folder);
  return packages.filter((other) => {
    if (isBroken(other)) return false;
    const { dependencies, devDependencies, peerDependencies } = readManifest(other);
    return isString(name) && other !== folder && name in { ...dependencies, ...devDependencies, ...peerDependencies };
  });
}
