import { isMap, isScalar, parseAllDocuments, visit, type Document, type YAMLError } from 'yaml';
import { messageOf, usageError } from '../util/thrown';

/** A few lines of nested aliases can expand to gigabytes. Real files stay far below this. */
const MAX_ALIASES = 10_000;

const BOOLEAN = /^(?:[yY]|[yY]es|YES|[oO]n|ON|[nN]|[nN]o|NO|[oO]ff|OFF)$/;
const NUMBER = /^[-+]?(?:\d[\d_]*(?:\.[\d_]*)?(?:[eE][-+]?\d+)?|0b[01_]+|0[xX][\da-fA-F_]+)$/;

/** Kubernetes reads YAML 1.1, where more plain values are no text. Keys are safer read as 1.2. */
function readValuesAsKubernetesDoes(document: Document): void {
  visit(document, {
    Pair(_, { value }) {
      if (!isScalar(value) || value.type !== 'PLAIN' || value.tag || typeof value.value !== 'string') return;
      const text = value.value;
      if (BOOLEAN.test(text)) value.value = /^(?:y|on)/i.test(text);
      else if (NUMBER.test(text)) value.value = Number(text.replaceAll('_', ''));
    },
  });
}

const CAUSES: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: 'it is indented with a tab. Use spaces',
  MISSING_CHAR: 'a quote or bracket is not closed, or a colon is missing. Check that it is whole',
  BAD_DQ_ESCAPE: 'a backslash in double quotes is not a valid YAML escape. Use single quotes',
  BAD_INDENT: 'its indentation does not match the lines around it, or a bracket is not closed',
  BAD_SCALAR_START: 'a value starts with a character such as @ or `. Put it in quotes',
  BLOCK_AS_IMPLICIT_KEY: 'a value has ": " in it, or a line is indented too far. Put such a value in quotes',
};

