import { indentAt } from './rewrite';
import type { Entry, SchemaFile } from './schema-file';

export function withSecret(code: string): string {
  return `${code.startsWith('v.') ? code : `v.schema(${code}, { whenUnset: true })`}.secret()`;
}

/** Code as lines, without the indent that it had. A line end inside a text is part of that text, so that stays whole. */
export function linesOf(code: string, indent: string): string[] {
  if (/`|\\\r?\n/.test(code)) return [code];
  return code.split(/\r?\n/).map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line));
}

export function declarationLines({ key, value, comments }: Entry, code: string, { source }: SchemaFile): string[] {
  return [...comments, `${key}: ${code},`].flatMap((piece) => linesOf(piece, indentAt(source.text, value.start!)));
}
