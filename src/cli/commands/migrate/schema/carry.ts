import { messageOf } from '../../../../core/base/thrown';
import { fragmentRedactor } from '../../../../core/reporting/redact';
import { shown } from '../../../../project/locate';
import { seemsSecret } from '../../../codegen/samples/guess-secret';
import { lookUp } from '../../../syntax/meaning';
import { evidenceFinder } from '../decide/evidence';
import { codeMasker } from '../mask';
import type { Survey } from '../survey/survey';
import { declarationLines, withSecret } from './declarations';
import { doubtsInProject } from './doubts';
import type { Schema } from './find-schemas';
import { handoverOf } from './handover';
import type { Field, Variants } from './library';
import { needsOf } from './needs';
import { rewriteOf, type Rewrite } from './rewrite';
import { tryFields, variantsIn, type Proven } from './trial';

export interface CarriedField extends Proven, Pick<Field, 'entry'> {}

export interface CarriedSchema {
  readonly kind: 'carried';
  readonly schema: Schema;
  readonly fields: readonly CarriedField[];
  readonly rewrite: Rewrite;
}

export interface LeftSchema {
  readonly kind: 'left';
  readonly schema: Schema;
  readonly cause: string;
  /** Lines to paste into withVariables(). */
  readonly declarations: readonly string[];
}

export type SchemaDecision = CarriedSchema | LeftSchema;

/** A declaration that holds a secret is not printed, since a mask would become its value. */
function linesToPaste(entry: Field['entry'], { base, ...others }: Variants, schema: Schema, survey: Survey): string[] {
  const { path } = schema.file.source;
  const codes = variantsIn({ base, ...others }).map(([, code]) => `({ ${entry.key}: ${code} })`);
  if (codes.some((code) => codeMasker(survey.secrets)(code, path) !== code))
    return [`// ${entry.key} may hold a secret. Copy it from ${shown(path)}:${entry.value.loc!.start.line}.`];
  const comments = variantsIn({ base: '', ...others }).map(
    ([variant, code]) => `// In ${variant}: ${code.replace(/\s*\n\s*/g, ' ')}`,
  );
  return declarationLines({ ...entry, comments }, base, schema.file);
}

async function decideSchema(schema: Schema, survey: Survey): Promise<SchemaDecision> {
  const { fields } = schema;
  const evidenceOf = evidenceFinder(survey);
  function marked(name: string, variants: Variants): Variants {
    if (!seemsSecret(evidenceOf(name)) || evidenceOf(name).hasFileTwin) return variants;
    const codes = variantsIn(variants).map(([variant, code]) => [variant, withSecret(code)] as const);
    return { ...variants, ...Object.fromEntries(codes) };
  }
  const handover = handoverOf(schema);
  const doubts = [
    ...schema.doubts,
    ...doubtsInProject(schema, survey),
    ...(handover ? [] : ['the app does not take its values, or does more with a failure than stop']),
    ...needsOf(
      fields.map(({ original }) => original),
      schema,
    ).doubts,
  ];
  let proven: (Proven | undefined)[] = [];
  try {
    proven = await tryFields(schema, survey.project.root, (name) => evidenceOf(name).values);
  } catch (error) {
    const message = fragmentRedactor(survey.secrets)(messageOf(error).split('\n')[0]!);
    doubts.push(`its fields could not be tried (${message}). Install the app's dependencies, and run this again`);
  }
  const unproven = fields.find((_, index) => !proven[index]);
  if (unproven) doubts.push(`no declaration gives ${unproven.entry.name} the values that it has now`);

  if (doubts.length) {
    // With a `v` of the file's own, the lines would have two.
    const declarations = (lookUp('v', schema.place.scope) ? [] : fields).flatMap(({ entry, candidates }, index) => {
      const variants = proven[index]?.variants ?? candidates[0];
      if (!variants) return `// ${entry.key} has no translation.`;
      return linesToPaste(entry, marked(entry.name, variants), schema, survey);
    });
    return { kind: 'left', schema, cause: doubts[0]!, declarations };
  }
  const carried = fields.map(({ entry }, index): CarriedField => {
    return { ...proven[index]!, entry, variants: marked(entry.name, proven[index]!.variants) };
  });
  const rewrite = rewriteOf(schema, handover!, {
    whenUnset: (name) => carried.find(({ entry }) => entry.name === name)!.whenUnset,
    isMentioned: (name) => survey.files.some(({ text }) => new RegExp(`\\b${name}\\b`).test(text)),
  });
  return { kind: 'carried', schema, fields: carried, rewrite };
}

/** At most one is carried. */
export async function decideSchemas(survey: Survey): Promise<SchemaDecision[]> {
  const decisions: SchemaDecision[] = [];
  // One at a time, since each takes over the process while it runs.
  for (const schema of survey.schemas) decisions.push(await decideSchema(schema, survey));
  return decisions;
}
