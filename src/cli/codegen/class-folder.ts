import { existsSync, readFileSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { usageError } from '../../core/base/thrown';
import {
  DEFAULT_DIRECTORY,
  packageRoot,
  portablePath,
  projectAt,
  readManifest,
  shown,
  startFolder,
  type Project,
} from '../../project/locate';
import type { PlannedFile } from '../files/planned-files';
import { compilerOptions } from '../files/tsconfig';
import { frameworkOf } from '../frameworks/frameworks';

function usualDirectory(root: string): string {
  const serverFolder = frameworkOf(root)?.serverFolder;
  if (serverFolder) return join(root, serverFolder, 'environments');
  // tsc refuses files outside rootDir.
  const rootDir = resolve(root, compilerOptions(root)?.rootDir ?? '.');
  return rootDir === root ? join(root, DEFAULT_DIRECTORY) : join(rootDir, 'environments');
}

export function chooseProject(dir: string | undefined): Project {
  const root = packageRoot();
  const existing = projectAt(root);
  if (dir === undefined) return existing ?? { root, directory: usualDirectory(root) };
  const directory = resolve(startFolder, dir);
  const path = portablePath(root, directory);
  if (/^\.\.?(?:\/|$)/.test(path) || isAbsolute(path))
    throw usageError(`--dir must be a folder inside the project at ${root}.`);
  if (existing && existing.directory !== directory && existsSync(existing.directory)) {
    throw usageError(
      `This project keeps its classes in ${shown(existing.directory)}. Move that folder first, or leave out --dir.`,
    );
  }
  return { root, directory };
}

/** Records a custom folder in package.json, in that file's own indentation and line ends. */
export function planManifest({ root, directory }: Project): PlannedFile[] {
  const manifest = readManifest(root);
  const custom = portablePath(root, directory);
  if (resolve(root, (manifest.objenv?.directory as string | undefined) ?? DEFAULT_DIRECTORY) === directory) return [];
  const path = join(root, 'package.json');
  const before = existsSync(path) ? readFileSync(path, 'utf8') : '';
  const json = JSON.stringify(
    { ...manifest, objenv: { ...manifest.objenv, directory: custom } },
    null,
    /^[ \t]+/m.exec(before)?.[0] ?? 2,
  );
  return [{ path, content: `${json}\n`.replaceAll('\n', before.includes('\r\n') ? '\r\n' : '\n'), mayReplace: true }];
}
