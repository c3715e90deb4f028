import type { Node } from '@babel/types';
import { usageError } from '../../../errors/thrown';
import { shown } from '../../../project/locate';
import { descendants, parseWhole } from '../../syntax';
import type { Draft } from './draft';

const CONTINUES_A_LINE = /[([`+\-/<]/;
const SPACE_OR_COMMENTS = /^(?:\s|\/\/.*\n|\/\*(?:(?!\*\/)[^])*\*\/)*$/;

function statementsIn(node: Node): readonly Node[] {
  const list = node.type === 'SwitchCase' ? node.consequent : 'body' in node && node.body;
  return Array.isArray(list) ? list : [];
}

/** Without a semicolon, a statement that starts with a bracket would carry on the line that is now above it. */
function separateStatements(draft: Draft, nodes: readonly Node[]): void {
  const { original, edits } = draft;
  for (const { start } of nodes.flatMap(statementsIn)) {
    if (!CONTINUES_A_LINE.test(original[start!]!)) continue;
    const above = edits.findLast(({ end }) => end <= start!);
    if (!above || !SPACE_OR_COMMENTS.test(original.slice(above.end, start!))) continue;
    if (!above.text.trimEnd().endsWith(';')) draft.insert(start!, ';');
  }
}

function errorCount(text: string, path: string): number {
  try {
    return parseWhole(text, path).errors!.length;
  } catch {
    return Infinity;
  }
}

/** The edited text. Throws unless it parses. */
export function finish(draft: Draft, path: string): string {
  const { program, errors } = parseWhole(draft.original, path);
  separateStatements(draft, descendants(program));
  const content = draft.toString();
  if (errorCount(content, path) <= errors!.length) return content;
  throw usageError(
    `Nothing was written, because the edited ${shown(path)} would not parse. Move that file's reads by hand, and run this again.`,
  );
}
