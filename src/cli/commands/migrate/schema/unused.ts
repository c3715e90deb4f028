import type { Node } from '@babel/types';
import type { Place } from '../../../syntax/find-reads';
import { requiredBy } from '../../../syntax/module-path';
import { contains, rangeOf, referencesIn, type Range } from '../../../syntax/tree';
import { loaderAt } from '../reading/loaders';
import type { Schema } from './find-schemas';

/** A statement that declares names, with the part of it that declares each. */
export interface Unused {
  readonly statement: Node;
  readonly parts: readonly Node[];
  readonly isWhole: boolean;
}

function partsOf(statement: Node): readonly Node[] {
  if (statement.type === 'ImportDeclaration') return statement.specifiers;
  if (statement.type !== 'VariableDeclaration')
    return /^(?:FunctionDeclaration|TS(?:Enum|TypeAlias|Interface|ImportEquals)Declaration)$/.test(statement.type)
      ? [statement]
      : [];
  const [{ id, init }, ...more] = statement.declarations as [(typeof statement.declarations)[0]];
  if (more.length || !init) return [];
  return id.type === 'Identifier' ? [statement] : id.type === 'ObjectPattern' && requiredBy(init) ? id.properties : [];
}

function nameOf(part: Node): string | undefined {
  const holder = part.type === 'VariableDeclaration' ? part.declarations[0]! : part;
  const id =
    'local' in holder ? holder.local : 'id' in holder ? holder.id : holder.type === 'ObjectProperty' && holder.value;
  return id && id.type === 'Identifier' ? id.name : undefined;
}

function statementsAround(place: Place | undefined): Node[] {
  if (!place) return [];
  const { node, parent } = place;
  return [...('body' in node && Array.isArray(node.body) ? (node.body as Node[]) : []), ...statementsAround(parent)];
}

/**
 * The declarations that only the removed code used, which would fail `noUnusedLocals`. `added` is the code that takes
 * its place. It goes by names alone, and so errs towards keeping.
 */
export function unusedAfter({ file, place }: Schema, removed: readonly Range[], added: string): Unused[] {
  const references = referencesIn(file.program);
  const loads = [...file.places.values()].filter(loaderAt).map(({ node }) => node.start!);
  const statements = statementsAround(place).filter(
    (node) => ![...loads, place.node.start!].some((at) => contains(rangeOf(node), at)),
  );
  const words = new Set(added.match(/(?<![\w$.])[\w$]+/g));
  const dead = new Set<Node>();
  function isUnused(part: Node): boolean {
    const name = nameOf(part);
    const gone = [...removed, ...[...dead].map(rangeOf)];
    const uses = references.filter((use) => use.name === name && !contains(rangeOf(part), use.start!));
    return (
      !words.has(name!) && uses.length > 0 && uses.every(({ start }) => gone.some((range) => contains(range, start!)))
    );
  }
  for (let size = -1; size < dead.size;) {
    size = dead.size;
    for (const part of statements.flatMap(partsOf)) if (!dead.has(part) && isUnused(part)) dead.add(part);
  }
  return statements.flatMap((statement) => {
    const parts = partsOf(statement).filter((part) => dead.has(part));
    return parts.length ? { statement, parts, isWhole: parts.length === partsOf(statement).length } : [];
  });
}
