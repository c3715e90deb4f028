import type { Node } from '@babel/types';
import { propertyAccess } from '../../../codegen/samples/guess-declaration';
import { contains, rangeOf, referencesIn, type Range } from '../../../syntax/tree';
import type { Draft } from '../edit/draft';
import { lineEndOf, removeStatement } from '../edit/insert';
import { isAppModule } from '../reading/loader-recipe';
import type { Schema } from './find-schemas';
import { inferredTypes, readsByName, type Handover } from './handover';
import { unusedAfter, type Unused } from './unused';

/** The change to the file that had the schema. */
export interface Rewrite {
  readonly removed: readonly Range[];
  /** The file exports the schema, or has another use for it. */
  readonly keepsSchema: boolean;
  apply(draft: Draft, vars: string): void;
}

export interface Output {
  whenUnset(name: string): Readonly<Record<string, unknown>> | undefined;
  /** Whether any of the project's code mentions a name. */
  isMentioned(name: string): boolean;
}

/** An object with the keys that the library's output had. */
function objectLines({ fields, passesOthers, extras }: Schema, output: Output, vars: string): string[] {
  const nodeEnv = fields.some(({ entry }) => entry.name === 'NODE_ENV') ? `${vars}.NODE_ENV` : 'process.env.NODE_ENV';
  return [
    ...(passesOthers ? ['...process.env'] : []),
    ...fields.map(({ entry: { name, key } }) => {
      const read = vars + propertyAccess(name);
      const unset = output.whenUnset(name);
      const property = `${key}: ${read}`;
      return unset && !(name in unset) ? `...(${read} !== undefined && { ${property} })` : property;
    }),
    ...Object.entries(extras?.(nodeEnv) ?? {}).flatMap(([name, code]) =>
      output.isMentioned(name) ? `${name}: ${code}` : [],
    ),
  ];
}

export function indentAt(text: string, position: number): string {
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', position - 1) + 1))![0];
}

/** With the blank line after it, if there is one before it too. */
function removeParagraph(draft: Draft, node: Node): void {
  const blank = /^[ \t]*\r?\n[ \t]*(?=\r?\n)/.exec(draft.original.slice(node.end!))?.[0] ?? '';
  const followsBlank = /(?:^|\n\r?\n)[ \t]*$/.test(draft.original.slice(0, node.start!));
  removeStatement(draft, { start: node.start!, end: node.end! + (followsBlank ? blank.length : 0) });
}

function removeUnused(draft: Draft, { statement, parts, isWhole }: Unused): void {
  const code = draft.original.slice(statement.start!, statement.end!);
  const [source = '', module = ''] = /(?<=from\s*|= require\()['"](.*?)['"]/.exec(code) ?? [];
  const loading = statement.type === 'ImportDeclaration' ? `import ${source};` : `require(${source});`;
  // One of the app's own modules may do something as it loads.
  if (isWhole && isAppModule(module)) return draft.replace(rangeOf(statement), loading);
  if (isWhole) return removeParagraph(draft, statement);
  for (const { start, end } of parts)
    draft.remove({ start: start!, end: end! + (/^\s*,\s*/.exec(draft.original.slice(end!))?.[0].length ?? 0) });
}

export function rewriteOf(schema: Schema, handover: Handover, output: Output): Rewrite {
  const { file, place, links, passesOthers, typed = (object) => object } = schema;
  const { text } = file.source;
  const call = rangeOf(place.node);
  const needless = handover.guard ? [rangeOf(handover.guard)] : [];
  const definition = links[0]!.call.start!;
  const unusedWith = (types: readonly Range[]): Unused[] =>
    unusedAfter(schema, [call, ...needless, ...types], typed(''));
  const homeAmong = (all: readonly Unused[]): Node | undefined =>
    all.find(({ statement }) => contains(rangeOf(statement), definition))?.statement;

  // Types that were inferred from the schema now come from a constant, which takes its place.
  const inferred = passesOthers ? [] : inferredTypes(schema);
  const home = inferred.length ? homeAmong(unusedWith(inferred)) : undefined;
  const unused = unusedWith(home ? inferred : []);
  let constant = 'variables';
  while (referencesIn(file.program).some(({ name }) => name === constant)) constant = `_${constant}`;

  function apply(draft: Draft, vars: string): void {
    function object(position: number): string {
      const [indent, step] = [indentAt(text, position), /^\t/m.test(text) ? '\t' : '  '];
      const lines = objectLines(schema, output, vars).map((line) => `${step}${line},`);
      return ['{', ...lines, '}'].join(lineEndOf(text) + indent);
    }
    for (const edit of handover.edits) draft.replace(edit, edit.text);
    if (handover.guard) removeParagraph(draft, handover.guard);
    for (const item of unused) if (item.statement !== home) removeUnused(draft, item);
    if (home) {
      draft.replace(rangeOf(home), `const ${constant} = ${object(home.start!)}${file.source.head.semicolon}`);
      for (const type of inferred)
        draft.replace(type, type.isHeritage ? `Omit<typeof ${constant}, never>` : `typeof ${constant}`);
    }
    const value = home ? constant : typed(readsByName(handover, schema) ? vars : object(call.start));
    const isBare = /^(?:Arrow|Member)/.test(place.parent!.node.type);
    draft.replace(call, isBare ? `(${value})` : value);
  }

  return {
    removed: [call, ...needless, ...unused.flatMap(({ parts }) => parts.map(rangeOf))],
    keepsSchema: !contains(call, definition) && !homeAmong(unused),
    apply,
  };
}
