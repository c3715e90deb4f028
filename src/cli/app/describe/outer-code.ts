// A setting may use a constant or a function beside its class. A change there is a change of the setting.
import type { Identifier, Node } from '@babel/types';
import { groupBy } from '../../../core/base/group-by';
import { memoized } from '../../../core/base/memoized';
import { isString } from '../../../core/base/objects';
import { portablePath } from '../../../project/locate';
import type { ClassSource, SourceFile } from '../../syntax/class-source';
import { repositoryImports } from '../../syntax/import-paths';
import { loadedBy, requiredBy } from '../../syntax/module-path';
import { runtimeNodes } from '../../syntax/runtime-code';
import { contains, descendants, isCall, keyName, rangeOf, referencesIn, textOf } from '../../syntax/tree';
import type { ClassCatalog } from '../members';
import { fingerprintOf, fingerprintOfCode } from './fingerprints';

/** What some code uses from outside its class. */
export interface OuterCode {
  /** A fingerprint of each constant or function, with all that it uses in turn. */
  readonly names: Record<string, string>;
  /** The project's other files that it imports from. Their insides are not compared. */
  readonly modules: Set<string>;
}

/** One top-level name of a file. */
interface Definition {
  readonly parts: unknown[];
  readonly modules: Set<string>;
  readonly refersTo: [name: string, file: SourceFile][];
}

/** The names in some code, less those of types. */
function valuesIn(node: Node): Identifier[] {
  const running = new Set(runtimeNodes(node, 'ever'));
  return referencesIn(node).filter((identifier) => running.has(identifier));
}

function isCommonJsExport(statement: Node, { text }: SourceFile): boolean {
  return statement.type === 'ExpressionStatement' && /^(?:module\.)?exports\b/.test(textOf(statement, text));
}

/** The names that a top-level statement declares or may change. */
function namesSetBy(statement: Node): string[] {
  const inner = ('declaration' in statement && statement.declaration) || statement;
  if (inner.type === 'ImportDeclaration') return inner.specifiers.map(({ local }) => local.name);
  if (inner.type === 'VariableDeclaration')
    return inner.declarations.flatMap(({ id }) => referencesIn(id).map(({ name }) => name));
  if ('id' in inner) return inner.id?.type === 'Identifier' ? [inner.id.name] : [];
  return inner.type.endsWith('Statement') ? referencesIn(inner).map(({ name }) => name) : [];
}

/** The top-level statements of a file, by each name that the file declares. */
const statementsByName = memoized(({ body }: SourceFile['program']) => {
  const declared = new Set(body.filter(({ type }) => type.endsWith('Declaration')).flatMap(namesSetBy));
  const pairs = body.flatMap((statement) =>
    namesSetBy(statement).flatMap((name) => (declared.has(name) ? { name, statement } : [])),
  );
  return groupBy(pairs, ({ name }) => name);
});

/** Where a name is imported from, and what it is called there. */
function importOf(name: string, statement: Node): { specifier: string; imported: string | undefined } | undefined {
  if (statement.type === 'ImportDeclaration') {
    const found = statement.specifiers.find(({ local }) => local.name === name)!;
    return {
      specifier: statement.source.value,
      imported: 'imported' in found ? keyName(found.imported, false) : undefined,
    };
  }
  const [only, other] = statement.type === 'VariableDeclaration' ? statement.declarations : [];
  const specifier = only?.init && !other ? requiredBy(only.init) : undefined;
  return specifier === undefined
    ? undefined
    : { specifier, imported: only!.id.type === 'ObjectPattern' ? name : undefined };
}

