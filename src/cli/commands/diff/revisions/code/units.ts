// Cuts a file into the pieces that are compared between two revisions. Every token that runs is in exactly one unit, so a
// piece of syntax that nothing here knows of is still compared, as part of a larger unit.
import type { Class as ClassNode, Node, Program } from '@babel/types';
import { fingerprintOf, fingerprintOfCode } from '../../../../app/describe/fingerprints';
import { requiredBy } from '../../../../syntax/module-path';
import { emitsNothing, runtimeNodes } from '../../../../syntax/runtime-code';
import { isCall, isMember, keyName, unwrapped } from '../../../../syntax/tree';

export interface Unit {
  /** What it is matched by in the other revision. */
  readonly key: string;
  readonly fingerprint: string;
  /**
   * A `declaration` matters only through the code that uses it. A `member` of an environment's class matters to the
   * classes that inherit it. An `effect` is anything else, and runs when the file loads.
   */
  readonly role: 'declaration' | 'member' | 'effect';
  readonly declares: readonly string[];
  readonly references: readonly string[];
  readonly isExported?: boolean;
  /** For a member, its class. */
  readonly className?: string;
  /** For a member, the name of the report's row that would account for it. */
  readonly name?: string | undefined;
  /** It is what is left of a class without its members: its name and its parent. */
  readonly isHeading?: boolean;
  readonly isStatic?: boolean;
  /** A subclass's member of the same name replaces it whole, and then it never runs. */
  readonly isReplaceable?: boolean;
}

/** A name that a file takes from another. */
export interface Binding {
  readonly local: string;
  readonly imported: string;
  readonly specifier: string;
}

/** A unit with its syntax, before the file's names are known. */
export type Piece = Omit<Unit, 'references'> & { readonly nodes: readonly Node[]; readonly binding?: Binding };

const DECLARING_CALLS = ['withVariables', 'withDefaults', 'withRules'];

function acts(node: Node): boolean {
  if (node.type === 'UnaryExpression') return node.operator === 'delete';
  return /^(?:(?:Optional)?Call|New|Await|TaggedTemplate|Assignment|Update)Expression$|^(?:StaticBlock|Decorator)$/.test(
    node.type,
  );
}

function isInert(node: Node): boolean {
  return !runtimeNodes(node, 'at load').some(acts);
}

function piece(role: Unit['role'], node: Node, more: Partial<Piece> = {}): Piece {
  const fingerprint = fingerprintOfCode(node);
  return { key: more.declares?.join() || fingerprint, fingerprint, role, declares: [], nodes: [node], ...more };
}

function bindingPiece(binding: Binding): Piece {
  const { local } = binding;
  return {
    key: local,
    fingerprint: fingerprintOf(binding),
    role: 'declaration',
    declares: [local],
    nodes: [],
    binding,
  };
}

/** The names of `const a = require('x')` or `const { a, b: c } = require('x')`. */
function requiredBindings(id: Node, init: Node | null | undefined): Binding[] | undefined {
  const specifier = init ? requiredBy(init) : undefined;
  if (specifier === undefined) return undefined;
  if (id.type === 'Identifier') return [{ local: id.name, imported: id.name, specifier }];
  const bindings = (id.type === 'ObjectPattern' ? id.properties : []).map((property) => {
    const imported = property.type === 'ObjectProperty' && keyName(property.key, property.computed);
    return imported && property.value.type === 'Identifier' && { local: property.value.name, imported, specifier };
  });
  return bindings.length && bindings.every((binding) => !!binding) ? bindings : undefined;
}

function memberPiece(node: Node, className: string): Piece {
  const own = 'key' in node ? keyName(node.key, 'computed' in node && node.computed) : undefined;
  if (node.type === 'StaticBlock' || own === undefined) return piece('effect', node);
  const isStatic = 'static' in node && !!node.static;
  const key = `${className} ${isStatic ? 'static ' : ''}${own}`;
  const value = node.type === 'ClassPrivateProperty' && node.value;
  if (own.startsWith('#') && isInert(value || node)) return piece('declaration', node, { key, declares: [own] });
  const name = own === 'constructor' ? `constructor of ${className}` : isStatic ? `static ${own}` : own;
  const isReplaceable = node.type === 'ClassMethod' && !isStatic && !node.decorators?.length;
  return piece('member', node, {
    key,
    className,
    name,
    isStatic,
    isReplaceable,
    declares: own.startsWith('#') ? [own] : [],
  });
}

