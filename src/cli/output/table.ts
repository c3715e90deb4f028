import { paint } from './terminal';

/** A cell's text, and a quieter note under it. */
export interface Cell {
  readonly text: string;
  readonly note?: string | undefined;
}

export type Row = readonly Cell[];

const GAP = 2;
const MIN_COLUMN = 16;

function wrap(text: string, width: number): string[] {
  return text.split('\n').flatMap((paragraph) => {
    const lines: string[] = [];
    let rest = paragraph;
    while (rest.length > width) {
      const space = rest.lastIndexOf(' ', width);
      const splitsPair = /[\udc00-\udfff]/.test(rest[width]!);
      const end = space > width / 3 ? space : width - Number(splitsPair);
      lines.push(rest.slice(0, end));
      rest = rest.slice(end).trimStart();
    }
    return [...lines, rest];
  });
}

/** Gives every column its natural width if they fit, and otherwise narrows the widest. */
function fitWidths(natural: readonly number[], available: number): number[] {
  let cap = available;
  const capped = (): number[] => natural.map((width) => Math.min(width, cap));
  while (cap > 1 && capped().reduce((sum, width) => sum + width + GAP, -GAP) > available) cap--;
  return capped();
}

/** Too many columns for the screen: each row becomes a short list. */
function stacked(header: readonly string[], rows: readonly Row[], width: number): string {
  const lines = rows.flatMap(([first, ...cells]) => [
    paint('bold', first!.text),
    ...wrap(first!.note ?? '', width - 2).filter(Boolean).map((line) => `  ${paint('dim', line)}`),
    ...cells.flatMap(({ text, note }, index) => wrap(`${header[index + 1]}: ${text}${note ? ` ${note}` : ''}`, width - 4).map((line, at) => (at ? '    ' : '  ') + line)),
  ]);
  return lines.join('\n');
}

/** Wraps cells to the terminal's width, or to 80 columns in a pipe. Nothing is cut off. */
export function table(header: readonly string[], rows: readonly Row[]): string {
  const available = Math.max(process.stdout.columns || 80, 40);
  const longest = (text = ''): number => text.split('\n').reduce((most, line) => Math.max(most, line.length), 0);
  const natural = header.map((title, column) => rows.reduce((most, row) => Math.max(most, longest(row[column]!.text), longest(row[column]!.note)), title.length));
  const widths = fitWidths(natural, available);
  if (widths.some((width, column) => width < Math.min(natural[column]!, MIN_COLUMN))) return stacked(header, rows, available);

  const layOut = (row: Row, style?: 'bold'): string[] => {
    const columns = row.map(({ text, note }, column) => [
      ...wrap(text, widths[column]!).map((line) => ({ line, style })),
      ...(note ? wrap(note, widths[column]!) : []).map((line) => ({ line, style: 'dim' as const })),
    ]);
    return Array.from({ length: Math.max(...columns.map((lines) => lines.length)) }, (_, at) =>
      columns
        .map((lines, column) => {
          const { line = '', style: lineStyle } = lines[at] ?? {};
          return (lineStyle ? paint(lineStyle, line) : line) + ' '.repeat(widths[column]! + GAP - line.length);
        })
        .join('')
        .trimEnd(),
    );
  };
  const rule = widths.map((width) => '-'.repeat(width)).join(' '.repeat(GAP));
  return [...layOut(header.map((text) => ({ text })), 'bold'), paint('dim', rule), ...rows.flatMap((row) => layOut(row))].join('\n');
}

function markdownText(text: string): string {
  return text.replace(/[\\`*_[\]<>|&~]/g, '\\$&').replaceAll('\n', ' ');
}

function markdownCode(text: string): string {
  const fence = '`'.repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  const padding = fence.length > 1 ? ' ' : '';
  return fence + padding + text.replaceAll('|', '\\|').replaceAll('\n', ' ') + padding + fence;
}

export function markdownTable(header: readonly string[], rows: readonly Row[]): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const cell = ({ text, note }: Cell): string => markdownCode(text) + (note ? `<br>${markdownText(note)}` : '');
  return [line(header.map(markdownText)), line(header.map(() => '---')), ...rows.map((row) => line(row.map(cell)))].join('\n');
}
