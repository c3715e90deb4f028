import type { Node } from '@babel/types';
import type { Constant } from '../../../codegen/samples/guess-declaration';
import { lookUp, meaningOf, type Scope } from '../../../syntax/meaning';
import { isMember, isWrapper, keyName } from '../../../syntax/tree';

/** An expression that depends on one variable and nothing else, as a function of the variable's text. */
export interface Formula {
  evaluate(text: string | undefined): unknown;
  /** The values that it mentions, and so may treat specially. */
  readonly constants: readonly Constant[];
  readonly truncates: boolean;
}

export const PLAIN_READ: Formula = { evaluate: (text) => text, constants: [], truncates: false };
/** A read whose code treats a blank as it treats an unset variable. */
export const BLANK_AS_UNSET: Formula = { ...PLAIN_READ, evaluate: (text) => text || undefined };

type Operation = (...operands: never[]) => unknown;

const OPERATORS: Readonly<Record<string, Operation>> = {
  '||': (left: unknown, right: unknown) => left || right,
  '??': (left: unknown, right: unknown) => left ?? right,
  '===': (left: unknown, right: unknown) => left === right,
  '!==': (left: unknown, right: unknown) => left !== right,
  '==': (left: unknown, right: unknown) => left == right,
  '!=': (left: unknown, right: unknown) => left != right,
};
const FUNCTIONS: ReadonlyMap<string, Operation> = new Map<string, Operation>([
  ['parseInt', parseInt],
  ['Number.parseInt', parseInt],
  ['parseFloat', parseFloat],
  ['Number.parseFloat', parseFloat],
  ['Number', Number],
]);

export function constantOf(node: Node): { readonly value: Constant } | undefined {
  if (node.type === 'StringLiteral' || node.type === 'NumericLiteral' || node.type === 'BooleanLiteral')
    return { value: node.value };
  if (node.type === 'TemplateLiteral' && !node.expressions.length) return { value: node.quasis[0]!.value.cooked };
  if (node.type === 'NullLiteral') return { value: null };
  if (node.type === 'Identifier' && node.name === 'undefined') return { value: undefined };
  const isNegative = node.type === 'UnaryExpression' && node.operator === '-';
  return isNegative && node.argument.type === 'NumericLiteral' ? { value: -node.argument.value } : undefined;
}

function globalFunction(callee: Node, scope: Scope): Operation | undefined {
  const root = isMember(callee) ? callee.object : callee;
  if (root.type !== 'Identifier' || lookUp(root.name, scope)) return undefined;
  return FUNCTIONS.get(isMember(callee) ? `${root.name}.${keyName(callee.property, callee.computed)}` : root.name);
}

function operationOf(node: Node, scope: Scope): [Operation | undefined, Node[]] {
  if (node.type === 'LogicalExpression' || node.type === 'BinaryExpression')
    return [OPERATORS[node.operator], [node.left, node.right]];
  if (node.type === 'ConditionalExpression')
    return [
      (test: unknown, yes: unknown, no: unknown) => (test ? yes : no),
      [node.test, node.consequent, node.alternate],
    ];
  if (node.type === 'UnaryExpression' && node.operator === '+') return [Number, [node.argument]];
  if (node.type === 'CallExpression') return [globalFunction(node.callee, scope), node.arguments];
  // Any other cast gives a type that the declaration would not have.
  if (isWrapper(node) && (node.type === 'TSNonNullExpression' || node.typeAnnotation.type === 'TSStringKeyword'))
    return [(value: unknown) => value, [node.expression]];
  return [undefined, []];
}

function constantFormula(value: Constant): Formula {
  return { evaluate: () => value, constants: [value], truncates: false };
}

/** Apart from formulaOf(), where a closure would keep the file's whole syntax tree in memory. */
function combined(operation: Operation, parts: readonly Formula[]): Formula {
  return {
    evaluate: (text) => operation(...(parts.map((part) => part.evaluate(text)) as never[])),
    constants: parts.flatMap(({ constants }) => constants),
    truncates: operation === parseInt || parts.some(({ truncates }) => truncates),
  };
}

/** Built from the syntax, so none of the app's code is run. */
export function formulaOf(node: Node, name: string, scope: Scope): Formula | undefined {
  if (isMember(node)) return meaningOf(node, scope) === `env.${name}` ? PLAIN_READ : undefined;
  const constant = constantOf(node);
  if (constant) return constantFormula(constant.value);
  const [operation, operands] = operationOf(node, scope);
  const parts = operation ? operands.flatMap((operand) => formulaOf(operand, name, scope) ?? []) : [];
  return operation && parts.length === operands.length ? combined(operation, parts) : undefined;
}

/** For code that takes a number or its digits alike. Not for "0", which is truthy where the number is not. */
export function asNumber(formula: Formula): Formula {
  const converted = (value: unknown): unknown => (Number(value) && String(Number(value)) === value ? +value : value);
  return { ...formula, evaluate: (text) => converted(formula.evaluate(text)) };
}

/** A default in a destructuring. */
export function defaulting(value: Constant): Formula {
  return { evaluate: (text) => text ?? value, constants: [value], truncates: false };
}
