import type { Node } from '@babel/types';
import { childrenOf, isCall, isMember, keyName, unwrapped } from './tree';

/** What an expression stands for, as far as the environment goes. `env.NAME` is one variable. */
export type Meaning = 'global' | 'process' | 'env' | `env.${string}` | undefined;

/** A name bound to `source`, or to the property at `keys` below it. Without a source it shadows and no more. */
export interface Binding {
  readonly source?: Node | 'process' | null | undefined;
  readonly keys: readonly (string | undefined)[];
  /** The declaration or import that makes it. A parameter has none. */
  readonly statement?: Node | undefined;
}

export interface Scope {
  readonly node: Node;
  readonly parent: Scope | undefined;
  bindings?: Map<string, Binding>;
}

const MAX_ALIASES = 16;

export function opensScope({ type }: Node): boolean {
  return /Program|Block|Function|Method|CatchClause|SwitchStatement|^For/.test(type);
}

export function propertyMeaning(owner: Meaning, key: string | undefined): Meaning {
  if (owner === 'global') return key === 'process' ? 'process' : undefined;
  if (owner === 'process') return key === 'env' ? 'env' : undefined;
  return owner === 'env' && key !== undefined ? `env.${key}` : undefined;
}

function isProcessModule(node: Node | undefined): boolean {
  return node?.type === 'StringLiteral' && /^(?:node:)?process$/.test(node.value);
}

function bindPattern(pattern: Node, binding: Binding, into: Map<string, Binding>): void {
  if (pattern.type === 'Identifier') into.set(pattern.name, binding);
  else if (pattern.type === 'AssignmentPattern')
    bindPattern(pattern.left, binding.source ? binding : { source: pattern.right, keys: [] }, into);
  else if (pattern.type === 'ObjectProperty')
    bindPattern(pattern.value, { ...binding, keys: [...binding.keys, keyName(pattern.key, pattern.computed)] }, into);
  else if (pattern.type === 'ObjectPattern')
    for (const property of pattern.properties) bindPattern(property, binding, into);
  else if (/ArrayPattern|RestElement|TSParameterProperty/.test(pattern.type))
    for (const child of childrenOf(pattern)) bindPattern(child, { keys: [] }, into);
}

function bindStatement(node: Node, into: Map<string, Binding>): void {
  if (node.type === 'ExportNamedDeclaration' && node.declaration) {
    bindStatement(node.declaration, into);
  } else if (node.type === 'VariableDeclaration' && !node.declare) {
    for (const { id, init } of node.declarations) bindPattern(id, { source: init, keys: [], statement: node }, into);
  } else if (node.type === 'ImportDeclaration') {
    for (const specifier of node.specifiers) {
      const keys = specifier.type === 'ImportSpecifier' ? [keyName(specifier.imported, false)] : [];
      into.set(specifier.local.name, {
        source: isProcessModule(node.source) ? 'process' : undefined,
        keys,
        statement: node,
      });
    }
  } else if ((node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') && node.id) {
    into.set(node.id.name, { keys: [], statement: node });
  } else if (node.type === 'TSImportEqualsDeclaration') {
    const isProcess =
      node.moduleReference.type === 'TSExternalModuleReference' && isProcessModule(node.moduleReference.expression);
    into.set(node.id.name, { source: isProcess ? 'process' : undefined, keys: [], statement: node });
  }
}

function bindingsOf(scope: Scope): Map<string, Binding> {
  if (!scope.bindings) {
    const { node } = scope;
    scope.bindings = new Map();
    const parameters =
      'params' in node ? (node.params as Node[]) : node.type === 'CatchClause' && node.param ? [node.param] : [];
    for (const parameter of parameters) bindPattern(parameter, { keys: [] }, scope.bindings);
    const statements =
      node.type === 'SwitchStatement' ? node.cases.flatMap(({ consequent }) => consequent) : childrenOf(node);
    for (const statement of statements) bindStatement(statement, scope.bindings);
  }
  return scope.bindings;
}

/** The nearest binding of a name, and the scope that has it. A global has none. */
export function lookUp(name: string, start: Scope): { binding: Binding; scope: Scope } | undefined {
  for (let scope: Scope | undefined = start; scope; scope = scope.parent) {
    const binding = bindingsOf(scope).get(name);
    if (binding) return { binding, scope };
  }
  return undefined;
}

function identifierMeaning(name: string, start: Scope, aliases: number): Meaning {
  const found = lookUp(name, start);
  if (found) {
    const {
      binding: { source, keys },
      scope,
    } = found;
    if (!source || aliases > MAX_ALIASES) return undefined;
    return keys.reduce(propertyMeaning, source === 'process' ? source : meaningOf(source, scope, aliases + 1));
  }
  return name === 'process' ? name : /^(?:globalThis|global|window|self)$/.test(name) ? 'global' : undefined;
}

/** Follows aliases such as `const { env } = process`, and sees through a fallback or a change of case. */
export function meaningOf(expression: Node, scope: Scope, aliases = 0): Meaning {
  const node = unwrapped(expression);
  if (node.type === 'Identifier') return identifierMeaning(node.name, scope, aliases);
  // import.meta has an env just as process has.
  if (node.type === 'MetaProperty') return node.meta.name === 'import' ? 'process' : undefined;
  if (isMember(node))
    return propertyMeaning(meaningOf(node.object, scope, aliases), keyName(node.property, node.computed));
  if (node.type === 'LogicalExpression' && node.operator !== '&&') return meaningOf(node.left, scope, aliases);
  if (!isCall(node)) return undefined;
  const { callee } = node;
  if (callee.type === 'Identifier')
    return callee.name === 'require' && isProcessModule(node.arguments[0]) ? 'process' : undefined;
  return isMember(callee) && /^(?:trim|toLowerCase|toUpperCase)$/.test(keyName(callee.property, callee.computed) ?? '')
    ? meaningOf(callee.object, scope, aliases)
    : undefined;
}
