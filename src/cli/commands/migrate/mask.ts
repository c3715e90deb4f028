import type { Node } from '@babel/types';
import { redactor } from '../../../core/reporting/redact';
import { credentialsIn, hasPrivateKey, MASK } from '../../../core/secrets/credentials';
import { isPlaceholder } from '../../../core/secrets/placeholder';
import { holdsSecret } from '../../codegen/samples/guess-secret';
import { isSafeComment } from '../../codegen/samples/read-sample';
import {
  childrenOf,
  isMember,
  keyName,
  parseWhole,
  rangeOf,
  receiverName,
  textOf,
  type Range,
} from '../../syntax/tree';
import { Draft } from './edit/draft';

interface Place {
  readonly node: Node;
  readonly parent?: Place;
}

/** As keys and tokens are: long, unbroken, and of letters and digits. */
const RANDOM_LOOKING = /(?=[\w+=-]*\d)(?=[\w+=-]*[a-z])[\w+=-]{16,}/i;
const OPERATION = /^(?:Logical|Conditional|Binary|Unary|Array|TS\w+)Expression$/;
/** Calls whose arguments say something of a secret, and are not one. */
const DESCRIBING = /^(?:require|describe|description|min|max|length|regex|(?:starts|ends)With|\w*Error)$/;

function passesValueOn({ node, parent }: Place): boolean {
  const outer = parent!.node;
  if (outer.type === 'ObjectProperty') return /default$/i.test(keyName(outer.key, false) ?? '');
  if (outer.type !== 'CallExpression' && outer.type !== 'NewExpression')
    return OPERATION.test(outer.type) || isMember(outer) || outer.type === 'ObjectExpression';
  const { callee } = outer;
  return callee === node || !DESCRIBING.test(keyName(isMember(callee) ? callee.property : callee, false) ?? '');
}

function operandNames(node: Node): string[] {
  if (OPERATION.test(node.type)) return childrenOf(node).flatMap(operandNames);
  const isNamed = isMember(node) || node.type === 'Identifier';
  return isNamed ? [keyName(isMember(node) ? node.property : node, false) ?? ''] : [];
}

/** The names that a literal stands in for or is compared with, and the name that it is given to. */
function namesAround(literal: Place): string[] {
  let place = literal.node.type === 'TemplateElement' ? literal.parent! : literal;
  // The text around a secret, as in a header or a URL, is no secret.
  if (place.node.type === 'TemplateLiteral' && place.node.expressions.length) return [];
  while (OPERATION.test(place.parent!.node.type)) place = place.parent!;
  const operands = operandNames(place.node);
  while (passesValueOn(place)) place = place.parent!;
  return [...operands, receiverName(place.parent!.node) ?? ''];
}

/** The part of a literal that is its value. */
function contentOf(node: Node): Range | undefined {
  if (node.type === 'StringLiteral') return { start: node.start! + 1, end: node.end! - 1 };
  return /^(?:(?:Numeric|BigInt)Literal|TemplateElement|JSXText)$/.test(node.type) ? rangeOf(node) : undefined;
}

/** Makes the function that masks each literal and comment in some code that may be a secret. Lines stay in place. */
export function codeMasker(secrets: readonly string[]): (code: string, path: string) => string {
  // A placeholder such as "secret" counts only as a whole literal, or it would mask ordinary words.
  const isEveryday = (secret: string): boolean =>
    [secret, ...credentialsIn(secret)].some((part) => isPlaceholder(part, ''));
  const hide = redactor(secrets.filter((secret) => !isEveryday(secret)));
  const looksReal = (text: string): boolean => hide(text) !== text || RANDOM_LOOKING.test(text) || hasPrivateKey(text);
  function isSecret(text: string, place: Place): boolean {
    const { node, parent } = place;
    const isName = 'key' in parent!.node && parent!.node.key === node;
    if (isName || (isMember(parent!.node) && parent!.node.property === node) || text.trim().length < 3) return false;
    return secrets.includes(text) || looksReal(text) || namesAround(place).some((name) => holdsSecret(name, text));
  }
  return (code, path) => {
    const { program, comments } = parseWhole(code, path);
    const draft = new Draft(code);
    const mask = (range: Range): void =>
      draft.replace(range, code.slice(range.start, range.end).replace(/\S(?:.*\S)?/g, MASK));
    function visit(place: Place): void {
      // An import names a module, and no value.
      if (place.node.type === 'ImportDeclaration') return;
      const range = contentOf(place.node);
      const isPattern = place.node.type === 'RegExpLiteral' && looksReal(textOf(place.node, code));
      if (isPattern) mask(rangeOf(place.node));
      else if (range && isSecret(code.slice(range.start, range.end), place)) mask(range);
      for (const node of childrenOf(place.node)) visit({ node, parent: place });
    }
    visit({ node: program });
    for (const { start, value } of comments!)
      if (looksReal(value) || !isSafeComment(value)) mask({ start: start! + 2, end: start! + 2 + value.length });
    return draft.toString();
  };
}
