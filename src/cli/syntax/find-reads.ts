import type { Node, Program } from '@babel/types';
import { meaningOf, opensScope, propertyMeaning, type Meaning, type Scope } from './meaning';
import { childrenOf, isCall, isMember, isWrapper, keyName, unwrapped } from './tree';

export interface Read {
  readonly line: number;
  readonly column: number;
  /** `computed`: the name is known only at run time. `whole`: the object itself is passed on. */
  readonly kind: 'read' | 'branch' | 'computed' | 'whole';
  readonly name: string | null;
}

/** A node with its surroundings. */
export interface Place {
  readonly node: Node;
  readonly scope: Scope;
  readonly parent: Place | undefined;
}

export interface Site {
  readonly read: Read;
  readonly node: Node;
  /** Where the search stood when it found the node: at it, or at the branch or destructuring that holds it. */
  readonly place: Place;
}

/** The expressions on which a node decides. */
function decidedOn(node: Node): Node[] {
  if (node.type === 'BinaryExpression') return /^[!=]==?$/.test(node.operator) ? [node.left, node.right] : [];
  if (node.type === 'SwitchStatement') return [node.discriminant];
  if (node.type === 'IfStatement' || node.type === 'ConditionalExpression') return [node.test];
  if (node.type === 'UnaryExpression') return node.operator === '!' ? [node.argument] : [];
  if (node.type === 'LogicalExpression') return node.operator === '&&' ? [node.left] : [];
  if (isMember(node)) return node.computed ? [node.property] : [];
  if (!isCall(node) || !isMember(node.callee)) return [];
  const isTest = /^(?:includes|indexOf|has|test|match|startsWith|endsWith)$/.test(
    keyName(node.callee.property, node.callee.computed) ?? '',
  );
  return isTest ? [node.callee.object, ...node.arguments] : [];
}

/** The pattern and the value of a destructuring or an alias. */
function bindingParts(node: Node): [Node, Node] | undefined {
  if (node.type === 'VariableDeclarator') return node.init ? [node.id, node.init] : undefined;
  return node.type === 'AssignmentPattern' ||
    (node.type === 'AssignmentExpression' && node.left.type === 'ObjectPattern')
    ? [node.left, node.right]
    : undefined;
}

/** Every read of the environment in a file, and every branch on its name. `observe` is shown each node on the way. */
export function findSites(program: Program, observe?: (place: Place) => void): Site[] {
  const sites = new Map<number, Site>();
  let current: Place;
  /** Nodes that an enclosing one has accounted for. */
  const explained = new Set<Node>();
  const written = new Set<Node>();
  const add = (node: Node, kind: Read['kind'], name: string | null = null): void => {
    // A branch is found first, and its own read starts at the same place.
    if (sites.has(node.start!)) return;
    const { line, column } = node.loc!.start;
    sites.set(node.start!, { read: { line, column: column + 1, kind, name }, node, place: current });
  };
  const addNamed = (node: Node, name: string | undefined): void =>
    add(node, name === undefined ? 'computed' : 'read', name);

  function destructure(pattern: Node, meaning: Meaning): void {
    if (pattern.type === 'AssignmentPattern') return destructure(pattern.left, meaning);
    if (pattern.type !== 'ObjectPattern') return;
    for (const property of pattern.properties) {
      const key = property.type === 'ObjectProperty' ? keyName(property.key, property.computed) : undefined;
      if (property.type === 'RestElement') {
        if (meaning === 'env') add(property, 'whole');
      } else if (meaning === 'env') addNamed(property, key);
      else destructure(property.value, propertyMeaning(meaning, key));
    }
  }

  function inspect(node: Node, scope: Scope, isExported: boolean): void {
    for (const subject of decidedOn(node)) {
      const meaning = meaningOf(subject, scope);
      if (meaning === 'env.NODE_ENV' || meaning === 'env.APP_ENV') add(subject, 'branch', meaning.slice(4));
    }
    const [pattern, value] = bindingParts(node) ?? [];
    if (pattern && value) {
      destructure(pattern, meaningOf(value, scope));
      // An exported alias is read in files that cannot be followed from here.
      if (!isExported || pattern.type !== 'Identifier') explained.add(unwrapped(value));
      explained.add(pattern);
    } else if (
      (node.type === 'AssignmentExpression' && node.operator === '=') ||
      (node.type === 'UnaryExpression' && node.operator === 'delete')
    ) {
      written.add(unwrapped(node.type === 'UnaryExpression' ? node.argument : node.left));
    } else if (node.type === 'BinaryExpression' && node.operator === 'in' && meaningOf(node.right, scope) === 'env') {
      addNamed(node, keyName(node.left, true));
      explained.add(unwrapped(node.right));
    } else if (node.type === 'LogicalExpression' && explained.has(node)) {
      explained.add(unwrapped(node.left));
    }

    if (isMember(node)) {
      explained.add(unwrapped(node.object));
      if (!written.has(node) && meaningOf(node.object, scope) === 'env') {
        const name = keyName(node.property, node.computed);
        if (name !== undefined && name in Object.prototype) add(node, 'whole');
        else addNamed(node, name);
      }
    }
    if (
      (isMember(node) || node.type === 'Identifier') &&
      !explained.has(node) &&
      !written.has(node) &&
      meaningOf(node, scope) === 'env'
    )
      add(node, 'whole');
  }

  function visit(node: Node, parent: Place | undefined, isExported: boolean): void {
    const outer = parent?.scope;
    const scope = opensScope(node) || !outer ? { node, parent: outer } : outer;
    const place = (current = { node, scope, parent });
    observe?.(place);
    inspect(node, scope, isExported);
    // Names that label or declare something, and types, are not uses.
    const label =
      'computed' in node && !node.computed
        ? isMember(node)
          ? node.property
          : 'key' in node
            ? node.key
            : undefined
        : undefined;
    const children = isWrapper(node)
      ? [node.expression]
      : /^(?:ImportDeclaration|TSTypeAnnotation|TSTypeQuery|TSInterfaceDeclaration|TSTypeAliasDeclaration)$/.test(
            node.type,
          )
        ? []
        : childrenOf(node);
    for (const child of children) {
      if (node.type === 'ObjectPattern' && child.type === 'ObjectProperty') explained.add(child.value);
      if (child !== label)
        visit(
          child,
          place,
          node.type === 'ExportNamedDeclaration' || (isExported && node.type === 'VariableDeclaration'),
        );
    }
  }

  visit(program, undefined, false);
  return [...sites].sort(([a], [b]) => a - b).map(([, site]) => site);
}

export function findReads(program: Program): Read[] {
  return findSites(program).map(({ read }) => read);
}
