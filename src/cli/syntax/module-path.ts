import type { Node } from '@babel/types';
import { lookUp, type Scope } from './meaning';
import { isCall, isMember, keyName, unwrapped } from './tree';

/** The module of a `require('…')`. */
export function requiredBy(node: Node): string | undefined {
  if (node.type === 'TSExternalModuleReference') return node.expression.value;
  const isRequire = isCall(node) && node.callee.type === 'Identifier' && node.callee.name === 'require';
  return isRequire && node.arguments[0] ? keyName(node.arguments[0], true) : undefined;
}

/** The module of a `require('…')` or an `import('…')`. */
export function loadedBy(node: Node): string | undefined {
  return isCall(node) && node.callee.type === 'Import' ? keyName(node.arguments[0]!, true) : requiredBy(node);
}

/** An expression as a module and the properties that lead down from it, through any local names. */
export function modulePath(expression: Node, scope: Scope, depth = 0): (string | undefined)[] | undefined {
  const node = unwrapped(expression);
  if (node.type === 'AwaitExpression') return modulePath(node.argument, scope, depth);
  if (isMember(node)) {
    const owner = modulePath(node.object, scope, depth);
    return owner && [...owner, keyName(node.property, node.computed)];
  }
  if (node.type !== 'Identifier') {
    const module = loadedBy(node);
    return module === undefined ? undefined : [module];
  }
  const found = lookUp(node.name, scope);
  if (!found) return node.name === 'process' ? ['process'] : undefined;
  const { statement, source, keys } = found.binding;
  if (statement?.type === 'ImportDeclaration') return [statement.source.value, ...keys];
  if (statement?.type === 'TSImportEqualsDeclaration') return modulePath(statement.moduleReference, scope);
  // The limit ends names that are defined by each other.
  const owner = typeof source === 'object' && source && depth < 8 && modulePath(source, found.scope, depth + 1);
  return owner ? [...owner, ...keys] : undefined;
}
