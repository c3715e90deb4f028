// What is left of TypeScript once its types are erased.
import type { Node } from '@babel/types';
import { childrenOf } from './tree';

const ONLY_TYPES =
  /^(?:EmptyStatement|TS(?:Type(?!Assertion)|Interface|Declare|IndexSignature|ExpressionWithTypeArguments))/;

/** Whether a node is a type, or declares one. */
export function emitsNothing(node: Node): boolean {
  const { declare, abstract, importKind, exportKind, declaration } = node as Partial<Record<string, unknown>> & Node;
  if (ONLY_TYPES.test(node.type) || declare || importKind === 'type' || exportKind === 'type') return true;
  if (node.type === 'Identifier') return node.name === 'this';
  return declaration ? emitsNothing(declaration as Node) : !!abstract && node.type !== 'ClassDeclaration';
}

/** A node and the code below it. `at load` leaves out functions and instances' fields, which run later. */
export function runtimeNodes(root: Node, when: 'at load' | 'ever'): Node[] {
  const nodes: Node[] = [];
  function collect(node: Node): void {
    if (emitsNothing(node)) return;
    const runsLater = 'params' in node || (/^Class.*Property$/.test(node.type) && 'static' in node && !node.static);
    if (when === 'at load' && runsLater) return ('decorators' in node ? node.decorators : [])?.forEach(collect);
    nodes.push(node);
    childrenOf(node).forEach(collect);
  }
  collect(root);
  return nodes;
}
