import type { Node } from '@babel/types';
import { usageError } from '../../../../core/base/thrown';
import { shown } from '../../../../project/locate';
import { descendants, parseWhole } from '../../../syntax/tree';
import type { Draft } from './draft';

const CONTINUES_A_LINE = /[([`+\-/<]/;
const SPACE_OR_COMMENTS = /^(?:\s|\/\/.*\n|\/\*[^]*?\*\/)*/;

function statementsIn(node: Node): readonly Node[] {
  const list = node.type === 'SwitchCase' ? node.consequent : 'body' in node && node.body;
  return Array.isArray(list) ? list : [];
}

/** Without a semicolon, a statement that starts with a bracket would carry on the line that is now above it. */
function separateStatements(draft: Draft, path: string): void {
  const { original, edits } = draft;
  const atRisk = edits
    .filter(({ text }) => !text.trimEnd().endsWith(';'))
    .map(({ end }) => end + SPACE_OR_COMMENTS.exec(original.slice(end))![0].length)
    .filter((next) => CONTINUES_A_LINE.test(original.charAt(next)));
  if (!atRisk.length) return;
  for (const { start } of descendants(parseWhole(original, path).program).flatMap(statementsIn))
    if (atRisk.includes(start!)) draft.insert(start!, ';');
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
  separateStatements(draft, path);
  const content = draft.toString();
  const errors = errorCount(content, path);
  if (!errors || errors <= errorCount(draft.original, path)) return content;
  throw usageError(
    `Nothing was written, because the edited ${shown(path)} would not parse. Move that file's reads by hand, and run this again.`,
  );
}
