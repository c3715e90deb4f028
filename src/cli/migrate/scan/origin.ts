import type { Node } from '@babel/types';
import { lookUp, type Scope } from '../../extract/meaning';
import { isMember, isWrapper, rangeOf, type Range } from '../../syntax';
import type { Reason } from '../reasons';

/** A local name for `process` or `process.env`, whose declaration goes once nothing uses it. */
export interface Alias {
  readonly name: string;
  /** Missing if it cannot go, since it declares or uses other names too. */
  readonly declaration: Range | undefined;
}

export type Origin =
  | { readonly kind: 'direct' }
  | { readonly kind: 'alias'; readonly alias: Alias }
  | { readonly kind: 'unsafe'; readonly reason: Reason };

const unsafe = (reason: Reason): Origin => ({ kind: 'unsafe', reason });

function declaresOneName(statement: Node): boolean {
  if (statement.type === 'ImportDeclaration') return statement.specifiers.length === 1;
  if (statement.type !== 'VariableDeclaration' || statement.declarations.length > 1) return false;
  const { id } = statement.declarations[0]!;
  return id.type === 'Identifier' || (id.type === 'ObjectPattern' && id.properties.length === 1);
}

function originOfName(name: string, start: Scope): Origin {
  const found = lookUp(name, start);
  if (!found) return { kind: 'direct' };
  const { statement, source } = found.binding;
  // A parameter or a `let` may hold another object by the time of the read.
  if (!statement || (statement.type === 'VariableDeclaration' && statement.kind !== 'const')) return unsafe('alias');
  let isChained = false;
  if (statement.type === 'VariableDeclaration') {
    if (statement.declarations.some(({ id }) => 'typeAnnotation' in id && id.typeAnnotation)) return unsafe('typed');
    const inner = originOf(source as Node, found.scope);
    if (inner.kind === 'unsafe') return inner;
    isChained = inner.kind === 'alias';
  }
  const { node: block } = found.scope;
  const standsAlone = 'body' in block && Array.isArray(block.body) && (block.body as Node[]).includes(statement);
  const canGo = standsAlone && !isChained && declaresOneName(statement);
  return { kind: 'alias', alias: { name, declaration: canGo ? rangeOf(statement) : undefined } };
}

/** How an expression that stands for process.env gets there. */
export function originOf(node: Node, scope: Scope): Origin {
  if (node.type === 'MetaProperty') return unsafe('browser');
  if (node.type === 'Identifier') return originOfName(node.name, scope);
  if (isWrapper(node)) return node.type === 'TSNonNullExpression' ? originOf(node.expression, scope) : unsafe('typed');
  if (isMember(node)) return originOf(node.object, scope);
  if (node.type === 'LogicalExpression') return originOf(node.left, scope);
  return { kind: 'direct' };
}
