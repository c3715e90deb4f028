import { fold } from '../../../../core/base/names';
import { defaultParentName } from '../../../codegen/class-file';
import type { Style } from '../../../codegen/style';
import { importLine } from '../edit/edit-index';
import type { CarriedSchema } from './carry';
import { declarationLines, linesOf } from './declarations';
import type { Variants } from './library';
import { needsOf } from './needs';

export function hasDevelopmentDefaults(carried: CarriedSchema | undefined): boolean {
  return !!carried?.fields.some(({ variants }) => variants.development);
}

/** Defaults for development go in LocalEnvironment, and in each class outside it but Production. */
function variantFor(className: string): keyof Variants | undefined {
  const name = fold(className);
  if (name === fold('AppEnvironment')) return 'base';
  if (name === 'TEST') return 'test';
  const isLocal = defaultParentName(className) === 'LocalEnvironment';
  return isLocal || /^PRODUCTION(?:ENVIRONMENT)?$/.test(name) ? undefined : 'development';
}

/** The lines that a carried schema adds to one class file. */
export function schemaAdditions(
  carried: CarriedSchema | undefined,
  className: string,
  { usesRequire }: Style,
): { preamble: string[]; declarations: string[] } {
  const variant = variantFor(className);
  if (!carried || !variant) return { preamble: [], declarations: [] };
  const { schema } = carried;
  const fields = carried.fields.flatMap(({ entry, variants: { [variant]: code } }) =>
    code ? { code, entry: variant === 'base' ? entry : { ...entry, comments: [] } } : [],
  );
  const { imports, statements } = needsOf(
    fields.map(({ code }) => code),
    schema,
  );
  const spaced = (code: string): string[] => [...(/\brequire\(/.test(code) ? [] : ['']), ...linesOf(code, '')];
  return {
    preamble: [...imports.map((imported) => importLine(imported, usesRequire)), ...statements.flatMap(spaced)],
    declarations: fields.flatMap(({ entry, code }) => declarationLines(entry, code, schema.file)),
  };
}
