import { isCollection, isMap, isScalar, parseAllDocuments, visit, type Document, type YAMLError } from 'yaml';
import { usageError } from '../util/thrown';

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
  BAD_DQ_ESCAPE: 'a backslash in double quotes is no escape that YAML knows. Use single quotes',
  BAD_INDENT: 'its indentation does not match the lines around it, or a bracket is not closed',
  BAD_SCALAR_START: 'a value starts with a character such as @ or `. Put it in quotes',
  BLOCK_AS_IMPLICIT_KEY: 'a value has ": " in it, or a line is indented too far. Put such a value in quotes',
};

/** What an editor does not show. The parser takes some of it for part of a key, and Kubernetes then refuses that. */
function hiddenFault(lines: readonly string[], isInText: (line: number) => boolean): [number, string] | undefined {
  const index = lines.findIndex((line, at) => /^[ -]*(?:[\w"'.-]+:)?[\u00a0\u200b]/.test(line) && !isInText(at + 1));
  return index < 0
    ? undefined
    : [index + 1, 'it has a no-break or zero-width space, as copied text may. Type the spaces anew'];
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
  const [rest = ''] = text.slice(start).split(/^---/m, 1);
  let depth = 0;
  for (const { 0: token, index } of rest.matchAll(FLOW_TOKEN)) {
    if ('[{'.includes(token)) depth++;
    if (']}'.includes(token)) depth--;
    if (depth === 0) return start + index + token.length;
  }
  return undefined;
}

/** The first quoted value or flow collection after `from` that the parser has ended before it closes. */
function cutShort(documents: readonly Document[], text: string, from: number): [number, number] | undefined {
  let span: [number, number] | undefined;
  for (const document of documents.filter(({ errors }) => errors.length)) {
    visit(document, {
      Node(_, node) {
        const [start = -1, end = 0] = node.range ?? [];
        const isDelimited = isCollection(node) ? node.flow : isScalar(node) && node.type?.startsWith('QUOTE');
        const closing = !span && isDelimited && start > from ? closingOf(text, start) : undefined;
        if (closing && closing > end) span = [start, closing];
      },
    });
  }
  return span;
}

/**
 * Go's parser, which kubectl and Compose use, lets a quoted value or a flow collection go on at any indent. Ours does
 * not, so those lines are indented for it, which changes no value and no line number.
 */
function parseAsGoDoes(text: string, from = -1): { text: string; documents: Document[] } {
  // Helm charts often repeat a key, which Kubernetes lets pass.
  const documents = parseAllDocuments(text, { merge: true, uniqueKeys: false, logLevel: 'error' });
  const span = cutShort(documents, text, from);
  if (!span) return { text, documents };
  const [start, end] = span;
  const indent = ' '.repeat(start - text.lastIndexOf('\n', start));
  return parseAsGoDoes(
    text.slice(0, start) + text.slice(start, end).replaceAll('\n', `\n${indent}`) + text.slice(end),
    start,
  );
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
  const isInBlock = (line: number): boolean =>
    blocks.some(([start, end]) => lineAt(start) < line && line < lineAt(end));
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
  const fault = hiddenFault(lines, isInBlock) ?? (first && faultOf(first, lines));
  if (fault) throw invalid(` at line ${fault[0]}: ${fault[1]}`);
  const joined = documents.map(secondObjectIn).find(Boolean);
  if (joined) throw invalid(` at line ${lineAt(joined)}: a second object starts there. Put a line of --- before it`);
  return documents.map((document) => {
    if (document.has('kind')) readValuesAsKubernetesDoes(document);
    try {
      return document.toJS() as unknown;
    } catch {
      throw invalid(
        ': an alias cannot be followed. Define its anchor above it, or put a value that starts with * in quotes',
      );
    }
  });
}
