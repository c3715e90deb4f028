import type { Class, Node, Program } from '@babel/types';
import { fold } from '../../core/base/names';
import { messageOf } from '../../core/base/thrown';
import { hasHost } from '../../core/classes/registry';
import { className } from '../../core/plan/select-class';
import { classFileError, isSharedParent, listClassFiles, pickExport, type ClassFile } from '../../project/class-files';
import { shown } from '../../project/locate';
import { readTextFile } from '../../project/text-file';
import type { ClassSource } from './class-source';
import { isClassNode, isMember, keyName, parseSource, textOf, unwrapped } from './tree';

/** A class file as read from its text, without running it. */
export interface ClassModule extends ClassFile {
  /** The class's key in the registry. */
  readonly name: string;
  readonly isDefaultExport: boolean;
  readonly isSelectable: boolean;
  /** Its `static onlyOnHost`. */
  readonly host?: string | undefined;
  /** Its `static variant`. */
  readonly variant?: string | undefined;
  /** Missing for a class that an expression makes, and for a file that is still to be written. */
  readonly syntax?: ClassSource | undefined;
}

function declarationsIn(statement: Node): [string, Node][] {
  if (statement.type === 'ClassDeclaration' && statement.id) return [[statement.id.name, statement]];
  if (statement.type !== 'VariableDeclaration') return [];
  return statement.declarations.flatMap(({ id, init }): [string, Node][] =>
    id.type === 'Identifier' && init ? [[id.name, init]] : [],
  );
}

function commonJsExports(target: Node, value: Node, text: string): [string, Node][] {
  if (!isMember(target)) return [];
  const isExports = (node: Node): boolean => /^(?:module\.)?exports$/.test(textOf(node, text));
  if (isExports(target.object)) return [[keyName(target.property, target.computed) ?? '', value]];
  if (!isExports(target)) return [];
  if (value.type !== 'ObjectExpression') return [['default', value]];
  return value.properties.flatMap((property): [string, Node][] =>
    property.type === 'ObjectProperty' ? [[keyName(property.key, property.computed) ?? '', property.value]] : [],
  );
}

function exportsOf(program: Program, text: string): Map<string, Node> {
  const locals = new Map(
    program.body.flatMap((statement) =>
      declarationsIn(('declaration' in statement && statement.declaration) || statement),
    ),
  );
  const exported = program.body.flatMap((statement): [string, Node][] => {
    if (statement.type === 'ExportDefaultDeclaration') return [['default', statement.declaration]];
    if (statement.type === 'ExportNamedDeclaration') {
      if (statement.declaration) return declarationsIn(statement.declaration);
      return statement.specifiers.flatMap((specifier): [string, Node][] =>
        specifier.type === 'ExportSpecifier' ? [[keyName(specifier.exported, false)!, specifier.local]] : [],
      );
    }
    const expression = statement.type === 'ExpressionStatement' ? statement.expression : undefined;
    return expression?.type === 'AssignmentExpression' ? commonJsExports(expression.left, expression.right, text) : [];
  });
  return new Map(
    exported.map(([name, node]) => [name, unwrapped((node.type === 'Identifier' && locals.get(node.name)) || node)]),
  );
}

function staticString({ body }: Class, name: string): string | undefined {
  for (const member of body.body) {
    const isWanted = member.type === 'ClassProperty' && member.static && keyName(member.key, member.computed) === name;
    if (isWanted && member.value) return keyName(unwrapped(member.value), true);
  }
  return undefined;
}

function readClassModule(file: ClassFile): ClassModule[] {
  let text: string;
  let program: Program;
  let exported: Map<string, Node>;
  try {
    text = readTextFile(file.path);
    program = parseSource(text, file.path);
    exported = exportsOf(program, text);
  } catch (error) {
    throw classFileError(`${shown(file.path)} failed to load: ${messageOf(error)}`);
  }
  // A mixin's result or a re-export cannot be told from other values, except by its name.
  const looksLikeClass = (name: string, node: Node): boolean =>
    /^(?:CallExpression|Identifier)$/.test(node.type) && /^\P{Ll}/u.test(name) && fold(name) === fold(file.stem);
  const picked = pickExport(
    file,
    [...exported].flatMap(([name, node]) => (isClassNode(node) || looksLikeClass(name, node) ? [name] : [])),
  );
  if (!picked) return [];
  const node = exported.get(picked)!;
  const isDefaultExport = picked === 'default';
  return [
    {
      ...file,
      name: isDefaultExport ? className([file.stem]) : picked,
      isDefaultExport,
      isSelectable: !isSharedParent(file),
      host: isClassNode(node) && hasHost(file.level) ? staticString(node, 'onlyOnHost') : undefined,
      variant: isClassNode(node) ? staticString(node, 'variant') : undefined,
      syntax: isClassNode(node) ? { path: file.path, text, program, node } : undefined,
    },
  ];
}

export function readClassModules(directory: string): ClassModule[] {
  return listClassFiles(directory).flatMap(readClassModule);
}
