import type { Node } from '@babel/types';
import { childrenOf, descendants, isMember, keyName, unwrapped } from './tree';

/** What some code of a class uses, going by its syntax, and whichever branch it takes. */
export interface Usage {
  /** The members of `this`, `#private` ones too. */
  readonly members: Set<string>;
  readonly superMembers: Set<string>;
  readonly variables: Set<string>;
  /** `this` or `this.vars` is passed on whole, or indexed by a value. */
  usesAllMembers: boolean;
  usesAllVariables: boolean;
}

/**
 * Follows `this`, `this.vars` and the constants that stand for them. `varsParameter` is the parameter by which a rule
 * or a `requiredWhen()` test gets the variables.
 */
export function usageOf(code: Node, varsParameter?: Node): Usage {
  const usage: Usage = {
    members: new Set(),
    superMembers: new Set(),
    variables: new Set(),
    usesAllMembers: false,
    usesAllVariables: false,
  };
  type Holder = 'instance' | 'vars';
  const aliases = new Map<string, Holder>([['objenv', 'instance']]);

  /** Records the use of one property, and tells if it is `vars`. Without a name, it may be any. */
  function use(holder: Holder, name: string | undefined): Holder | undefined {
    if (holder === 'instance' && name === 'vars') return 'vars';
    if (name === undefined) usage[holder === 'vars' ? 'usesAllVariables' : 'usesAllMembers'] = true;
    else usage[holder === 'vars' ? 'variables' : 'members'].add(name);
    return undefined;
  }

  function assign(target: Node, holder: Holder): void {
    if (target.type === 'Identifier') return void aliases.set(target.name, holder);
    if (target.type !== 'ObjectPattern') return void use(holder, undefined);
    for (const property of target.properties) {
      const inner = use(holder, 'key' in property ? keyName(property.key, property.computed) : undefined);
      if (inner && 'value' in property) assign(property.value, inner);
    }
  }

  /** Visits an expression, and tells if its value is the instance or its variables. */
  function evaluate(wrapped: Node): Holder | undefined {
    const node = unwrapped(wrapped);
    if (node.type === 'ThisExpression') return 'instance';
    if (node.type === 'Identifier') return aliases.get(node.name);
    if (node.type === 'VariableDeclarator' && node.init) {
      const holder = evaluate(node.init);
      if (holder) assign(node.id, holder);
      if (node.id.type !== 'Identifier') visit(node.id);
    } else if (isMember(node)) {
      const name = keyName(node.property, node.computed);
      if (node.computed) visit(node.property);
      if (node.object.type === 'Super' && name) usage.superMembers.add(name);
      const holder = evaluate(node.object);
      return holder && use(holder, name);
    } else if (node.type === 'ObjectPattern') {
      for (const part of descendants(node)) if (part.type === 'AssignmentPattern') visit(part.right);
    } else {
      const label = 'key' in node && !('computed' in node && node.computed) && node.key;
      for (const child of childrenOf(node)) if (child !== label && child !== varsParameter) visit(child);
    }
    return undefined;
  }

  function visit(node: Node): void {
    const holder = evaluate(node);
    if (holder) use(holder, undefined);
  }

  if (varsParameter) assign(varsParameter, 'vars');
  visit(code);
  return usage;
}
