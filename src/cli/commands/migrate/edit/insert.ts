import type { Range } from '../../../syntax/tree';
import type { Head } from '../reading/imports';
import type { Draft } from './draft';

/** Comments that count only at the top of a file. */
const PRAGMA =
  /@ts-(?:no)?check|@flow|@jsx|@(?:jest|vitest)-environment|<reference|eslint-(?:env|disable\s)|@license|copyright|@file|@module/i;

export function lineEndOf(text: string): string {
  return /\r?\n/.exec(text)?.[0] ?? '\n';
}

/** Adds lines after the statement that ends at `position`, and after a comment on its line. */
export function insertAfter(code: Draft, position: number, lines: readonly string[]): void {
  const lineEnd = lineEndOf(code.original);
  const rest =
    /^[ \t]*(?:\/\/.*|\/\*(?:(?!\*\/).)*\*\/[ \t]*)?(?:\r?\n|$)/.exec(code.original.slice(position))?.[0] ?? '';
  const added = lines.map((line) => line + lineEnd).join('');
  code.insert(position + rest.length, rest.endsWith('\n') ? added : lineEnd + added);
}

/** Adds lines after a file's opening imports, or else above its first statement and the comment on that. */
export function insertAtTop(code: Draft, head: Head, lines: readonly string[]): void {
  if (head.importsEnd !== undefined) return insertAfter(code, head.importsEnd, lines);
  const gap = code.original.slice(head.prologueEnd, head.firstStatement);
  const lineEnd = lineEndOf(code.original);
  let offset = 0;
  // Comments are taken whole, since one may have a blank line in it.
  for (const { 0: piece, index } of gap.matchAll(/\/\*[^]*?\*\/[ \t]*(?:\r?\n)?|\/\/.*(?:\r?\n)?|[ \t]*\r?\n/g)) {
    const endsPrologue = index === 0 && head.prologueEnd > 0;
    if (!piece.trim() || PRAGMA.test(piece) || endsPrologue) offset = index + piece.length;
  }
  const position = head.prologueEnd + offset;
  const startsLine = position === 0 || code.original[position - 1] === '\n';
  code.insert(position, (startsLine ? '' : lineEnd) + [...lines, ''].map((line) => line + lineEnd).join(''));
}

/** Removes a statement, and its line if it has that to itself. */
export function removeStatement(code: Draft, { start, end }: Range): void {
  const indent = /(?:^|\n)([ \t]*)$/.exec(code.original.slice(0, start))?.[1];
  const lineEnd = /^[ \t]*\r?\n/.exec(code.original.slice(end))?.[0];
  if (indent === undefined || lineEnd === undefined) code.remove({ start, end });
  else code.remove({ start: start - indent.length, end: end + lineEnd.length });
}
