import { isDeepStrictEqual } from 'node:util';
import { isFailed, type VariableResult } from '../../../../core/variables/evaluate';
import type { Spec } from '../../../../core/variables/spec';
import { v } from '../../../../core/variables/v';
import { specsOf, type Declaration } from '../../../../core/variables/variable';
import { contained } from '../../../app/loading/user-code';
import { holdsSecret } from '../../../codegen/samples/guess-secret';
import { outcomeOf, shownResult, UNUSUAL, type Difference, type Input } from '../decide/proof';
import { importLine } from '../edit/edit-index';
import type { Schema } from './find-schemas';
import type { Field, Variants } from './library';
import { needsOf } from './needs';

type Original = (env: Record<string, string>) => Record<string, unknown>;
type Variant = keyof Variants;

/** A field's code, ready to run. */
interface Loaded {
  readonly original: Original;
  readonly candidates: readonly Partial<Record<Variant, () => Declaration>>[];
}

/** The declaration that gave what the library gave. */
export interface Proven {
  readonly variants: Variants;
  readonly specs: readonly Spec[];
  /** What the library's output had when the variable was unset. Nothing if it refused that. */
  readonly whenUnset: Readonly<Record<string, unknown>> | undefined;
  readonly differences: readonly Difference[];
}

/** What envalid or Joi takes for a number, a host, an address or a URL, and this package's types may not. */
const LOOSE_FORMS = ['1.0', '1e3', 'Infinity', ' padded ', '10.0.0.256', '<a@example.com>', 'https://example.com/a b'];

export function variantsIn(variants: Variants): [Variant, string][] {
  return Object.entries(variants).filter(([, code]) => code) as [Variant, string][];
}

/** Runs the fields and what they use, and nothing else of their file. */
async function load(schema: Schema, root: string): Promise<Loaded[]> {
  const thunks = (variants: Variants): string =>
    `{ ${variantsIn(variants).map(([variant, code]) => `${variant}: () => (${code})`)} }`;
  const fields = schema.fields.map(
    ({ original, candidates }) => `{ original: ($env) => ${original}, candidates: [${candidates.map(thunks)}] }`,
  );
  const { imports, statements, doubts } = needsOf(fields, schema);
  if (doubts.length) throw new Error(doubts[0]);
  const head = imports.map((imported) => importLine(imported, false));
  const code = [...head, ...statements, `export const fields = (v) => [${fields}];`].join('\n;');
  const { createTranspiler } = await import('../../../app/loading/transpiler');
  const filename = `${schema.file.source.path}.trial.ts`;
  const module = await createTranspiler({ root }).evalModule(code, { filename, async: true });
  return (module as { fields(types: typeof v): Loaded[] }).fields(v);
}

function attempt<Result>(run: () => Result): Result | undefined {
  try {
    return run();
  } catch {
    return undefined;
  }
}

function prove({ entry: { name }, candidates }: Field, loaded: Loaded, known: readonly Input[]): Proven | undefined {
  const before = (variant: Variant, input: Input): Record<string, unknown> | undefined =>
    attempt(() =>
      loaded.original({
        ...(variant !== 'base' && { NODE_ENV: variant }),
        ...(input !== undefined && { [name]: input }),
      }),
    );
  function agrees(variant: Variant, input: Input, after: VariableResult): boolean {
    const output = before(variant, input);
    // With a value that the library refused, the app did not start.
    if (!output) return input !== undefined || isFailed(after);
    // A default such as a random id differs from itself.
    const isSteady = isDeepStrictEqual(output[name], before(variant, input)?.[name]);
    return (
      !isFailed(after) &&
      (isSteady ? isDeepStrictEqual(output[name], after.value) : typeof output[name] === typeof after.value)
    );
  }

  for (const [index, variants] of candidates.entries()) {
    const names = variantsIn(variants).map(([variant]) => variant);
    const specs = attempt(() =>
      names.map((variant) => specsOf({ name: loaded.candidates[index]![variant]!() }).get('name')!),
    );
    const holds = (input: Input): boolean =>
      specs!.every((spec, at) => agrees(names[at]!, input, outcomeOf(spec, input)));
    if (!specs || ![undefined, ...known].every(holds)) continue;
    const differences = [...UNUSUAL, ...LOOSE_FORMS]
      .filter((input) => !holds(input))
      .map((input) => {
        const after = outcomeOf(specs[0]!, input);
        return {
          input,
          before: shownResult(before('base', input)?.[name], holdsSecret(name)),
          after: isFailed(after) ? null : shownResult(after.value, holdsSecret(name)),
        };
      });
    return { variants, specs, whenUnset: before('base', undefined), differences };
  }
  return undefined;
}

/**
 * For each field, the first candidate that gives what the app's own copy of the library gives: when the variable is
 * unset, and for each known text. Throws if the fields cannot be run.
 */
export async function tryFields(
  schema: Schema,
  root: string,
  known: (name: string) => readonly Input[],
): Promise<(Proven | undefined)[]> {
  const { env } = process;
  // Only there does envalid's testOnly() give its value.
  process.env = { ...env, NODE_ENV: 'test' };
  try {
    return await contained(async () => {
      const loaded = await load(schema, root);
      return schema.fields.map((field, index) => prove(field, loaded[index]!, known(field.entry.name)));
    });
  } finally {
    process.env = env;
  }
}
