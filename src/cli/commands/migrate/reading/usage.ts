import type { Node, ObjectProperty } from '@babel/types';
import { isControlVariable } from '../../../../core/sources/control-variables';
import type { Place, Read, Site } from '../../../syntax/find-reads';
import { lookUp, meaningOf, type Scope } from '../../../syntax/meaning';
import { isSystemVariable } from '../../../syntax/system-variables';
import { descendants, isMember, isWrapper, rangeOf, receiverName, textOf, type Range } from '../../../syntax/tree';
import type { Reason } from '../reasons';
import { BLANK_AS_UNSET, constantOf, defaulting, formulaOf, PLAIN_READ, type Formula } from './formula';

/** Code that a declaration could stand in for: an expression around the read, or a default in a destructuring. */
export interface Conversion {
  readonly range: Range;
  readonly formula: Formula;
  /** The constant or the property that takes its value. */
  readonly receiver: string | undefined;
  /** An operator, a method or a cast is applied to it, and so may rely on its type. */
  readonly isOperand: boolean;
}

export interface Variable {
  readonly kind: 'variable';
  readonly name: string;
  /** The member expression, or what a destructuring takes its names from. */
  readonly range: Range;
  /** What the code makes of the read itself. */
  readonly formula: Formula;
  /** The widest first. */
  readonly conversions: readonly Conversion[];
  /** The code asserts that it is set, uses it as if it were, or gives up without it. */
  readonly isAsserted: boolean;
  /** The code tests it, or has a fallback. */
  readonly mayBeUnset: boolean;
  /** The code would compile if its type were `string | undefined`. */
  readonly takesUndefined: boolean;
}

export type Shape = Variable | { readonly kind: 'fixed'; readonly reason: Reason };

/** One use of the environment, with what is needed of its syntax once the tree is gone. */
export interface Usage {
  readonly read: Read;
  readonly start: number;
  readonly shape: Shape;
  readonly runsAtLoad: boolean;
  /** The start of the destructuring that it is part of. */
  readonly pattern: number | undefined;
}

const fixed = (reason: Reason): Shape => ({ kind: 'fixed', reason });

export function runsAtLoad(place: Place | undefined): boolean {
  return !place || (!/Function|Method|^Class\w*Property/.test(place.node.type) && runsAtLoad(place.parent));
}

/** Why an expression that stands for process.env is not that, written plainly. */
function detourIn(node: Node, scope: Scope): Reason | undefined {
  if (node.type === 'MetaProperty') return 'browser';
  if (node.type === 'Identifier') return lookUp(node.name, scope) && 'alias';
  if (isWrapper(node)) return 'typed';
  return isMember(node) ? detourIn(node.object, scope) : 'alias';
}

