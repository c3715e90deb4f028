// Both sides of a comparison are loaded from copies in a temporary folder. So the app's code cannot touch the working
// tree, no private .env file is in reach, and each side gets its own revision of a workspace's packages.
import {
  existsSync,
  lstatSync,
  mkdirSync,
  mkdtempSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, isAbsolute, join, posix, relative, sep } from 'node:path';
import { isString } from '../../../../core/base/objects';
import { disk } from '../../../../core/base/platform';
import { attempt } from '../../../../core/base/thrown';
import { EXTENSIONS } from '../../../../project/class-files';
import { ancestors, readManifest } from '../../../../project/locate';
import { compilerOptions } from '../../../files/tsconfig';
import { workspaceAt } from '../../../files/workspace-packages';
import { exitOnSignals } from '../../../terminal/signals';

/** Gives `use` a temporary folder, and removes it afterwards, also if the command is interrupted. */
export async function withTemporaryFolder<Result>(use: (folder: string) => Promise<Result>): Promise<Result> {
  const cwd = process.cwd();
  const restoreSignals = exitOnSignals();
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'objenv-base-')));
  function remove(): void {
    process.chdir(cwd);
    rmSync(folder, { recursive: true, force: true });
  }
  process.on('exit', remove);
  try {
    return await use(folder);
  } finally {
    remove();
    process.off('exit', remove);
    restoreSignals();
  }
}

function link(target: string, path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  // Windows allows a junction without special rights. Elsewhere the type is ignored.
  attempt(() => symlinkSync(target, path, disk!.has(target, 'directory') ? 'junction' : 'file'));
}

/** The names in a node_modules folder, with scopes opened. */
function installedIn(modules: string): string[] {
  const entries = disk!.list(modules)?.filter((name) => !name.startsWith('.')) ?? [];
  return entries.flatMap((name) =>
    name.startsWith('@') ? (disk!.list(join(modules, name)) ?? []).map((inner) => `${name}/${inner}`) : name,
  );
}

/**
 * A package's build is not in git, so its entry points are turned to the sources that they are built from.
 * @returns the folders of the build.
 */
function useSources(folder: string): string[] {
  const { outDir = '', rootDir = 'src' } = attempt(() => compilerOptions(folder)) ?? {};
  const builds = new Set<string>();
  function toSource(_: string, value: unknown): unknown {
    if (!isString(value) || !/\.[cm]?js$/.test(value) || existsSync(join(folder, value))) return value;
    const path = posix.normalize(value);
    const build = outDir && path.startsWith(posix.join(outDir, '/')) ? posix.join(outDir, '.') : path.split('/')[0]!;
    builds.add(join(folder, build));
    const stem = posix.join(rootDir, path.slice(build.length)).replace(/\.[cm]?js$/, '');
    const extension = stem.includes('*')
      ? '.ts'
      : [...EXTENSIONS, '.tsx'].find((ending) => existsSync(join(folder, stem + ending)));
    return extension ? `./${stem}${extension}` : value;
  }
  const manifest = readManifest(folder) as Record<string, unknown>;
  const entries = JSON.parse(JSON.stringify({ main: manifest.main, exports: manifest.exports }, toSource)) as object;
  if (builds.size && !lstatSync(join(folder, 'package.json')).isSymbolicLink())
    writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...manifest, ...entries }));
  return [...builds];
}

/** Links today's packages into a copy. A link to one of the repository's own packages leads to the copy's. */
function linkModules(root: string, copy: string, folder: string): string[] {
  const modules = join(root, folder, 'node_modules');
  const targets = installedIn(modules).map((name) => {
    const real = attempt(() => lstatSync(join(modules, name)).isSymbolicLink() && realpathSync(join(modules, name)));
    const inside = real ? relative(root, real) : '..';
    const isOwn = !inside.startsWith('..') && !isAbsolute(inside) && !inside.split(sep).includes('node_modules');
    return { name, isOwn, target: isOwn ? join(copy, inside) : join(modules, name) };
  });
  for (const { name, target } of targets) link(target, join(copy, folder, 'node_modules', name));
  return targets.filter(({ isOwn }) => isOwn).map(({ target }) => target);
}

/** Links today's packages and generated files into a copy of a revision, so that its classes load. */
export async function linkDependencies(
  root: string,
  copy: string,
  files: readonly string[],
  unversioned: readonly string[],
): Promise<void> {
  const packageFolders = files.filter((path) => basename(path) === 'package.json').map(dirname);
  const linked = [...new Set(['.', ...packageFolders])].flatMap((folder) => linkModules(root, copy, folder));
  // A package that has since been removed or renamed has no link today.
  const listed = (await workspaceAt(copy))?.packages ?? [];
  for (const folder of listed) {
    const name = attempt(() => readManifest(folder).name);
    if (
      isString(name) &&
      /^(?:@[\w-][\w.-]*\/)?[\w-][\w.-]*$/.test(name) &&
      !existsSync(join(root, 'node_modules', name))
    )
      link(folder, join(copy, 'node_modules', name));
  }
  const builds = [...new Set([...linked, ...listed])].flatMap((folder) => attempt(() => useSources(folder)) ?? []);
  for (const path of unversioned) {
    const isBuild = builds.some(
      (build) => `${build}${sep}`.startsWith(join(copy, path, sep)) || join(copy, path).startsWith(build + sep),
    );
    if (!isBuild && existsSync(dirname(join(copy, path)))) link(join(root, path), join(copy, path));
  }
  const above = ancestors(dirname(root))
    .map((folder) => join(folder, 'node_modules'))
    .find((path) => existsSync(path));
  if (above) link(above, join(copy, '../node_modules'));
}
