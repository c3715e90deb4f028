import type { Node } from '@babel/types';
import type { Place } from '../../../syntax/find-reads';
import { meaningOf, type Scope } from '../../../syntax/meaning';
import { descendants, isCall, isMember, keyName, textOf, unwrapped } from '../../../syntax/tree';
import { constantOf } from './formula';

/** A change to process.env. */
export interface Write {
  /** Missing if it is known only at run time. */
  readonly name: string | undefined;
  readonly value: { readonly kind: 'text'; readonly text: string } | { readonly kind: 'unset' | 'unknown' };
}

const ANY_WRITE: Write = { name: undefined, value: { kind: 'unknown' } };
/** Puts back a saved copy, and so brings no new value. */
const RESTORE: Write = { name: undefined, value: { kind: 'unset' } };

function assigned(name: string | undefined, value: Node | undefined): Write {
  const constant = value && constantOf(value);
  return { name, value: constant ? { kind: 'text', text: String(constant.value) } : { kind: 'unknown' } };
}

/** For an object that takes the place of process.env. */
function writesOfObject(object: Node): Write[] {
  const node = unwrapped(object);
  return (node.type === 'ObjectExpression' ? node.properties : []).flatMap((property) =>
    property.type === 'ObjectProperty' ? assigned(keyName(property.key, property.computed), property.value) : [],
  );
}

function variableIn(target: Node, scope: Scope): { name: string | undefined } | undefined {
  const node = unwrapped(target);
  const isVariable = isMember(node) && meaningOf(node.object, scope) === 'env';
  return isVariable ? { name: keyName(node.property, node.computed) } : undefined;
}

function writesOfCall(method: string | undefined, [first, ...rest]: Node[], scope: Scope): Write[] {
  if (!first || !method) return [];
  if (method === 'stubEnv') return [assigned(keyName(first, true), rest[0])];
  if (!/^(?:assign|defineProperty|set|deleteProperty|populate|stub|replace|replaceProperty)$/.test(method)) return [];
  const target = meaningOf(first, scope);
  const replacesAll = target === 'process' && !!rest[0] && keyName(rest[0], true) === 'env';
  return target === 'env' || replacesAll ? [ANY_WRITE] : [];
}

export function writesAt({ node, scope }: Place): Write[] {
  if (node.type === 'AssignmentExpression') {
    if (isMember(unwrapped(node.left)) && meaningOf(node.left, scope) === 'env')
      return [RESTORE, ...writesOfObject(node.right)];
    const targets = /Pattern$/.test(node.left.type) ? descendants(node.left) : [node.left];
    const value = /^(?:\|\||\?\?)?=$/.test(node.operator) ? node.right : undefined;
    return targets.flatMap((target) => variableIn(target, scope) ?? []).map(({ name }) => assigned(name, value));
  }
  if (node.type === 'UpdateExpression' || (node.type === 'UnaryExpression' && node.operator === 'delete')) {
    const variable = variableIn(node.argument, scope);
    return variable ? [{ ...variable, value: { kind: node.type === 'UpdateExpression' ? 'unknown' : 'unset' } }] : [];
  }
  if (!isCall(node) || !isMember(node.callee)) return [];
  return writesOfCall(keyName(node.callee.property, node.callee.computed), node.arguments, scope);
}

/** The name that a field of a validation schema gives a default, which @nestjs/config then writes to process.env. */
export function schemaDefaultAt({ node }: Place, text: string): string | undefined {
  if ((node.type !== 'ClassProperty' && node.type !== 'ObjectProperty') || !node.value) return undefined;
  const name = keyName(node.key, node.computed);
  if (!name || !/^[A-Z][A-Z\d_]*$/.test(name)) return undefined;
  const changesValue = /\.(?:default|transform|catch)\(/.test(textOf(node.value, text));
  return node.type === 'ClassProperty' || changesValue ? name : undefined;
}