/** Gives what code uses from outside. It follows imports from one class's file into another's, and no further. */
export function outerCodeReader(
  root: string,
  catalog: ClassCatalog,
): (code: readonly Node[], file: SourceFile | undefined) => OuterCode {
  const fileFor = repositoryImports(root);
  const sources = catalog.classes.flatMap(({ Class }) => catalog.sourceOf(Class) ?? []);
  const files = new Map(sources.map((source) => [source.path, source]));
  const classNames = new Set(catalog.classes.map(({ owner }) => owner));

  function addLazyImports(code: Node, file: SourceFile, modules: Set<string>): void {
    for (const specifier of descendants(code).map(loadedBy).filter(isString)) {
      const path = fileFor(file.path, specifier);
      if (path) modules.add(portablePath(root, path));
    }
  }

  /** What one name of a file is made of, apart from the names that it refers to. */
  function definitionOf(name: string, file: SourceFile): Definition {
    const definition: Definition = { parts: [], modules: new Set(), refersTo: [] };
    // The members of environments are compared one by one.
    const statements = classNames.has(name) ? [] : (statementsByName(file.program).get(name) ?? []);
    for (const { statement } of statements) {
      const origin = importOf(name, statement);
      const path = origin && fileFor(file.path, origin.specifier);
      const classFile = path && files.get(path);
      if (classFile && origin.imported) definition.refersTo.push([origin.imported, classFile]);
      else if (origin) {
        if (path) definition.modules.add(portablePath(root, path));
        definition.parts.push(path ? portablePath(root, path) : origin.specifier, origin.imported);
      } else if (!isCommonJsExport(statement, file)) {
        const code = ('declaration' in statement && statement.declaration) || statement;
        addLazyImports(code, file, definition.modules);
        definition.parts.push(fingerprintOfCode(code));
        for (const other of valuesIn(code)) definition.refersTo.push([other.name, file]);
      }
    }
    return definition;
  }

  const definitionsIn = memoized((file: SourceFile) => memoized((name: string) => definitionOf(name, file)));
  const finished = new Map<Definition, string | undefined>();

  /** A fingerprint of a name with all that it refers to, each worked out once. A chain may be too long for recursion. */
  function follow(first: Definition): string | undefined {
    const [stack, entered] = [[first], new Set<Definition>()];
    while (!finished.has(first)) {
      const top = stack.at(-1)!;
      const others = top.refersTo.map(([name, file]) => definitionsIn(file)(name));
      if (!entered.has(top)) {
        entered.add(top);
        for (const other of others) if (!finished.has(other) && !entered.has(other)) stack.push(other);
        continue;
      }
      stack.pop();
      if (finished.has(top)) continue;
      for (const other of others) other.modules.forEach((module) => top.modules.add(module));
      // In a cycle, a name that is not finished stands for itself by its own code.
      const parts = [...top.parts, ...others.flatMap((other) => finished.get(other) ?? other.parts)];
      finished.set(top, parts.length ? fingerprintOf(parts) : undefined);
    }
    return finished.get(first);
  }

  return (code, file) => {
    const outer: OuterCode = { names: {}, modules: new Set() };
    if (!file) return outer;
    for (const node of code) addLazyImports(node, file, outer.modules);
    for (const name of new Set(code.flatMap(valuesIn).map((identifier) => identifier.name))) {
      const definition = definitionsIn(file)(name);
      const fingerprint = follow(definition);
      if (fingerprint) outer.names[name] = fingerprint;
      definition.modules.forEach((module) => outer.modules.add(module));
    }
    return outer;
  };
}

/**
 * For a member of a mixin that uses the mixin's parameters or constants, the code that gives them their values: their
 * declarations, and the calls of the mixin in `heirs`.
 */
export function mixinArguments(code: readonly Node[], source: ClassSource, heirs: readonly ClassSource[]): Node[] {
  const statement = source.program.body.find((other) => contains(rangeOf(other), source.node.start!))!;
  const functions = descendants(statement).filter(
    (node) => 'params' in node && contains(rangeOf(node), source.node.start!),
  );
  const locals = functions.flatMap((node) => [
    ...('params' in node ? (node.params as Node[]) : []),
    ...descendants(node).filter(
      (other) =>
        /^(?:VariableDeclarator|FunctionDeclaration)$/.test(other.type) &&
        !contains(rangeOf(source.node), other.start!) &&
        !contains(rangeOf(other), source.node.start!),
    ),
  ]);
  const localNames = new Set(
    locals.flatMap((node) => referencesIn('id' in node && node.id ? node.id : node)).map(({ name }) => name),
  );
  if (!code.flatMap(referencesIn).some(({ name }) => localNames.has(name))) return [];
  const mixins = namesSetBy(statement);
  const calls = heirs.flatMap(({ node }) => (node.superClass ? descendants(node.superClass) : []));
  return [
    ...locals,
    ...calls.filter((node) => isCall(node) && referencesIn(node.callee).some(({ name }) => mixins.includes(name))),
  ];
}
