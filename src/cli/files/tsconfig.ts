import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { parseTsconfig, type TsConfigJsonResolved, type TsConfigResult } from 'get-tsconfig';
import { isOwnError, messageOf, usageError } from '../../core/base/thrown';
import { shown } from '../../project/locate';
import { readTextFile } from '../../project/text-file';
import { parseJsonc } from './jsonc';

export interface Tsconfig extends TsConfigResult {
  /** Parents that are not there, as when a package is pruned or a framework has not generated its own yet. */
  readonly absentParents: readonly string[];
}

function withoutParent(text: string, parent: string): string {
  return text.replace(/"extends"\s*:\s*("[^"]*"|\[[^\]]*\])/g, (_, listed: string) => {
    const others = listed.match(/"[^"]*"/g)?.filter((name) => name !== JSON.stringify(parent));
    return `"extends": [${others?.join() ?? ''}]`;
  });
}

/** The parser skips what it cannot read, and with it the options that follow. The keys of its cache name each file that it has read. */
function assertWellFormed(cache: ReadonlyMap<string, unknown>): void {
  for (const key of cache.keys()) {
    const path = /^readFileSync:(.*):utf8$/.exec(key)?.[1];
    if (path) parseJsonc(readTextFile(path), shown(path));
  }
}

/** With `extends` followed as far as it leads. `undefined` if the project has none of these files. */
export function readTsconfig(root: string, names = ['tsconfig.json', 'jsconfig.json']): Tsconfig | undefined {
  const name = names.find((entry) => existsSync(join(root, entry)));
  if (!name) return undefined;
  const path = join(root, name);
  const absentParents: string[] = [];
  // The parser reads each file through this cache, so a second try can be given the texts without a parent.
  const cache = new Map<string, string>();
  for (;;) {
    try {
      const config = parseTsconfig(path, cache);
      assertWellFormed(cache);
      return { path, config, absentParents };
    } catch (error) {
      if (isOwnError(error)) throw error;
      const parent = /^File '(.*)' not found/.exec(messageOf(error))?.[1];
      if (!parent || absentParents.includes(parent)) throw usageError(`${name} cannot be read: ${messageOf(error)}`);
      absentParents.push(parent);
      cache.forEach((text, key) => typeof text === 'string' && cache.set(key, withoutParent(text, parent)));
    }
  }
}

/** `undefined` if the project has no tsconfig.json. */
export function compilerOptions(root: string): TsConfigJsonResolved['compilerOptions'] {
  const tsconfig = readTsconfig(root, ['tsconfig.json']);
  return tsconfig && (tsconfig.config.compilerOptions ?? {});
}
