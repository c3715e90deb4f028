import type { Node } from '@babel/types';
import type { Site } from '../../../syntax/find-reads';
import { childrenOf, descendants, isCall, isMember, keyName } from '../../../syntax/tree';

function comparedNodes(node: Node): Node[] {
  if (node.type === 'SwitchStatement') return node.cases.flatMap(({ test }) => test ?? []);
  if (node.type === 'BinaryExpression') return childrenOf(node);
  return isCall(node) && isMember(node.callee) ? descendants(node.callee.object) : [];
}

/** The names of environments that a branch compares with, or that a read falls back on. */
export function environmentsAt({ read, place }: Site): string[] {
  if (read.name !== 'NODE_ENV' && read.name !== 'APP_ENV') return [];
  const outer = place.parent?.node;
  const fallbacks = outer?.type === 'LogicalExpression' && outer.operator !== '&&' ? [outer.right] : [];
  return (read.kind === 'branch' ? comparedNodes(place.node) : fallbacks).flatMap((node) =>
    node.type === 'StringLiteral' && node.value !== read.name ? [node.value] : [],
  );
}

/** All of the keys, if they are those of a table by environment, as Sequelize and Knex have one. */
export function environmentsAmong(keys: readonly string[]): readonly string[] {
  const isTable = keys.includes('production') && (keys.includes('development') || keys.includes('test'));
  return isTable ? keys.filter((key) => !/^(?:default|defaults|common|shared|base|all)$/.test(key)) : [];
}

export function environmentKeysOf(node: Node): readonly string[] {
  if (node.type !== 'ObjectExpression') return [];
  return environmentsAmong(
    node.properties.flatMap((item) => ('key' in item && keyName(item.key, item.computed)) || []),
  );
}
