import { existsSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { findModule } from '../../../../project/locate';
import { propertyAccess } from '../../../codegen/samples/guess-declaration';
import { specifier } from '../../../codegen/style';
import type { PlannedFile } from '../../../files/planned-files';
import { importsAfterLoader } from '../decide/tests';
import type { MovedRead } from '../decide/variables';
import type { SourceFile } from '../reading/source-file';
import type { Rewrite } from '../schema/rewrite';
import { usesImport } from '../survey/roles';
import type { Survey } from '../survey/survey';
import { Draft } from './draft';
import { finish } from './finish';
import { insertAfter, insertAtTop } from './insert';

const VARS = 'objenv.vars';

function importLine(file: SourceFile, root: string, name: string, module: string): string {
  const { quote, semicolon } = file.head;
  const source = quote === "'" || module.includes('"') ? module : `"${module.slice(1, -1)}"`;
  return (
    (usesImport(file, root) ? `import { ${name} } from ${source}` : `const { ${name} } = require(${source})`) +
    semicolon
  );
}

function indexSpecifier(file: SourceFile, index: string, { style, project }: Survey): string {
  const hasEndings = file.imports.some((imported) => /^\..*\.[cm]?[jt]s$/.test(imported.specifier));
  const mayOmitEnding =
    style.ending === 'none' || (style.usesRequire && !usesImport(file, project.root) && !hasEndings);
  if (!mayOmitEnding || /\.[cm][jt]s$/.test(index)) return specifier(file.path, index, style);
  const full = specifier(file.path, index, { ...style, ending: 'none' });
  // A file beside the folder, and named like it, would be found first.
  const folder = dirname(index);
  const hasNamesake = findModule(dirname(folder), basename(folder)) || existsSync(`${folder}.json`);
  return hasNamesake ? full : full.replace(/\/index'$/, "'");
}

function moveRead(code: Draft, { usage, variable, conversion }: MovedRead): void {
  if (usage.pattern !== undefined) {
    if (conversion) code.remove(conversion.range);
    return code.replace(variable.range, VARS);
  }
  const read = VARS + propertyAccess(variable.name);
  // Code that got NaN for an unset variable still does.
  const givesNaN = Number.isNaN(conversion?.formula.evaluate(undefined));
  code.replace(conversion?.range ?? variable.range, givesNaN ? `Number(${read})` : read);
}

/** In a cycle, a module's functions can be called before its later imports have run. */
function mayBeCalledEarly(file: SourceFile, { graph, loading }: Survey): boolean {
  if (!file.head.hasModuleSyntax || loading.preludes.some(({ waiting }) => waiting.includes(file))) return false;
  return graph.isInCycle(file);
}

function planned({ path, encoding }: SourceFile, code: Draft): PlannedFile {
  return { path, content: (encoding === 'utf8-with-mark' ? '\uFEFF' : '') + finish(code, path), mayReplace: true };
}

export interface FileChanges {
  readonly reads: readonly MovedRead[];
  readonly rewrite: Rewrite | undefined;
}

export function editSource(
  file: SourceFile,
  { reads, rewrite }: FileChanges,
  index: string,
  survey: Survey,
): PlannedFile {
  const { root } = survey.project;
  const code = new Draft(file.text);
  for (const read of reads) moveRead(code, read);
  rewrite?.apply(code, VARS);

  if (!file.objenvFrom) {
    const line = importLine(file, root, 'objenv', indexSpecifier(file, index, survey));
    if (importsAfterLoader(file, root)) insertAfter(code, file.loader!.end, [line]);
    else
      insertAtTop(code, mayBeCalledEarly(file, survey) ? { ...file.head, importsEnd: undefined } : file.head, [line]);
  }
  return planned(file, code);
}

export function editTest(file: SourceFile, root: string): PlannedFile {
  const code = new Draft(file.text);
  const line = importLine(file, root, 'followProcessEnv', "'objectified-environments/testing'");
  // It goes as early as it can. Only imports, which are hoisted anyway, stay above it.
  const head = usesImport(file, root) ? file.head : { ...file.head, importsEnd: undefined };
  insertAtTop(code, head, [line, '', `followProcessEnv()${head.semicolon}`]);
  return planned(file, code);
}
