import type { Class, Node, Program } from '@babel/types';
import { usageError } from '../../../../core/base/thrown';
import { shown } from '../../../../project/locate';
import { requiredBy } from '../../../syntax/module-path';
import { descendants, isCall, isMember, keyName, parseSource, referencesIn, textOf } from '../../../syntax/tree';
import { headOf } from '../reading/imports';
import { Draft } from './draft';
import { finish } from './finish';
import { insertAtTop, lineEndOf } from './insert';

const PACKAGE = 'objectified-environments';

export interface ClassAdditions {
  /** Imports and constants that the declarations use. */
  readonly preamble: readonly string[];
  /** Lines such as `PORT: v.port(),`. */
  readonly declarations: readonly string[];
}

function findClass(program: Program, name: string, path: string): Class {
  const classes = descendants(program).filter(
    (node) => node.type === 'ClassDeclaration' || node.type === 'ClassExpression',
  );
  const found = classes.find(({ id }) => id?.name === name) ?? (classes.length === 1 ? classes[0] : undefined);
  if (found?.superClass) return found;
  throw usageError(`${shown(path)} has no class to add to. Write it as "class ${name} extends …", and run this again.`);
}

/** The names that the file takes from the package, as in `import { Environment } from …`. */
function packageBindings(program: Program): Node[] {
  return program.body.flatMap((statement): Node[] => {
    if (statement.type === 'ImportDeclaration' && statement.source.value === PACKAGE && statement.importKind !== 'type')
      return statement.specifiers.filter(({ type }) => type === 'ImportSpecifier');
    if (statement.type !== 'VariableDeclaration') return [];
    return statement.declarations.flatMap(({ id, init }) =>
      init && requiredBy(init) === PACKAGE && id.type === 'ObjectPattern' ? id.properties : [],
    );
  });
}

function importTypes(code: Draft, program: Program): void {
  const bindings = packageBindings(program);
  if (bindings.flatMap(referencesIn).some(({ name }) => name === 'v')) return;
  const last = bindings.at(-1);
  if (last) return void code.insert(last.end!, ', v');
  const head = headOf(program, code.original);
  const line = head.hasModuleSyntax ? `import { v } from '${PACKAGE}';` : `const { v } = require('${PACKAGE}');`;
  // Import sorters want packages before the parent class's file.
  if (head.importsEnd === undefined) insertAtTop(code, head, [line]);
  else code.insert(head.firstStatement, line + lineEndOf(code.original));
}

/** Puts lines at the end of a `{ … }`, after any comment there. */
function appendInside(code: Draft, block: Node, lines: readonly string[]): void {
  const lineEnd = lineEndOf(code.original);
  const inside = textOf(block, code.original).slice(1, -1);
  const indent = /\n([ \t]+)\S/.exec(inside)?.[1] ?? '  ';
  const added = lines.map((line) => lineEnd + (line && indent + line)).join('');
  const space = /\s*$/.exec(inside)![0];
  code.insert(block.end! - 1 - space.length, space.includes('\n') ? added : added + lineEnd);
}

function addDeclarations(code: Draft, parent: Node, declarations: readonly string[]): void {
  const isDeclaring =
    isCall(parent) && isMember(parent.callee) && keyName(parent.callee.property, false) === 'withVariables';
  const object = isDeclaring ? parent.arguments[0] : undefined;
  if (object?.type === 'ObjectExpression') {
    const last = object.properties.at(-1);
    if (last && !/^(?:\s|\/\*[^]*?\*\/|\/\/.*)*,/.test(code.original.slice(last.end!))) code.insert(last.end!, ',');
    return appendInside(code, object, declarations);
  }
  const lines = ['.withVariables({', ...declarations.map((line) => `  ${line}`), '})'];
  code.insert(parent.end!, lines.join(lineEndOf(code.original)));
}

/** The text of a class file, with more variables. */
export function editClass(
  text: string,
  path: string,
  name: string,
  { preamble, declarations }: ClassAdditions,
): string {
  const program = parseSource(text, path);
  const { superClass } = findClass(program, name, path);
  const code = new Draft(text);
  if (declarations.some((line) => /: v\./.test(line))) importTypes(code, program);
  const absent = preamble.filter((line) => !/^import |require\(/.test(line) || !text.includes(line));
  if (absent.length) insertAtTop(code, headOf(program, text), absent);
  addDeclarations(code, superClass!, declarations);
  return finish(code, path);
}
