import { unicodeEscape } from '../../core/base/characters';

// Styles travel as Unicode noncharacters, so that print() can disarm every real control character in one place.
const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, reset: 0 } as const;
type Style = keyof typeof CODES;
const STYLES = Object.keys(CODES) as Style[];
const FIRST_MARKER = 0xfdd0;
const MARKERS = /[\ufdd0-\ufdd5]/g;
// eslint-disable-next-line no-control-regex -- These are the characters that garble a terminal.
const CONTROLS = /[\0-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

// Taken now, because stdout is diverted while a user's code runs.
const writeOut = process.stdout.write.bind(process.stdout);
const writeErr = process.stderr.write.bind(process.stderr);

function render(text: string, stream: NodeJS.WriteStream): string {
  const hasColour = stream.isTTY && stream.hasColors();
  const colour = (marker: string): string =>
    hasColour ? `\x1b[${CODES[STYLES[marker.charCodeAt(0) - FIRST_MARKER]!]}m` : '';
  return `${text.replace(CONTROLS, unicodeEscape).replace(MARKERS, colour)}\n`;
}

export function paint(style: Style, text: string): string {
  const marker = (name: Style): string => String.fromCharCode(FIRST_MARKER + STYLES.indexOf(name));
  return marker(style) + text + marker('reset');
}

let captured: string[] | undefined;

export function print(text = ''): void {
  if (captured) captured.push(text);
  else writeOut(render(text, process.stdout));
}

/** Runs a command, and gives what it printed instead of showing that. */
export async function capturingOutput(run: () => number | Promise<number>): Promise<{ code: number; output: string }> {
  const lines: string[] = (captured = []);
  try {
    return { code: await run(), output: lines.join('\n') };
  } finally {
    captured = undefined;
  }
}

export function printError(text: string): void {
  writeErr(render(text, process.stderr));
}

export function printWarning(text: string): void {
  printError(`${paint('yellow', 'warning')} ${text}`);
}

export function toJson(data: unknown, indent?: number): string {
  return JSON.stringify(data, (_, item: unknown) => (typeof item === 'bigint' ? `${item}` : item), indent);
}

export function printJson(data: unknown): void {
  print(toJson(data, 2).replace(MARKERS, unicodeEscape));
}

/** Rewrites one line on a terminal. An empty text clears it. */
export function showProgress(text: string): void {
  if (process.stderr.isTTY && process.env.TERM !== 'dumb') writeErr(`\r\x1b[K${text}`);
}

export function plural(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** Resolves once a pipe has taken all the output. */
export async function flush(): Promise<void> {
  await Promise.all([writeOut, writeErr].map((write) => new Promise((resolve) => write('', resolve))));
}
