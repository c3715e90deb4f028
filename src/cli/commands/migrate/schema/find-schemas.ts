import type { Node } from '@babel/types';
import type { Place } from '../../../syntax/find-reads';
import { contains, descendants, rangeOf } from '../../../syntax/tree';
import type { SourceFile } from '../reading/source-file';
import { envalid } from './libraries/envalid';
import { joi } from './libraries/joi';
import { t3Env } from './libraries/t3-env';
import { zod } from './libraries/zod';
import type { Validation } from './library';
import { SchemaFile, type Link } from './schema-file';

const LIBRARIES = [zod, t3Env, joi, envalid];

/** A call that validates process.env. */
export interface Schema extends Validation {
  readonly library: string;
  readonly file: SchemaFile;
  readonly place: Place;
  readonly links: readonly Link[];
}

/** Whether each field gets the variable of its own name: from process.env, or from a list of plain reads. */
function takesProcessEnv({ input, fields }: Validation, file: SchemaFile): boolean {
  if (!input) return true;
  const given = file.resolved(input);
  if (given.type !== 'ObjectExpression') return file.code(given) === 'process.env';
  const reads = file.options(given);
  return fields.every(
    ({ entry: { name } }) => reads.has(name) && file.code(reads.get(name)!) === `process.env.${name}`,
  );
}

/** Whether the input is made from process.env, and is not other data with a variable in it. */
function isAboutProcessEnv({ input, fields }: Validation, file: SchemaFile): boolean {
  const ranges = [input!, file.resolved(input!)].map(rangeOf);
  return file.source.usages.some(
    ({ start, read }) =>
      ranges.some((range) => contains(range, start)) &&
      (read.kind === 'whole' || fields.some(({ entry }) => entry.name === read.name)),
  );
}

function schemaAt(place: Place, file: SchemaFile): Schema | undefined {
  const { module, links } = (place.node.type === 'CallExpression' && file.chain(place.node)) || {};
  const library = LIBRARIES.find(({ packages }) => packages.test(module ?? ''));
  if (!library || !links) return undefined;
  file.unread.length = 0;
  const validation = library.read(links, file);
  if (!validation) return undefined;
  const doubts = [...validation.doubts];
  if (!takesProcessEnv(validation, file)) {
    if (!isAboutProcessEnv(validation, file)) return undefined;
    doubts.push('it is not given process.env as it is');
  }
  doubts.push(...file.unread.map(({ loc }) => `line ${loc!.start.line} is known only at run time`));
  // As in an object, the last field of a name counts.
  const fields = [...new Map(validation.fields.map((field) => [field.entry.name, field])).values()];
  return { ...validation, fields, doubts, library: library.name, file, place, links };
}

export function findSchemas(files: readonly SourceFile[]): Schema[] {
  const mayValidate = (source: SourceFile): boolean =>
    source.imports.some(({ specifier }) => t3Env.packages.test(specifier)) ||
    (source.usages.length > 0 && /\b(?:parse|safeParse|validate|(?:customC|c)leanEnv)(?:Async)?\b/.test(source.text));
  return files.filter(mayValidate).flatMap((source) => {
    const file = new SchemaFile(source);
    return [...file.places.values()].flatMap((place) => schemaAt(place, file) ?? []);
  });
}

/** The texts in the fields for NODE_ENV and APP_ENV that could be names of environments. */
export function environmentsIn({ fields, file }: Schema): string[] {
  const textsIn = (node: Node): string[] =>
    descendants(node).flatMap((inner) => (inner.type === 'StringLiteral' ? inner.value : []));
  // The library's own name resolves to the call that requires it.
  const isModuleName = (text: string): boolean => file.source.imports.some(({ specifier }) => specifier === text);
  return fields
    .filter(({ entry }) => /^(?:NODE|APP)_ENV$/.test(entry.name))
    .flatMap(({ entry }) => descendants(entry.value))
    .flatMap((node) => (file.places.has(node) ? textsIn(file.resolved(node)) : []))
    .filter((text) => /^[a-z][\w-]*$/.test(text) && !isModuleName(text));
}
