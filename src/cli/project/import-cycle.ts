import { readFileSync } from 'node:fs';
import type { Node } from '@babel/types';
import { disk } from '../../platform';
import { findModule, shown, type Project } from '../../project/locate';
import { attempt } from '../../util/thrown';
import { requiredBy } from '../extract/module-path';
import { childrenOf, isTypeScriptFile, parseSource } from '../syntax';
import { importPaths } from './import-paths';

/** The nodes that are left once types are erased, and with `atLoad`, only those outside functions. */
function codeIn(node: Node, atLoad: boolean): Node[] {
  const isType = /^TS(?:Type(?!Assertion)|Interface|ExpressionWithTypeArguments)|^ImportDeclaration$/.test(node.type);
  if (isType || (atLoad && 'params' in node)) return [];
  return [node, ...childrenOf(node).flatMap((child) => codeIn(child, atLoad))];
}

/** What a file imports as it loads. TypeScript drops an import that only types use. */
function specifiersIn(path: string): string[] {
  const program = parseSource(readFileSync(path, 'utf8'), path);
  const used = new Set(codeIn(program, false).map((node) => node.type === 'Identifier' && node.name));
  const imported = program.body.flatMap((node) => {
    if (node.type === 'ExportAllDeclaration' || node.type === 'ExportNamedDeclaration')
      return node.source && node.exportKind !== 'type' ? [node.source.value] : [];
    if (node.type !== 'ImportDeclaration') return [];
    const isKept =
      !isTypeScriptFile(path) || !node.specifiers.length || node.specifiers.some(({ local }) => used.has(local.name));
    return isKept && node.importKind !== 'type' ? [node.source.value] : [];
  });
  return [...imported, ...codeIn(program, true).flatMap((node) => requiredBy(node) ?? [])];
}

/** The shortest way by which the index file comes to import itself, in words. What fails depends on where one enters it. */
export function importCycle({ root, directory }: Project): string | undefined {
  const index = findModule(directory, 'index');
  const pathsFor = importPaths(root);
  const ways = new Map(index ? [[index, [index]]] : []);
  // A Map's loop also visits what is added during it.
  for (const [file, way] of ways) {
    for (const specifier of attempt(() => specifiersIn(file)) ?? []) {
      const next = pathsFor(file, specifier).find((path) => disk!.has(path, 'file'));
      if (next && !ways.has(next)) ways.set(next, [...way, next]);
      if (next !== index) continue;
      return (
        `These files import each other in a cycle: ${[...way, index!].map(shown).join(' -> ')}. ` +
        'A class must not import code that imports the index file. Move what the class needs to a file that does not.'
      );
    }
  }
  return undefined;
}
