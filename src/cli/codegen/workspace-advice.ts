import { attempt, usageError } from '../../core/base/thrown';
import { packageRoot, projectAt, readManifest, shown } from '../../project/locate';
import { readTextFile } from '../../project/text-file';
import { typedCommand } from '../files/package-manager';
import { listSourceFiles } from '../files/source-files';
import { importersOf, workspaceAround, workspaceAt, type Workspace } from '../files/workspace-packages';
import { findReads } from '../syntax/find-reads';
import { parseSource } from '../syntax/tree';
import { plural, print, printJson } from '../terminal/print';

/** For a hint only, so a file or folder that cannot be read counts for nothing. */
export function countReads(root: string, skippedFolder: string | undefined): number {
  function readsIn(path: string): number {
    const text = /\.[cm]?[jt]sx?$/.test(path) ? readTextFile(path) : '';
    return text.includes('process.env') ? findReads(parseSource(text, path)).length : 0;
  }
  const paths = attempt(() => listSourceFiles([root], root, { includesTests: false, skippedFolder })) ?? [];
  return paths.reduce((sum, path) => sum + (attempt(() => readsIn(path)) ?? 0), 0);
}

/** What to do in a package that others import. `undefined` if none does, or if it is started as an app all the same. */
export function partAdvice(folder: string, workspace: Workspace): string | undefined {
  const importers = importersOf(folder, workspace);
  if (!importers.length || 'start' in (readManifest(folder).scripts ?? {})) return undefined;
  return (
    `It is imported by ${importers.map(shown).join(', ')}, so it must not bind the global objenv. Export a part, read it with ` +
    'currentEnvironment(Part), and have each app include it: see docs/monorepos.md in objectified-environments. "objenv extract --declarations" there prints its variables.'
  );
}

export async function refuseSharedPackage(folder: string): Promise<void> {
  const workspace = projectAt(folder) ? undefined : await workspaceAround(folder);
  const advice = workspace && partAdvice(folder, workspace);
  if (advice)
    throw usageError(`Nothing in this package was moved. ${advice} If it is an app, name its folder with --dir.`);
}

/** At a workspace's root, lists what to do in each package, and gives true. Anywhere else, or with classes there, false. */
export async function adviseAtRoot(command: 'init' | 'migrate', wantsJson: boolean): Promise<boolean> {
  const root = packageRoot();
  const workspace = projectAt(root) ? undefined : await workspaceAt(root);
  if (!workspace) return false;
  const packages = workspace.packages.flatMap((folder) => {
    const reads = countReads(folder, projectAt(folder)?.directory);
    const advice = partAdvice(folder, workspace) ?? `Run "${typedCommand(root)} migrate" there.`;
    return reads ? [{ package: shown(folder), reads, advice }] : [];
  });
  if (wantsJson) {
    printJson({ written: false, packages });
    return true;
  }
  print("This is a workspace's root, so nothing was written: each app has classes of its own.\n");
  for (const { package: name, reads, advice } of packages)
    print(`${name}: ${plural(reads, 'read')} of process.env. ${advice}`);
  if (!packages.length) print('No package reads process.env.');
  print(
    `\nIn a new app, run "${typedCommand(root)} init". For classes in the root itself, run "${command} --dir src/environments".`,
  );
  return true;
}
