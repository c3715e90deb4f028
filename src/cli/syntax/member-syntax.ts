import type { Class, Function as FunctionNode, Node, TSDeclareMethod } from '@babel/types';
import { attempt } from '../../core/base/thrown';
import { ONCE } from '../../core/classes/class-info';
import { childrenOf, descendants, isMember, keyName, parseSource, textOf, unwrapped } from './tree';
import { usageOf } from './usage';

export interface MemberSyntax {
  readonly name: string;
  readonly kind: 'method' | 'getter' | 'field';
  readonly isPublic: boolean;
  readonly takesArguments: boolean;
  /** What it returns, or else its whole body, on one line. */
  readonly source: string;
  /** For a field that a constructor assigns: the whole constructor, whose local variables may feed it. */
  readonly constructorSource?: string;
  /** The member is `abstract`, or always ends in `mustImplement()`. */
  readonly isGuard: boolean;
  readonly isAbstract?: boolean;
  /** The function's body returns no value, so it is there to do something. */
  readonly returnsNothing?: boolean;
  /** The function's declared return type is `void` or a promise of that. */
  readonly isVoid?: boolean;
  readonly line?: number | undefined;
  /** The syntax that decides its value: the member, or the constructor that assigns it, or both. */
  readonly nodes: readonly Node[];
  /** The text that `nodes` point into. */
  readonly text: string;
}

function callsMustImplement(statement: Node | null | undefined): boolean {
  const node = statement && unwrapped(statement);
  if (!node) return false;
  if (node.type === 'ReturnStatement' || node.type === 'ThrowStatement' || node.type === 'AwaitExpression')
    return callsMustImplement(node.argument);
  if (node.type === 'ExpressionStatement') return callsMustImplement(node.expression);
  return (
    node.type === 'CallExpression' &&
    isMember(node.callee) &&
    keyName(node.callee.property, node.callee.computed) === 'mustImplement'
  );
}

function describeBody(body: Node | null | undefined, text: string): Pick<MemberSyntax, 'source' | 'isGuard'> {
  if (!body) return { source: '', isGuard: false };
  const statements = body.type === 'BlockStatement' ? body.body : [body];
  const only = statements.length === 1 ? statements[0] : undefined;
  const essence = (only?.type === 'ReturnStatement' && only.argument) || body;
  const guardAt = statements.findIndex(callsMustImplement);
  return {
    source: textOf(essence, text)
      .split(/\r?\n/)
      .map((line) => line.trim())
      .filter((line) => line && !line.startsWith('//'))
      .join(' '),
    isGuard:
      guardAt >= 0 &&
      !statements
        .slice(0, guardAt)
        .some((statement) => descendants(statement).some(({ type }) => type === 'ReturnStatement')),
  };
}

function isNothing(node: Node | null | undefined): boolean {
  if (!node) return true;
  return node.type === 'Identifier'
    ? node.name === 'undefined'
    : node.type === 'UnaryExpression' && node.operator === 'void';
}

/** Whether some `return` in a function's own code has a value. */
function returnsValue(node: Node): boolean {
  if (node.type === 'ReturnStatement') return !isNothing(node.argument);
  return !('params' in node) && childrenOf(node).some(returnsValue);
}

export function returnsVoid({ returnType }: FunctionNode | TSDeclareMethod, text: string): boolean {
  return !!returnType && /^:\s*(?:void|Promise<\s*void\s*>)$/.test(textOf(returnType, text));
}

function describeFunction(
  node: FunctionNode | TSDeclareMethod,
  text: string,
): Omit<MemberSyntax, 'name' | 'kind' | 'isPublic' | 'nodes' | 'text'> {
  const body = 'body' in node ? node.body : undefined;
  return {
    ...describeBody(body, text),
    takesArguments: needsArguments(node),
    returnsNothing: !!body && (body.type === 'BlockStatement' ? !returnsValue(body) : isNothing(body)),
    isVoid: returnsVoid(node, text),
  };
}

function needsArguments({ params }: FunctionNode | TSDeclareMethod): boolean {
  return params.some(
    (parameter) =>
      parameter.type !== 'AssignmentPattern' &&
      parameter.type !== 'RestElement' &&
      !('optional' in parameter && parameter.optional),
  );
}

