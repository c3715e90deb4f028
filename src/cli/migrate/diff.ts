import { structuredPatch } from 'diff/lib/patch/create.js';
import { shown } from '../../project/locate';
import { redactUrls } from '../../secrets/secrecy';
import { currentText, type PlannedFile } from '../generate/files';
import { paint } from '../output/terminal';
import { codeMasker } from './mask';
import type { Plan } from './plan';

/** Few, since a neighbouring line may hold a secret that nothing marks as one. */
const CONTEXT_LINES = 1;

function painted(line: string): string {
  return line.startsWith('+') ? paint('green', line) : line.startsWith('-') ? paint('red', line) : line;
}

function fileDiff({ path, content }: PlannedFile, mask: (text: string) => string): string[] {
  const before = currentText(path);
  const after = content.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n');
  const { hunks } = structuredPatch('', '', mask(before ?? ''), mask(after), '', '', { context: CONTEXT_LINES });
  const span = (start: number, count: number): string => `${count ? start : start - 1},${count}`;
  return [
    paint('bold', `--- ${before === undefined ? '/dev/null' : shown(path)}`),
    paint('bold', `+++ ${shown(path)}`),
    ...hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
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
  const maskCode = codeMasker([...survey.secrets, ...fallbacks]);
  // A script in package.json may set a secret.
  const maskJson = (text: string): string => text.replace(/(?<=: *")(?:[^"\\]|\\.)*/g, (value) => redactUrls(value));
  return files.flatMap((file) =>
    fileDiff(file, (text) => (file.path.endsWith('.json') ? maskJson(text) : maskCode(text, file.path))),
  );
}
