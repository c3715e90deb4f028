// Says what is wrong with YAML in our own words, since the parser's messages quote the input.
import type { YAMLException } from 'js-yaml';
import { TOO_DEEP } from '../../core/base/json';
import { usageError } from '../../core/base/thrown';

/** A few lines of nested aliases can expand to gigabytes. Real files stay far below this. */
export const MAX_VALUES = 2_000_000;

const UNRENDERED = 'it has a template\'s {{ }}. Render it first, as with "helm template"';
const HIDDEN_SPACE = 'it has a no-break or zero-width space, as copied text may. Retype the spaces';
const TAB = 'it is indented with a tab. Use spaces';

/** The first cause whose pattern fits the parser's reason. */
const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/^tab characters/, TAB],
  [
    /^unidentified alias|alias node/,
    'an alias cannot be followed. Define its anchor above it, or put a value that starts with * in quotes',
  ],
  [/escape sequence|hexadecimal/, 'a backslash in double quotes is not a valid YAML escape. Use single quotes'],
  [/^unexpected end|^missed comma/, 'a quote or bracket is not closed. Check that it is whole'],
  [
    /^unknown tag !<!(?:override|reset)>/,
    'it has !override or !reset, which only Compose can apply. Pass what "docker compose config --no-interpolate --no-env-resolution" prints',
  ],
  [/^unknown tag/, 'it has a tag such as !Ref, which only its own tool understands. Pass what that tool prints'],
];

const HAS_HIDDEN_SPACE = /^[ -]*(?:[\w"'.-]+:)?[\u00a0\u200b]/;

function invalid(origin: string, index: number, cause: string): Error {
  return usageError(`${origin} is not valid YAML at line ${index + 1}: ${cause}.`);
}

export function tooManyValues(origin: string): Error {
  const limit = MAX_VALUES.toLocaleString('en');
  return usageError(`${origin} has more than ${limit} values, which is the limit. Check for aliases that nest.`);
}

function causeIn(line: string): string | undefined {
  if (line.includes('{{')) return UNRENDERED;
  if (/^ *\t/.test(line)) return TAB;
  if (/^[ -]*[\w.-]+: +[@`%]/.test(line)) return 'a value starts with a character such as @ or `. Put it in quotes';
  return /^[ -]*[\w.-]+: +[^"'[{].*: /.test(line) ? 'a value has ": " in it. Put it in quotes' : undefined;
}

export function syntaxError({ reason, mark }: YAMLException, text: string, origin: string): Error {
  if (/maxDepth/.test(reason)) return usageError(`${origin} ${TOO_DEEP}.`);
  if (/maxTotalMergeKeys/.test(reason)) return tooManyValues(origin);
  const lines = text.split(/\r\n?|\n/);
  const hidden = lines.slice(0, mark.line + 1).findIndex((line) => HAS_HIDDEN_SPACE.test(line));
  if (hidden >= 0) return invalid(origin, hidden, HIDDEN_SPACE);
  const template = lines.slice(0, mark.line + 1).findIndex((line) => /^\s*\{\{/.test(line));
  if (template >= 0) return invalid(origin, template, UNRENDERED);
  const known = CAUSES.find(([pattern]) => pattern.test(reason))?.[1];
  const cause = reason.startsWith('unknown tag') ? known : (causeIn(lines[mark.line] ?? '') ?? known);
  return invalid(
    origin,
    Math.min(mark.line, text.trimEnd().split(/\r\n?|\n/).length - 1),
    cause ?? 'its indentation does not match the lines around it, or a colon or a quote is missing',
  );
}

function hasEntry(value: unknown, test: (key: string, item: unknown) => boolean): boolean {
  if (typeof value !== 'object' || !value) return false;
  return Object.entries(value).some(([key, item]) => test(key, item) || hasEntry(item, test));
}

/** The index of the line where a second object starts in one document. Its keys would replace those of the first. */
function secondObjectIn(lines: readonly string[]): number | undefined {
  let seen: Record<string, number[]> = {};
  for (const [index, line] of lines.entries()) {
    if (line.startsWith('---')) seen = {};
    const key = /^(apiVersion|kind|metadata):/.exec(line)?.[1];
    if (key) (seen[key] ??= []).push(index);
    if (seen.kind?.[1] && seen.metadata?.[1]) return seen.apiVersion?.[1] ?? seen.kind[1];
  }
  return undefined;
}

/** Refuses what parses, and is surely not what its author meant. */
export function assertAsMeant(documents: readonly unknown[], text: string, origin: string): void {
  const lines = text.split(/\r\n?|\n/);
  const refuse = (sign: RegExp, cause: string): never => {
    const index = lines.findIndex((line) => sign.test(line));
    throw invalid(origin, Math.max(0, index), cause);
  };
  // {{ name }} parses, as a map that is the key of a map.
  if (text.includes('{{') && hasEntry(documents, (key) => key === '[object Object]'))
    refuse(/(?:^|[:-])\s*\{\{/, UNRENDERED);
  // With such a space after its colon, a whole entry is read as one text.
  const entries = new Set(lines.filter((line) => HAS_HIDDEN_SPACE.test(line)).map((line) => line.trim()));
  if (entries.size && hasEntry(documents, (key, item) => /[\u00a0\u200b]/.test(key) || entries.has(item as string)))
    refuse(HAS_HIDDEN_SPACE, HIDDEN_SPACE);
  const second = secondObjectIn(lines);
  if (second) throw invalid(origin, second, 'a second object starts there. Put a line of --- before it');
}