/** `this.name = value` in a constructor makes a field too. */
function assignedFields(constructor: Node, text: string): Omit<MemberSyntax, 'nodes' | 'text'>[] {
  return childrenOf(constructor).flatMap((node) => {
    if (node.type !== 'AssignmentExpression' || !isMember(node.left) || node.left.object.type !== 'ThisExpression')
      return assignedFields(node, text);
    const name = keyName(node.left.property, node.left.computed);
    return name
      ? [
          {
            name,
            kind: 'field' as const,
            isPublic: !/^[#_]/.test(name),
            takesArguments: false,
            line: node.loc?.start.line,
            ...describeBody(node.right, text),
          },
        ]
      : [];
  });
}

export function membersOfClassNode({ body }: Class, text: string): MemberSyntax[] {
  const assigned = body.body.flatMap((node) =>
    node.type === 'ClassMethod' && node.kind === 'constructor'
      ? assignedFields(node, text).map((field) => ({
          ...field,
          constructorSource: textOf(node, text),
          nodes: [node],
          text,
        }))
      : [],
  );
  const declared = body.body.flatMap((node): MemberSyntax[] => {
    if (!('key' in node) || node.static) return [];
    const isAbstract = 'abstract' in node && !!node.abstract;
    // A method with no body is an overload's signature, unless it is abstract.
    if (isAbstract ? node.optional : node.type === 'TSDeclareMethod') return [];
    const name = keyName(node.key, 'computed' in node && node.computed);
    if (!name || ('kind' in node && (node.kind === 'constructor' || node.kind === 'set'))) return [];
    const isPublic = !/^[#_]/.test(name) && (('accessibility' in node && node.accessibility) || 'public') === 'public';
    const common = { name, isPublic, line: node.key.loc?.start.line, nodes: [node], text };
    const guard = isAbstract && { isAbstract, isGuard: true };
    if (node.type === 'ClassMethod' || node.type === 'ClassPrivateMethod' || node.type === 'TSDeclareMethod')
      return [
        { ...common, kind: node.kind === 'get' ? 'getter' : 'method', ...describeFunction(node, text), ...guard },
      ];
    const { value } = node;
    if (guard) return [{ ...common, kind: 'field', takesArguments: false, ...describeBody(value, text), ...guard }];
    if (value?.type === 'ArrowFunctionExpression')
      return [{ ...common, kind: 'method', ...describeFunction(value, text) }];
    const assignment = assigned.find((field) => field.name === name);
    if (assignment) return [{ ...assignment, ...common, nodes: [node, ...assignment.nodes] }];
    // A bare `declare name: Type` only retypes what a parent defines.
    return 'declare' in node && node.declare && !node.decorators?.length
      ? []
      : [{ ...common, kind: 'field', takesArguments: false, ...describeBody(value, text) }];
  });
  return [...declared, ...assigned.filter(({ name }) => !declared.some((member) => member.name === name))];
}

/** The syntax of a compiled function, method or class. Native code has none. */
export function parseCompiled(compiled: string): { node: FunctionNode | Class; text: string } | undefined {
  const isWanted = (node: Node): node is FunctionNode | Class =>
    node.type === 'ClassExpression' || ('params' in node && 'body' in node);
  // A method and a function need different wrapping.
  for (const text of [`({ ${compiled} })`, `(${compiled})`]) {
    const node = attempt(() => descendants(parseSource(text, 'member.js')).find(isWanted));
    if (node) return { node, text };
  }
  return undefined;
}

function parseFunction(compiled: string): { node: FunctionNode; text: string } | undefined {
  const { node, text = '' } = parseCompiled(compiled) ?? {};
  return node && 'params' in node ? { node, text } : undefined;
}

/** For a function whose class file is not in the project's folder: all there is to go by is its compiled text. */
export function memberOfFunction(
  name: string,
  kind: 'method' | 'getter',
  fn: (...parameters: never[]) => unknown,
): MemberSyntax {
  const compiled = Function.prototype.toString.call((fn as { [ONCE]?: unknown })[ONCE] ?? fn);
  const member = { name, kind, isPublic: !name.startsWith('_'), takesArguments: fn.length > 0 };
  const parsed = parseFunction(compiled);
  if (parsed)
    return { ...describeFunction(parsed.node, parsed.text), ...member, nodes: [parsed.node], text: parsed.text };
  return { ...member, nodes: [], text: compiled, source: compiled, isGuard: false };
}

/** The properties of its first parameter that a function reads by name, whichever branch it takes. */
export function propertiesRead(fn: (values: never) => unknown): string[] {
  const node = parseFunction(String(fn))?.node;
  return node ? [...usageOf(node, node.params[0]).variables] : [];
}

/** For a class whose file is not in the project's folder. */
export function membersOfCompiled(Class: object): MemberSyntax[] {
  const { node, text = '' } = parseCompiled(Function.prototype.toString.call(Class)) ?? {};
  return node?.type === 'ClassExpression' ? membersOfClassNode(node, text) : [];
}
