import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { usageError } from '../../errors/thrown';
import { ancestors, ancestorsInRepository, portablePath, shown } from '../../project/locate';

interface Rules {
  readonly folder: string;
  readonly patterns: Ignore;
}

export interface WalkOptions {
  readonly includesTests: boolean;
  /** The classes' own folder, which is where reads belong. */
  readonly skippedFolder: string | undefined;
}

const SOURCE = /(?<!\.d)\.(?:[cm]?[jt]s|[jt]sx|vue|svelte|astro)$/;
const TEST_FILE = /[.-](?:test|spec|cy)\.\w+$/;
const TEST_FOLDER = /^(?:tests?|specs?|e2e|__tests__|__mocks__|__fixtures__)$/;

/** `path` starts at the project's root, and has forward slashes. */
export function isTestPath(path: string): boolean {
  return TEST_FILE.test(path) || path.split('/').some((part) => TEST_FOLDER.test(part));
}

function rulesIn(folder: string): Rules[] {
  const path = join(folder, '.gitignore');
  return existsSync(path) ? [{ folder, patterns: ignore({ ignorecase: false }).add(readFileSync(path, 'utf8')) }] : [];
}

/** `rules` run from the nearest folder outwards, and the nearest that speaks decides, as in git. */
function isIgnored(path: string, isFolder: boolean, rules: readonly Rules[]): boolean {
  for (const { folder, patterns } of rules) {
    const { ignored, unignored } = patterns.test(portablePath(folder, path) + (isFolder ? '/' : ''));
    if (ignored || unignored) return ignored;
  }
  return false;
}

function walk(folder: string, outerRules: readonly Rules[], options: WalkOptions, found: Set<string>): void {
  const rules = [...rulesIn(folder), ...outerRules];
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    const isFolder = entry.isDirectory();
    const isWanted = isFolder
      ? !/^(?:node_modules|\.git|\.yarn)$/.test(entry.name) && path !== options.skippedFolder
      : entry.isFile() && SOURCE.test(entry.name);
    if (
      !isWanted ||
      (!options.includesTests && (isFolder ? TEST_FOLDER : TEST_FILE).test(entry.name)) ||
      isIgnored(path, isFolder, rules)
    )
      continue;
    if (isFolder) walk(path, rules, options, found);
    else found.add(path);
  }
}

/** The source files under some paths. A path that is named outright is read even if it is ignored. */
export function listSourceFiles(paths: readonly string[], root: string, options: WalkOptions): string[] {
  const found = new Set<string>();
  for (const path of paths) {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) throw usageError(`${shown(path)} does not exist. Name files or folders to search.`);
    if (!stats.isDirectory()) {
      found.add(path);
      continue;
    }
    const folders = ancestors(path);
    const upToTop = ancestorsInRepository(path) ?? folders.slice(0, folders.indexOf(root) + 1);
    const outerRules = upToTop.slice(1).flatMap(rulesIn);
    walk(path, isIgnored(path, true, outerRules) ? [] : outerRules, options, found);
  }
  return [...found].sort();
}
