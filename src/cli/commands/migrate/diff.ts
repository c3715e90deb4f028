import { structuredPatch } from 'diff/lib/patch/create.js';
import { textsIn } from '../../../core/reporting/redact';
import { redactCredentials } from '../../../core/secrets/credentials';
import { isMasked } from '../../../core/secrets/secrecy';
import { shown } from '../../../project/locate';
import { withUnsetFacts } from '../../app/display';
import { currentText, plannedText, type PlannedFile } from '../../files/planned-files';
import { paint } from '../../terminal/print';
import { codeMasker } from './mask';
import type { Plan } from './plan';

/** Few, since a neighbouring line may hold a secret that nothing marks as one. */
const CONTEXT_LINES = 1;
/** The cost of a diff grows with the square of this. */
const MAX_CHANGED_LINES = 2000;

function painted(line: string): string {
  return line.startsWith('+') ? paint('green', line) : line.startsWith('-') ? paint('red', line) : line;
}

function fileDiff({ path, content }: PlannedFile, mask: (text: string) => string): string[] {
  const before = currentText(path);
  const after = plannedText({ path, content });
  const options = { context: CONTEXT_LINES, maxEditLength: MAX_CHANGED_LINES };
  const patch = structuredPatch('', '', mask(before ?? ''), mask(after), '', '', options);
  const span = (start: number, count: number): string => `${count ? start : start - 1},${count}`;
  return [
    paint('bold', `--- ${before === undefined ? '/dev/null' : shown(path)}`),
    paint('bold', `+++ ${shown(path)}`),
    ...(patch
      ? []
      : [
          `More than ${MAX_CHANGED_LINES.toLocaleString('en')} lines change, which is the limit of a preview. After --write, use "git diff".`,
        ]),
    ...(patch?.hunks ?? []).flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
      paint('dim', `@@ -${span(oldStart, oldLines)} +${span(newStart, newLines)} @@`),
      ...lines.map(painted),
    ]),
  ];
}

/** A unified diff of the plan, with secrets masked. */
export function diffLines({ files, survey, decisions }: Plan): string[] {
  const fallbacks = decisions.variables.flatMap(({ declaration }) =>
    declaration?.isSecret && declaration.fallback ? String(declaration.fallback) : [],
  );
  const ofSchema = (decisions.carried?.fields ?? []).flatMap(({ entry, variants, whenUnset }) =>
    variants.base.endsWith('.secret()') ? textsIn(whenUnset?.[entry.name], 'values') : [],
  );
  const ofClasses = (survey.existing?.declared ?? []).flatMap((name) =>
    survey
      .existing!.specsOf(name)
      .flatMap((spec) =>
        spec && isMasked({ name, spec }) ? textsIn(withUnsetFacts(spec).fallback?.value, 'values') : [],
      ),
  );
  const maskCode = codeMasker([...survey.secrets, ...fallbacks, ...ofSchema, ...ofClasses].filter(Boolean));
  // A script in package.json may set a secret.
  const maskJson = (text: string): string =>
    text.replace(/(?<=: *")(?:[^"\\]|\\.)*/g, (value) => redactCredentials(value));
  return files.flatMap((file) =>
    fileDiff(file, (text) => (file.path.endsWith('.json') ? maskJson(text) : maskCode(text, file.path))),
  );
}
