import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ObjenvError } from '../core/base/errors';
import { fold } from '../core/base/names';
import type { Level } from '../core/classes/registry';
import { readTextFile } from './text-file';

/** The folder of each level's classes, in the order that a registry lists them. */
export const FOLDERS: Readonly<Record<Level, string>> = {
  environments: '',
  users: 'users',
  hosts: 'hosts',
  userHosts: 'user-hosts',
};

/** The extensions of class files. Of two files with one stem, the earlier extension wins. */
export const EXTENSIONS: readonly string[] = ['.ts', '.mts', '.cts', '.js', '.mjs', '.cjs'];

export interface ClassFile {
  readonly level: Level;
  /** The file's name without its extension. */
  readonly stem: string;
  readonly path: string;
}

export function classFileError(message: string, options?: { cause: unknown }): ObjenvError {
  return new ObjenvError('OBJENV_CLASS_FILE', message, options);
}

function declaredNames(path: string, pattern: RegExp): string[] {
  return Array.from(readTextFile(path).matchAll(pattern), ([, name = '']) => name);
}

function entriesIn(folder: string, isOptional: boolean): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (isOptional && code === 'ENOENT') return [];
    throw classFileError(`The folder ${folder} cannot be listed (${code}). Check its path and permissions.`);
  }
}

/**
 * Lists the files that may hold a class. If a source file and its compiled output both exist, the one whose extension
 * comes first in `extensions` is taken.
 */
export function listClassFiles(directory: string, extensions = EXTENSIONS): ClassFile[] {
  return Object.entries(FOLDERS).flatMap(([level, name]) => {
    const folder = join(directory, name);
    const entries = new Set(entriesIn(folder, !!name));
    // Take only names with one dot, which leaves out .d.ts, .test.ts and editors' hidden files.
    const stems = new Set(
      [...entries]
        .map((entry) => entry.replace(/\..*/, ''))
        .filter((stem) => stem && stem !== 'index' && stem !== 'registry'),
    );
    return [...stems].flatMap((stem) => {
      const sources = EXTENSIONS.filter((ending) => ending.endsWith('ts') && entries.has(stem + ending));
      if (sources.length > 1)
        throw classFileError(`${join(folder, stem)} exists as ${sources.join(' and ')}. Keep one.`);
      const extension = extensions.find((ending) => entries.has(stem + ending));
      return extension ? [{ level: level as Level, stem, path: join(folder, stem + extension) }] : [];
    });
  });
}

/**
 * Whether a file holds an abstract parent class. This goes by the file's name, because JavaScript has no `abstract`.
 */
export function isSharedParent({ level, stem, path }: ClassFile): boolean {
  if (level === 'environments' && stem.endsWith('Environment')) return true;
  return declaredNames(path, /^(?:export\s+(?:default\s+)?)?abstract\s+class\s+([^\s<{]+)/gm).some(
    (name) => fold(name) === fold(stem),
  );
}

/** Which of a file's exported classes is the one it is named after. A file of helpers has none. */
export function pickExport({ stem, path }: ClassFile, exportedClasses: readonly string[]): string | undefined {
  const isNamesake = (name: string): boolean => fold(name) === fold(stem);
  const picked = exportedClasses.find(isNamesake) ?? exportedClasses.find((name) => name === 'default');
  if (picked) return picked;
  if (exportedClasses.length)
    throw classFileError(
      `${path} exports ${exportedClasses.join(', ')} but no class ${stem}. Name the file after its class, or move it to a subfolder.`,
    );
  if (declaredNames(path, /^class\s+([^\s<{]+)/gm).some(isNamesake))
    throw classFileError(`${path} declares the class ${stem} but does not export it. Export it.`);
  return undefined;
}
