import type { Identifier, Node, VariableDeclarator } from '@babel/types';
import { contains, descendants, isMember, keyName, rangeOf, referencesIn, type Range } from '../../../syntax/tree';
import type { Edit } from '../edit/draft';
import { stopsApp } from './certainty';
import type { Schema } from './find-schemas';
import type { SchemaFile } from './schema-file';

/** How the schema's file takes the values from the call, and so what changes there. */
export interface Handover {
  /** The statement that only deals with errors. */
  readonly guard: Node | undefined;
  /** For uses of a result, which the values now stand in place of. */
  readonly edits: readonly Edit[];
  /** The name or pattern that is given the values, if only this file can see it. */
  readonly receiver: Node | undefined;
}

function usesOf(id: Node, file: SchemaFile): Identifier[] {
  return referencesIn(file.program).filter(
    (use) => id.type === 'Identifier' && use.name === id.name && use.start !== id.start,
  );
}

/** Makes the function that tells which property of the result an expression is. */
function keyFinder({ id }: VariableDeclarator): (node: Node) => string | undefined {
  const properties = id.type === 'ObjectPattern' ? id.properties : [];
  const isNamed = (a: Node, b: Node): boolean =>
    a.type === 'Identifier' && b.type === 'Identifier' && a.name === b.name;
  return (node) => {
    if (isMember(node)) return isNamed(node.object, id) ? keyName(node.property, node.computed) : undefined;
    const property = properties.find((item) => item.type === 'ObjectProperty' && isNamed(item.value, node));
    return property && 'key' in property ? keyName(property.key, property.computed) : undefined;
  };
}

function meansFailure(test: Node, keyOf: (node: Node) => string | undefined): boolean {
  const isNegated = test.type === 'UnaryExpression' && test.operator === '!';
  return isNegated ? keyOf(test.argument) === 'success' : keyOf(test) === 'error';
}

/** For `const result = …; if (it failed) stop;`, and uses of the values after that. */
function fromResult({ file, place, resultKey }: Schema): Handover | undefined {
  const [declarator, statement, block] = [place.parent, place.parent?.parent, place.parent?.parent?.parent].map(
    (at) => at?.node,
  );
  if (declarator?.type !== 'VariableDeclarator' || !block || !('body' in block) || !Array.isArray(block.body))
    return undefined;
  const keyOf = keyFinder(declarator);
  const guard = (block.body as Node[]).find(
    (node) =>
      node.start! > statement!.start! &&
      node.type === 'IfStatement' &&
      !node.alternate &&
      meansFailure(node.test, keyOf) &&
      stopsApp(node.consequent),
  );
  const { id } = declarator;
  if (!guard || ('typeAnnotation' in id && id.typeAnnotation)) return undefined;
  const laterUses = (name: Node): Node[] =>
    usesOf(name, file).filter(({ start }) => contains(rangeOf(block), start!) && !contains(rangeOf(guard), start!));

  if (id.type === 'Identifier') {
    const members = laterUses(id).map((use) => file.places.get(use)?.parent?.node);
    if (!members.every((member) => member && keyOf(member) === resultKey)) return undefined;
    const edits = members.map((member) => ({ ...rangeOf(member!), text: id.name }));
    return edits.length ? { guard, edits, receiver: undefined } : undefined;
  }
  if (id.type !== 'ObjectPattern') return undefined;
  const values = id.properties.find((item) => 'key' in item && keyName(item.key, item.computed) === resultKey);
  const others = id.properties.filter((item) => item !== values);
  if (others.some((item) => item.type !== 'ObjectProperty' || laterUses(item.value).length)) return undefined;
  if (values?.type !== 'ObjectProperty') return undefined;
  const receiver = values.value.type === 'AssignmentPattern' ? values.value.left : values.value;
  return { guard, edits: [{ ...rangeOf(id), text: file.code(receiver) }], receiver };
}

/** Nothing unless the file takes the values, and stops on a failure. */
export function handoverOf(schema: Schema): Handover | undefined {
  if (schema.resultKey) return fromResult(schema);
  const { node, parent } = schema.place.parent!;
  if (node.type === 'ExpressionStatement') return undefined;
  const isPrivate = node.type === 'VariableDeclarator' && !parent!.parent!.node.type.startsWith('Export');
  return { guard: undefined, edits: [], receiver: isPrivate ? node.id : undefined };
}

/** Whether the file only reads declared names from the values, so that any object which has them will do. */
export function readsByName({ receiver }: Handover, { file, fields }: Schema): boolean {
  const isDeclared = (name: string | undefined): boolean => fields.some(({ entry }) => entry.name === name);
  if (receiver?.type !== 'Identifier' || receiver.typeAnnotation) return false;
  return usesOf(receiver, file).every((use) => {
    const { node, parent } = file.places.get(use)?.parent ?? {};
    const isWritten =
      /^(?:Update|Unary)/.test(parent?.node.type ?? '') ||
      (parent?.node.type === 'AssignmentExpression' && parent.node.left === node);
    return !!node && isMember(node) && !isWritten && isDeclared(keyName(node.property, node.computed));
  });
}

/** Each `z.infer<typeof schema>` of the schema that is parsed. */
export function inferredTypes({ file, links }: Schema): (Range & { readonly isHeritage: boolean })[] {
  const { callee } = links.at(-1)!.call;
  const name = isMember(callee) ? file.code(callee.object) : '';
  return descendants(file.program)
    .filter(({ type }) => type === 'TSTypeReference' || type === 'TSExpressionWithTypeArguments')
    .filter((node) => /^(?:\w+\.)?(?:infer|output|TypeOf)<\s*typeof ([\w$]+)\s*>$/.exec(file.code(node))?.[1] === name)
    .map((node) => ({ ...rangeOf(node), isHeritage: node.type !== 'TSTypeReference' }));
}
