import { join } from 'node:path';
import type { Node } from '@babel/types';
import { usageError } from '../../core/base/thrown';
import { indexKey } from '../../core/classes/registry';
import { classFileError, FOLDERS } from '../../project/class-files';
import { findModule, shown, type Project } from '../../project/locate';
import { currentText, type PlannedFile } from '../files/planned-files';
import { writeAllOrNone } from '../files/write';
import { readClassModules, type ClassModule } from '../syntax/class-module';
import { modulePath, requiredBy } from '../syntax/module-path';
import { childrenOf, keyName, parseSource } from '../syntax/tree';
import { formatted } from './prettier';
import { inModuleSystem, specifier, type Style } from './style';

const HEADER = '// Written by "objenv sync". Do not edit: add or remove a class file, then run it again.';

export function importLine(
  from: string,
  { name, path, isDefaultExport }: ClassModule,
  style: Style,
  local = name,
): string {
  const binding = isDefaultExport ? local : `{ ${local === name ? name : `${name} as ${local}`} }`;
  return `import ${binding} from ${specifier(from, path, style)};`;
}

const SIBLING = String.raw`['"]\./(?:(?:users|hosts|user-hosts)/)?[^/'"]+['"]`;
const NAMES = String.raw`\{[\p{ID_Continue},]*\}`;
/** A registry with no white space or semicolons: imports, and levels that list classes under their own names. */
const PLAIN_REGISTRY = new RegExp(
  String.raw`^(?:import${NAMES}from${SIBLING}|const${NAMES}=require\(${SIBLING}\))*` +
    String.raw`(?:export)?constregistry=\{(?:(?:environments|users|hosts|userHosts):${NAMES},?)+\}(?:asconst)?(?:module\.exports=\{registry,?\})?$`,
  'u',
);

/** A registry made by hand may be replaced if it says nothing that the class files do not. */
function saysNothingMore(text: string): boolean {
  return !text.trim() || (!/\w\s+as\s/.test(text) && PLAIN_REGISTRY.test(text.replace(/[\s;]/g, '')));
}

/** What a registry imports, and which class it lists under each level and key. `undefined` if it does not parse. */
function meaningOf(text: string, path: string): string | undefined {
  try {
    const program = parseSource(text, path);
    const scope = { node: program, parent: undefined };
    const facts = (node: Node, keys: string): string[] => {
      if (node.type === 'ImportDeclaration') return [`import ${node.source.value}`];
      if (requiredBy(node) !== undefined) return [`import ${requiredBy(node)}`];
      if (node.type !== 'ObjectProperty') return childrenOf(node).flatMap((child) => facts(child, keys));
      const key = `${keys}.${keyName(node.key, node.computed)}`;
      return node.value.type === 'ObjectExpression'
        ? facts(node.value, key)
        : [`${key} ${modulePath(node.value, scope)}`];
    };
    const exported = text.match(/export const registry|module\.exports/g) ?? [];
    return [...facts(program, ''), ...exported].sort().join('\n');
  } catch {
    return undefined;
  }
}

function assertDistinct(modules: readonly ClassModule[]): void {
  const seen = new Map<string, ClassModule>();
  for (const module of modules) {
    const key = `${module.level} ${indexKey(module.name, module.host)}`;
    const twin = seen.get(key);
    if (twin)
      throw classFileError(`${shown(twin.path)} and ${shown(module.path)} match the same name. Remove or rename one.`);
    seen.set(key, module);
  }
}

/** Another command may have added a class meanwhile. Whichever writes the registry last finds every class here. */
export async function catchUpRegistry(project: Project, style: Style): Promise<void> {
  for (;;) {
    const stale = planRegistry(project, readClassModules(project.directory), style).filter(
      ({ path, content }) => currentText(path) !== content,
    );
    const before = stale.map(({ path }) => currentText(path));
    const files = await formatted(stale);
    if (files.every(({ content }, index) => content === before[index])) return;
    writeAllOrNone(files);
  }
}

/** One line for each import and each entry, sorted, so that two people's additions merge. */
export function planRegistry({ directory }: Project, modules: readonly ClassModule[], style: Style): PlannedFile[] {
  const existing = findModule(directory, 'registry');
  const index = findModule(directory, 'index');
  if (!existing && index && currentText(index)!.includes('discoverEnvironments')) return [];
  const path = existing ?? join(directory, `registry${style.extension}`);
  const text = currentText(path);
  if (text !== undefined && !text.includes(HEADER) && !saysNothingMore(text)) {
    throw usageError(
      `${shown(path)} has code of your own, which a rewrite would lose. Move that to the index file, delete the registry and run "objenv sync".`,
    );
  }

  const selectable = modules.filter((module) => module.isSelectable).sort((a, b) => (a.name < b.name ? -1 : 1));
  assertDistinct(selectable);
  const imports: { path: string; line: string }[] = [];
  const taken = new Set<string>();
  const groups = Object.keys(FOLDERS).flatMap((level) => {
    const entries = selectable
      .filter((module) => module.level === level)
      .map((module) => {
        // A user and a host can share a name.
        const local = taken.has(module.name) ? `${level}_${module.name}` : module.name;
        taken.add(local);
        imports.push({ path: module.path, line: importLine(path, module, style, local) });
        return `    ${local === module.name ? local : `${module.name}: ${local}`},`;
      });
    return [`  ${level}: {`, ...entries, '  },'];
  });
  // In the order that import sorters want.
  imports.sort((a, b) => a.path.localeCompare(b.path, 'en', { numeric: true }));
  const code = [HEADER, ...imports.map(({ line }) => line), '', 'export const registry = {', ...groups, '};', ''].join(
    '\n',
  );
  const content = inModuleSystem(code, style);
  // A formatter may have laid it out anew, or sorted its imports.
  const isFresh = text !== undefined && meaningOf(text, path) === meaningOf(content, path);
  return [{ path, content: isFresh ? text : content, mayReplace: true }];
}