/** Only the command reads it, and what it leads to is compared as values. */
function isDeploymentList(member: Node): boolean {
  return member.type === 'ClassProperty' && member.static && keyName(member.key, member.computed) === 'deployments';
}

/** Each member and each declaration of the `extends` clause by itself, and what is left of the class. */
function classPieces(node: ClassNode, className: string): Piece[] {
  const pieces = node.body.body
    .filter((member) => !emitsNothing(member) && !isDeploymentList(member))
    .map((member) => memberPiece(member, className));
  let parent = node.superClass && unwrapped(node.superClass);
  while (parent && isCall(parent) && isMember(parent.callee) && parent.arguments.length === 1) {
    const [method, given] = [keyName(parent.callee.property, parent.callee.computed), unwrapped(parent.arguments[0]!)];
    if (!DECLARING_CALLS.includes(method ?? '') || given.type !== 'ObjectExpression') break;
    for (const property of given.properties) {
      const name = 'key' in property ? keyName(property.key, property.computed) : undefined;
      const key = `${className} ${method} ${name ?? fingerprintOfCode(property)}`;
      pieces.push(piece('member', property, { key, className, name, isReplaceable: name !== undefined }));
    }
    parent = unwrapped(parent.callee.object);
  }
  const rest = { ...node, superClass: parent ?? null, body: { ...node.body, body: [] } } as Node;
  return [piece('member', rest, { key: `class ${className}`, className, isHeading: true }), ...pieces];
}

function isCommonJsExport(target: Node): boolean {
  if (isMember(target)) return isCommonJsExport(target.object);
  return target.type === 'Identifier' && ['module', 'exports'].includes(target.name);
}

function statementPieces(statement: Node, classNames: ReadonlyMap<number, string>): Piece[] {
  const node = ('declaration' in statement && statement.declaration) || statement;
  const isExported = statement.type.startsWith('Export');
  if (emitsNothing(statement)) return [];
  if (node.type === 'ClassDeclaration' && classNames.has(node.start!))
    return classPieces(node, classNames.get(node.start!)!);
  if (node.type === 'ImportDeclaration' && node.specifiers.length) {
    return node.specifiers.map((given) => {
      const imported = 'imported' in given ? keyName(given.imported, false)! : given.type;
      return bindingPiece({ local: given.local.name, imported, specifier: node.source.value });
    });
  }
  if (node.type === 'VariableDeclaration') {
    return node.declarations.flatMap((declarator) => {
      const bindings = isExported ? undefined : requiredBindings(declarator.id, declarator.init);
      if (bindings) return bindings.map(bindingPiece);
      const declares = runtimeNodes(declarator.id, 'ever').flatMap((id) => (id.type === 'Identifier' ? id.name : []));
      const fingerprint = fingerprintOf(node.kind, fingerprintOfCode(declarator));
      return piece(isInert(declarator) ? 'declaration' : 'effect', declarator, { declares, isExported, fingerprint });
    });
  }
  const assignment =
    node.type === 'ExpressionStatement' && node.expression.type === 'AssignmentExpression' && node.expression;
  if (assignment && isCommonJsExport(assignment.left))
    return [piece(isInert(assignment.right) ? 'declaration' : 'effect', node, { isExported: true })];
  const declares = 'id' in node && node.id?.type === 'Identifier' ? [node.id.name] : [];
  const isDeclaration = (isExported || declares.length > 0) && isInert(node);
  return [piece(isDeclaration ? 'declaration' : 'effect', statement, { declares, isExported })];
}

/** @param classNames The environments' classes in this file, by where each starts. */
export function piecesOf(program: Program, classNames: ReadonlyMap<number, string>): Piece[] {
  const counts = new Map<string, number>();
  const pieces = [...program.directives, ...program.body].flatMap((statement) =>
    statementPieces(statement, classNames),
  );
  return pieces.map((found) => {
    const count = counts.get(found.key) ?? 0;
    counts.set(found.key, count + 1);
    return count ? { ...found, key: `${found.key} ${count}` } : found;
  });
}
