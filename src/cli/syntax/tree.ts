import { parse, type ParserPlugin } from '@babel/parser';
import type { Class, Identifier, Node, Program } from '@babel/types';

export function isTypeScriptFile(path: string): boolean {
  return /\.[cm]?tsx?$/.test(path);
}

/** A syntax tree takes a hundred times its text in memory, and walking it takes a frame for each level. */
export const MAX_SOURCE_SIZE = 1 << 20;
const MAX_DEPTH = 1000;
const TOO_DEEP = 'it is nested past the limit, which is 1,000 operators or about 400 brackets';

function isTooDeep(root: Node): boolean {
  let level = [root];
  for (let depth = 0; level.length && depth <= MAX_DEPTH; depth++) level = level.flatMap(childrenOf);
  return level.length > 0;
}

/** Parses any JavaScript or TypeScript. Throws Babel's error, whose message ends in the line and column, or names a limit. */
export function parseWhole(text: string, path: string): ReturnType<typeof parse> {
  try {
    const file = parseAnyDialect(text, path);
    if (!isTooDeep(file.program)) return file;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw new Error(TOO_DEEP);
}

function parseAnyDialect(text: string, path: string): ReturnType<typeof parse> {
  const isTypeScript = isTypeScriptFile(path);
  // In a .ts file, <T>value is a cast.
  const language: ParserPlugin[] = isTypeScript
    ? path.endsWith('x')
      ? ['typescript', 'jsx']
      : ['typescript']
    : ['jsx'];
  const attempt = (...more: ParserPlugin[]): ReturnType<typeof parse> =>
    parse(text, {
      sourceType: 'unambiguous',
      errorRecovery: true,
      attachComment: false,
      allowReturnOutsideFunction: true,
      allowAwaitOutsideFunction: true,
      plugins: [...language, 'decoratorAutoAccessors', 'deprecatedImportAssert', ...more],
    });
  try {
    return attempt('decorators-legacy');
  } catch (error) {
    try {
      return isTypeScript ? attempt('decorators') : attempt('decorators', 'flow');
    } catch {
      throw error;
    }
  }
}

export function parseSource(text: string, path: string): Program {
  return parseWhole(text, path).program;
}

export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const value of Object.values(node)) {
    for (const item of Array.isArray(value) ? (value as unknown[]) : [value]) {
      if (typeof (item as Partial<Node> | null)?.type === 'string') children.push(item as Node);
    }
  }
  return children;
}

export function isWrapper(
  node: Node,
): node is Extract<
  Node,
  { type: 'TSAsExpression' | 'TSSatisfiesExpression' | 'TSNonNullExpression' | 'TSTypeAssertion' }
> {
  return /^TS(?:AsExpression|SatisfiesExpression|NonNullExpression|TypeAssertion)$/.test(node.type);
}

/** An expression without the casts around it. */
export function unwrapped(node: Node): Node {
  return isWrapper(node) ? unwrapped(node.expression) : node;
}

export function isMember(node: Node): node is Extract<Node, { type: 'MemberExpression' | 'OptionalMemberExpression' }> {
  return node.type === 'MemberExpression' || node.type === 'OptionalMemberExpression';
}

/** The name in `a.name`, `a['name']` or `{ name: … }`, unless it is computed at run time. */
export function keyName(key: Node, isComputed: boolean | null | undefined): string | undefined {
  if (key.type === 'StringLiteral') return key.value;
  if (key.type === 'TemplateLiteral' && !key.expressions.length) return key.quasis[0]!.value.cooked;
  if (key.type === 'PrivateName') return `#${key.id.name}`;
  return key.type === 'Identifier' && !isComputed ? key.name : undefined;
}

export function isClassNode(node: Node): node is Class {
  return node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
}

export function isCall(node: Node): node is Extract<Node, { type: 'CallExpression' | 'OptionalCallExpression' }> {
  return node.type === 'CallExpression' || node.type === 'OptionalCallExpression';
}

/** The name that a declaration, an assignment or a property gives its value. */
export function receiverName(node: Node): string | undefined {
  if (node.type === 'VariableDeclarator') return keyName(node.id, false);
  if (node.type === 'AssignmentExpression' || node.type === 'AssignmentPattern')
    return keyName(isMember(node.left) ? node.left.property : node.left, false);
  return 'key' in node ? keyName(node.key, false) : undefined;
}

/** A node and everything below it. */
export function descendants(node: Node): Node[] {
  const nodes: Node[] = [];
  function collect(next: Node): void {
    nodes.push(next);
    childrenOf(next).forEach(collect);
  }
  collect(node);
  return nodes;
}

/** The names in some code, less those that only label a property. */
export function referencesIn(node: Node): Identifier[] {
  if (node.type === 'Identifier') return [node, ...childrenOf(node).flatMap(referencesIn)];
  if (node.type === 'MetaProperty') return [];
  const isLabelled = 'computed' in node && !node.computed;
  const label = isLabelled && (isMember(node) ? node.property : 'key' in node && node.key);
  return childrenOf(node).flatMap((child) => (child === label ? [] : referencesIn(child)));
}

export interface Range {
  readonly start: number;
  readonly end: number;
}

export function contains({ start, end }: Range, position: number): boolean {
  return start <= position && position < end;
}

export function rangeOf({ start, end }: Node): Range {
  return { start: start!, end: end! };
}

export function textOf(node: Node, text: string): string {
  return text.slice(node.start!, node.end!);
}
