import { isBuiltin } from 'node:module';
import type { Node } from '@babel/types';
import { memoized } from '../../core/base/memoized';
import { isString } from '../../core/base/objects';
import { attempt } from '../../core/base/thrown';
import { readTextFile } from '../../project/text-file';
import { compilerOptions } from '../files/tsconfig';
import { projectImports, repositoryImports } from './import-paths';
import { loadedBy, requiredBy } from './module-path';
import { runtimeNodes } from './runtime-code';
import { isTypeScriptFile, parseSource } from './tree';

/** `static` imports run as a file loads. `all` adds those inside functions, and follows them into a workspace's packages. */
type Reach = 'static' | 'all';

/** What a file imports. TypeScript drops an import that only types use, unless it is told to keep it. */
function specifiersIn(path: string, keepsUnused: boolean, reach: Reach): string[] {
  const program = parseSource(readTextFile(path), path);
  const code = (when: 'at load' | 'ever'): Node[] =>
    program.body.flatMap((node) => (node.type === 'ImportDeclaration' ? [] : runtimeNodes(node, when)));
  const used = new Set(
    code('ever').map((node) => (node.type === 'Identifier' || node.type === 'JSXIdentifier') && node.name),
  );
  const imported = program.body.flatMap((node) => {
    if (node.type === 'ExportAllDeclaration' || node.type === 'ExportNamedDeclaration')
      return node.source && node.exportKind !== 'type' ? [node.source.value] : [];
    if (node.type !== 'ImportDeclaration') return [];
    const isKept =
      keepsUnused ||
      !isTypeScriptFile(path) ||
      !node.specifiers.length ||
      node.specifiers.some(({ local }) => used.has(local.name));
    return isKept && node.importKind !== 'type' ? [node.source.value] : [];
  });
  const loaded = reach === 'all' ? code('ever').map(loadedBy) : code('at load').map(requiredBy);
  return [...imported, ...loaded.filter(isString)];
}

/** What one file imports. */
export interface Imports {
  /** The project's own files. */
  readonly files: readonly string[];
  /** The names of packages. */
  readonly packages: readonly string[];
}

/** Gives the imports of a project's files, and parses each file once. One that does not parse has none. */
export function importReader(root: string, reach: Reach = 'static'): (file: string) => Imports {
  const fileFor = reach === 'all' ? repositoryImports(root) : projectImports(root);
  const keepsUnused = !!compilerOptions(root)?.verbatimModuleSyntax;
  return memoized((file: string) => {
    const [files, packages]: [string[], string[]] = [[], []];
    for (const specifier of attempt(() => specifiersIn(file, keepsUnused, reach)) ?? []) {
      const path = fileFor(file, specifier);
      const [name] = /^(?:@[^/]+\/)?[^./#][^/]*/.exec(specifier) ?? [];
      if (path) files.push(path);
      else if (name && !isBuiltin(specifier)) packages.push(name);
    }
    return { files, packages };
  });
}

/** Every file that loading these files loads, with the shortest chain of imports that leads to it. */
export function importChains(starts: readonly string[], importsOf: (file: string) => Imports): Map<string, string[]> {
  const chains = new Map(starts.map((start) => [start, [start]]));
  // A Map's loop also visits what is added during it.
  for (const [file, chain] of chains)
    for (const next of importsOf(file).files) if (!chains.has(next)) chains.set(next, [...chain, next]);
  return chains;
}