function hasComment(code: string): boolean {
  return /\/[/*]/.test(code.replace(/(['"`])(?:\\.|(?!\1).)*\1/g, ''));
}

function conversionsAround(place: Place, name: string, text: string): Conversion[] {
  const conversions: Conversion[] = [];
  for (let outer = place.parent; outer; outer = outer.parent) {
    const formula = formulaOf(outer.node, name, outer.scope);
    if (!formula || hasComment(textOf(outer.node, text))) break;
    if (isWrapper(outer.node)) continue;
    const user = outer.parent!.node;
    const isOperand = isMember(user) || isWrapper(user) || /^(?:Binary|Unary|Logical|Switch)/.test(user.type);
    conversions.unshift({ range: rangeOf(outer.node), formula, receiver: receiverName(user), isOperand });
  }
  return conversions;
}

/** Whether the code asks only if the value is truthy, or has another in its place if it is not. */
function isTruthTested({ node, parent }: Place): boolean {
  const outer = parent!.node;
  if (outer.type === 'LogicalExpression')
    return (outer.operator === '||' && outer.left === node) || (outer.operator !== '??' && isTruthTested(parent!));
  return outer.type === 'UnaryExpression' ? outer.operator === '!' : 'test' in outer && outer.test === node;
}

/** Whether the code runs only if the variable is truthy. */
function isGuarded({ node, parent }: Place, name: string): boolean {
  if (!parent) return false;
  const outer = parent.node;
  const demands = (test: Node): boolean =>
    test.type === 'LogicalExpression'
      ? test.operator === '&&' && (demands(test.left) || demands(test.right))
      : meaningOf(test, parent.scope) === `env.${name}`;
  const isBranch =
    (outer.type === 'IfStatement' || outer.type === 'ConditionalExpression') && outer.consequent === node;
  const isSecond = outer.type === 'LogicalExpression' && outer.operator === '&&' && outer.right === node;
  return (isBranch && demands(outer.test)) || (isSecond && demands(outer.left)) || isGuarded(parent, name);
}

function isAsserted({ node, parent }: Place): boolean {
  const outer = parent!.node;
  if (isWrapper(outer) || (outer.type === 'MemberExpression' && outer.object === node)) return true;
  const guard = parent!.parent?.node;
  if (outer.type !== 'UnaryExpression' || outer.operator !== '!' || guard?.type !== 'IfStatement') return false;
  return descendants(guard.consequent).some(({ type }) => type === 'ThrowStatement');
}

function member(name: string, place: Place, text: string): Variable {
  const outer = place.parent!.node;
  const conversions = conversionsAround(place, name, text);
  const isSafe = isGuarded(place, name);
  const isCompared = outer.type === 'BinaryExpression' && /^[!=]==$/.test(outer.operator);
  const isComparedWithWord = isCompared && [outer.left, outer.right].some((side) => constantOf(side)?.value);
  const ignoresBlank = isSafe || isComparedWithWord || isTruthTested(place);
  const hasFallback = outer.type === 'LogicalExpression' && outer.left === place.node;
  const mayBeUnset = ignoresBlank || isCompared || hasFallback || outer.type === 'OptionalMemberExpression';
  return {
    kind: 'variable',
    name,
    range: rangeOf(place.node),
    formula: ignoresBlank ? BLANK_AS_UNSET : PLAIN_READ,
    conversions,
    isAsserted: !isSafe && isAsserted(place),
    mayBeUnset,
    takesUndefined: isWrapper(outer) || (mayBeUnset && !isMember(outer)),
  };
}

function destructured(property: ObjectProperty, name: string, { node, scope }: Place, text: string): Shape {
  if (node.type !== 'VariableDeclarator' || node.id.type !== 'ObjectPattern') return fixed('pattern');
  if (!node.id.properties.includes(property)) return fixed('pattern');
  const detour = node.id.typeAnnotation ? 'typed' : detourIn(node.init!, scope);
  if (detour) return fixed(detour);
  const { value } = property;
  const conversions: Conversion[] = [];
  const fallback = value.type === 'AssignmentPattern' && !hasComment(textOf(value, text)) && constantOf(value.right);
  if (fallback) {
    const range = { start: value.left.end!, end: value.end! };
    const receiver = textOf(value.left, text);
    conversions.push({ range, formula: defaulting(fallback.value), receiver, isOperand: false });
  }
  const range = rangeOf(node.init!);
  const unknownUse = { formula: PLAIN_READ, isAsserted: false, mayBeUnset: true, takesUndefined: false };
  return { kind: 'variable', name, range, conversions, ...unknownUse };
}

function shapeOf({ read: { kind, name }, node, place }: Site, text: string): Shape {
  if (kind !== 'read') return fixed(kind);
  if (isControlVariable(name!)) return fixed('steering');
  if (isSystemVariable(name!)) return fixed('system');
  if (node.type === 'ObjectProperty') return destructured(node, name!, place, text);
  if (!isMember(node)) return fixed('presence');
  const detour = detourIn(node.object, place.scope);
  return detour ? fixed(detour) : member(name!, place, text);
}

export function usageOf(site: Site, text: string): Usage {
  const { read, node, place } = site;
  const pattern = node.type === 'ObjectProperty' || node.type === 'RestElement' ? place.node.start! : undefined;
  return { read, start: node.start!, shape: shapeOf(site, text), runsAtLoad: runsAtLoad(place), pattern };
}
