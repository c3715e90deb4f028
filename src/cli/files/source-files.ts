import { existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { usageError } from '../../core/base/thrown';
import { ancestors, ancestorsInRepository, portablePath, shown } from '../../project/locate';
import { readTextFile } from '../../project/text-file';
import { walk, type Entry } from '../../project/walk';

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
const SKIPPED_FOLDER = /^(?:node_modules|\.git|\.yarn)$/;
const TEST_FILE = /[.-](?:test|spec|cy)\.\w+$/;
const TEST_FOLDER = /^(?:tests?|specs?|e2e|__tests__|__mocks__|__fixtures__)$/;

/** `path` starts at the project's root, and has forward slashes. */
export function isTestPath(path: string): boolean {
  return TEST_FILE.test(path) || path.split('/').some((part) => TEST_FOLDER.test(part));
}

function rulesIn(folder: string): Rules[] {
  const path = join(folder, '.gitignore');
  return existsSync(path) ? [{ folder, patterns: ignore({ ignorecase: false }).add(readTextFile(path)) }] : [];
}

/** `rules` run from the nearest folder outwards, and the nearest that speaks decides, as in git. */
function isIgnored(path: string, isFolder: boolean, rules: readonly Rules[]): boolean {
  for (const { folder, patterns } of rules) {
    const { ignored, unignored } = patterns.test(portablePath(folder, path) + (isFolder ? '/' : ''));
    if (ignored || unignored) return ignored;
  }
  return false;
}

function sourcesUnder(top: string, outerRules: readonly Rules[], options: WalkOptions): string[] {
  const rulesByFolder = new Map([[top, [...rulesIn(top), ...outerRules]]]);
  const rulesAround = (path: string): Rules[] => rulesByFolder.get(dirname(path)) ?? [];
  function enters({ path, name }: Entry): boolean {
    if (SKIPPED_FOLDER.test(name) || path === options.skippedFolder) return false;
    if ((!options.includesTests && TEST_FOLDER.test(name)) || isIgnored(path, true, rulesAround(path))) return false;
    rulesByFolder.set(path, [...rulesIn(path), ...rulesAround(path)]);
    return true;
  }
  return walk(top, { enters, skipsUnreadable: false })
    .filter(({ name, isFile }) => isFile && SOURCE.test(name) && (options.includesTests || !TEST_FILE.test(name)))
    .map(({ path }) => path)
    .filter((path) => !isIgnored(path, false, rulesAround(path)));
}

/** The source files under some paths. A path that is named outright is read even if it is ignored. */
export function listSourceFiles(paths: readonly string[], root: string, options: WalkOptions): string[] {
  const found = paths.flatMap((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) throw usageError(`${shown(path)} does not exist. Name files or folders to search.`);
    if (!stats.isDirectory()) return [path];
    const folders = ancestors(path);
    const upToTop = ancestorsInRepository(path) ?? folders.slice(0, folders.indexOf(root) + 1);
    const outerRules = upToTop.slice(1).flatMap(rulesIn);
    return sourcesUnder(path, isIgnored(path, true, outerRules) ? [] : outerRules, options);
  });
  return [...new Set(found)].sort();
}