/** What an editor does not show. The parser takes some of it for part of a key, and Kubernetes then refuses that. */
function hiddenFault(lines: readonly string[], inBlocks: ReadonlySet<number>): [number, string] | undefined {
  const index = lines.findIndex(
    (line, at) => /^[ -]*(?:[\w"'.-]+:)?[\u00a0\u200b]/.test(line) && !inBlocks.has(at + 1),
  );
  return index < 0
    ? undefined
    : [index + 1, 'it has a no-break or zero-width space, as copied text may. Retype the spaces'];
}

function faultOf({ code, linePos }: YAMLError, lines: readonly string[]): [number, string] {
  const line = linePos?.[0].line ?? 1;
  if (/\{\{/.test(lines[line - 1] ?? ''))
    return [line, 'it has a template\'s {{ }}. Render it first, as with "helm template"'];
  const cause = /^ *\t/.test(lines[line - 1] ?? '') ? CAUSES.TAB_AS_INDENT : CAUSES[code];
  return [line, cause ?? 'check its indentation and quotes, and that any template is rendered'];
}

/** A quoted value, a comment or a bracket. */
const FLOW_TOKEN = /(?<![^\s[{,:])(?:"(?:[^"\\]|\\[^])*"|'(?:[^']|'')*')|(?<=\s)#.*|[[\]{}]/g;

/** Where the quoted value or the flow collection at `start` closes, if it does so within its document. */
function closingOf(text: string, start: number): number | undefined {
  let depth = 0;
  FLOW_TOKEN.lastIndex = start;
  for (let match = FLOW_TOKEN.exec(text); match && (depth || match.index === start); match = FLOW_TOKEN.exec(text)) {
    if ('[{'.includes(match[0])) depth++;
    if (']}'.includes(match[0])) depth--;
    if (depth === 0)
      return text.slice(start, FLOW_TOKEN.lastIndex).includes('\n---') ? undefined : FLOW_TOKEN.lastIndex;
  }
  return undefined;
}

/** The start of a line up to its value: the indent with any dashes, a key, and any anchor or tag. */
const BEFORE_VALUE = /( *(?:- +)*)((?:"[^"\n]*"|'[^'\n]*'|[^\s#"'[{](?:[^\n#:]|:(?!\s))*) *:(?=\s) *)?(?:[&!]\S* +)*/y;

/**
 * Go's parser, which kubectl and Compose use, lets a quoted value or a flow collection go on at any indent. Ours does
 * not, so this indents those lines for it, which changes no value and no line number.
 */
function indentWrappedValues(text: string): string {
  let [result, done] = ['', 0];
  // Lines that are indented further than this belong to a block or a plain value, and hold no syntax.
  let textIndent = Infinity;
  for (let start = 0; start < text.length; start = text.indexOf('\n', start) + 1 || text.length) {
    BEFORE_VALUE.lastIndex = start;
    const [before, lead = '', key] = BEFORE_VALUE.exec(text)!;
    const [valueAt, indent] = [start + before.length, lead.length - lead.trimStart().length];
    const first = text.charAt(valueAt);
    if (indent > textIndent || (!before.trim() && /[\r\n#]/.test(first))) continue;
    const parentIndent = key ? lead.length : lead.includes('-') ? lead.lastIndexOf('-') : indent - 1;
    textIndent = /[\r\n#"'[{&!]/.test(first) || text.startsWith('---', start) ? Infinity : parentIndent;
    if (!/["'[{]/.test(first)) continue;
    const end = closingOf(text, valueAt);
    if (end === undefined) break;
    result += text.slice(done, valueAt) + text.slice(valueAt, end).replaceAll('\n', `\n${' '.repeat(lead.length + 1)}`);
    start = done = end;
  }
  return result + text.slice(done);
}

function parseAsGoDoes(written: string): { text: string; documents: Document[] } {
  // Helm charts often repeat a key, which Kubernetes lets pass.
  const parse = (text: string): Document[] =>
    parseAllDocuments(text, { merge: true, uniqueKeys: false, logLevel: 'error' });
  const documents = parse(written);
  const text = documents.some(({ errors }) => errors.length) ? indentWrappedValues(written) : written;
  return { text, documents: text === written ? documents : parse(text) };
}

/** The numbers of the lines that lie inside these block values, which are in order. */
function linesInBlocks(text: string, blocks: readonly [number, number][]): Set<number> {
  const inside = new Set<number>();
  let [position, index] = [0, 0];
  text.split('\n').forEach((line, at) => {
    while (index < blocks.length && blocks[index]![1] <= position) index++;
    if (index < blocks.length && blocks[index]![0] < position) inside.add(at + 1);
    position += line.length + 1;
  });
  return inside;
}

/** Where a second object starts in one document. Its keys would replace those of the first. */
function secondObjectIn({ contents }: Document): number | undefined {
  const keys = isMap(contents) ? contents.items.map(({ key }) => key).filter(isScalar) : [];
  const second = (name: string): number | undefined => keys.filter(({ value }) => value === name)[1]?.range?.[0];
  return second('metadata') && second('kind') && (second('apiVersion') ?? second('kind'));
}

/** The documents in a YAML stream. */
export function parseYaml(written: string, origin: string): unknown[] {
  const lines = written.split('\n');
  const { text, documents } = parseAsGoDoes(written);
  const blocks: [number, number][] = [];
  const lineAt = (position: number): number => text.slice(0, position).split('\n').length;
  let template: number | undefined;
  for (const document of documents) {
    visit(document, {
      Scalar: (_, { type, range }) => void (type?.startsWith('BLOCK') && blocks.push([range![0], range![1]])),
      // {{ name }} parses, as a map that is the key of a map.
      Pair: (_, { key }) => void (template ??= isMap(key) ? key.range![0] : undefined),
    });
  }

  // Only our own words are shown: the parser's messages quote the input.
  const invalid = (problem: string): Error => usageError(`${origin} is not valid YAML${problem}.`);
  const [error] = documents.flatMap(({ errors }) => errors);
  const unrendered = template === undefined ? undefined : ({ linePos: [{ line: lineAt(template) }] } as YAMLError);
  const first = error ?? unrendered;
  const fault = hiddenFault(lines, linesInBlocks(text, blocks)) ?? (first && faultOf(first, lines));
  if (fault) throw invalid(` at line ${fault[0]}: ${fault[1]}`);
  const joined = documents.map(secondObjectIn).find(Boolean);
  if (joined) throw invalid(` at line ${lineAt(joined)}: a second object starts there. Put a line of --- before it`);
  return documents.map((document) => {
    if (document.has('kind')) readValuesAsKubernetesDoes(document);
    try {
      return document.toJS({ maxAliasCount: MAX_ALIASES }) as unknown;
    } catch (error) {
      if (messageOf(error).startsWith('Excessive alias count'))
        throw usageError(
          `${origin} expands one anchor more than ${MAX_ALIASES.toLocaleString('en')} times, which is the limit. Check for aliases that nest.`,
        );
      throw invalid(
        ': an alias cannot be followed. Define its anchor above it, or put a value that starts with * in quotes',
      );
    }
  });
}
