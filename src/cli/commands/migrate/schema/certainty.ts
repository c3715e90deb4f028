import type { Node } from '@babel/types';
import type { Place } from '../../../syntax/find-reads';
import { isCall, isMember, keyName, referencesIn } from '../../../syntax/tree';
import type { SchemaFile } from './schema-file';

const ALWAYS_RUNS_ITS_PARTS =
  /^(?:Variable|Export(?:Named|Default)|TS\w+Expression|TSExportAssignment|(?:Expression|Return|Block)Statement|(?:Assignment|Call|Member|Object)Expression|ObjectProperty|SpreadElement)/;

/** Whether a statement ends in a throw, or in a call of exit(). */
export function stopsApp(node: Node | undefined): boolean {
  if (node?.type === 'BlockStatement') return stopsApp(node.body.at(-1));
  if (node?.type !== 'ExpressionStatement' || !isCall(node.expression)) return node?.type === 'ThrowStatement';
  const { callee } = node.expression;
  return keyName(isMember(callee) ? callee.property : callee, false) === 'exit';
}

/** The one call of a function, if nothing else can get at it. */
function onlyCallOf({ node, parent }: Place, file: SchemaFile): Place | undefined {
  if (parent!.node.type === 'CallExpression' && parent!.node.callee === node) return parent;
  const holder = node.type === 'FunctionDeclaration' ? node : parent!.node;
  const id = holder.type === 'FunctionDeclaration' || holder.type === 'VariableDeclarator' ? holder.id : undefined;
  const outer = holder === node ? parent : parent!.parent!.parent;
  if (id?.type !== 'Identifier' || outer!.node.type.startsWith('Export')) return undefined;
  const [use, ...others] = referencesIn(file.program).filter((other) => other.name === id.name && other !== id);
  const call = use && !others.length ? file.places.get(use)?.parent : undefined;
  const isOutside = !!call && (call.node.end! <= node.start! || call.node.start! >= node.end!);
  return isOutside && call.node.type === 'CallExpression' && call.node.callee === use ? call : undefined;
}

function returnsBefore(block: Node, statement: Node, { source }: SchemaFile): boolean {
  return /\breturn\b/.test(source.text.slice(block.start!, statement.start!));
}

/** The top-level statement in which some code is sure to run, once, and to stop the app if it throws. */
export function decisiveStatement(place: Place, file: SchemaFile, seen = new Set<Place>()): Node | undefined {
  const { node, parent } = place;
  if (!parent || seen.has(place)) return undefined;
  seen.add(place);
  const outer = parent.node;
  if (outer.type === 'Program') return node;
  if (/Function/.test(outer.type)) {
    const call = 'body' in outer && outer.body === node && onlyCallOf(parent, file);
    return call ? decisiveStatement(call, file, seen) : undefined;
  }
  const isCertain =
    outer.type === 'TryStatement'
      ? outer.block === node && (!outer.handler || stopsApp(outer.handler.body))
      : ALWAYS_RUNS_ITS_PARTS.test(outer.type) &&
        !(outer.type === 'BlockStatement' && returnsBefore(outer, node, file));
  return isCertain ? decisiveStatement(parent, file, seen) : undefined;
}
