import { paint } from './print';

/** A cell's text, and a quieter note under it. */
export interface Cell {
  readonly text: string;
  readonly note?: string | undefined;
}

export type Row = readonly Cell[];

const GAP = 2;
const MIN_COLUMN = 16;
const MAX_UNBROKEN = 30;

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

/** Narrows the widest columns until the table fits, but none below its minimum. */
function fitWidths(natural: readonly number[], minimum: readonly number[], available: number): number[] | undefined {
  for (let cap = available; cap >= MIN_COLUMN; cap--) {
    const widths = natural.map((width, column) => Math.min(width, Math.max(cap, minimum[column]!)));
    if (widths.reduce((sum, width) => sum + width + GAP, -GAP) <= available) return widths;
  }
  return undefined;
}

/** Too many columns for the screen: each row becomes a short list. */
function stacked(header: readonly string[], rows: readonly Row[], width: number): string {
  const labelWidth = Math.min(Math.max(...header.slice(1).map((title) => title.length)), width >> 1);
  const indent = ' '.repeat(labelWidth + 2 * GAP);
  const entry = ({ text, note }: Cell, title: string): string[] =>
    wrap(note ? `${text}  ${note}` : text, width - indent.length).map(
      (line, at) => (at ? indent : `  ${title.padEnd(labelWidth)}  `) + line,
    );
  return rows
    .flatMap(([first, ...cells]) => [
      paint('bold', first!.text),
      ...(first!.note ? wrap(first!.note, width - GAP) : []).map((line) => `  ${paint('dim', line)}`),
      ...cells.flatMap((cell, index) => entry(cell, header[index + 1]!)),
    ])
    .join('\n');
}

/** Wraps cells to the terminal's width, or to 80 columns in a pipe. Nothing is cut off. */
export function table(header: readonly string[], rows: readonly Row[]): string {
  const available = Math.max(process.stdout.columns || 80, 40);
  const longest = (separator: RegExp): number[] =>
    header.map((title, column) =>
      rows
        .flatMap((row) => `${row[column]!.text}\n${row[column]!.note ?? ''}`.split(separator))
        .reduce((most, piece) => Math.max(most, piece.length), title.length),
    );
  // A name is never split. A long value may be.
  const minimum = longest(/\s/).map((word, column) => (column ? Math.min(word, MAX_UNBROKEN) : word));
  const widths = fitWidths(longest(/\n/), minimum, available);
  if (!widths) return stacked(header, rows, available);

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
  return [
    ...layOut(
      header.map((text) => ({ text })),
      'bold',
    ),
    paint('dim', rule),
    ...rows.flatMap((row) => layOut(row)),
  ].join('\n');
}

export function markdownText(text: string): string {
  return text.replace(/[\\`*_[\]<>|&~]/g, '\\$&').replaceAll('\n', ' ');
}

function markdownCode(text: string): string {
  // Renderers disagree on whether this ends the cell, and an entity means the same to all.
  if (text.includes('\\|'))
    return `<code>${text.replace(/[^a-z\d \u0080-\uffff]/gi, (mark) => `&#${mark.charCodeAt(0)};`)}</code>`;
  const fence = '`'.repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  const padding = fence.length > 1 ? ' ' : '';
  return fence + padding + text.replaceAll('|', '\\|').replaceAll('\n', ' ') + padding + fence;
}

export function markdownTable(header: readonly string[], rows: readonly Row[]): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const cell = ({ text, note }: Cell): string => markdownCode(text) + (note ? `<br>${markdownText(note)}` : '');
  return [
    line(header.map(markdownText)),
    line(header.map(() => '---')),
    ...rows.map((row) => line(row.map(cell))),
  ].join('\n');
}
