import { nearest } from '../../../core/base/names';
import { keysInside } from '../../../core/checks/slips';
import { explainLine } from '../../../core/checks/values';
import type { Plan } from '../../../core/plan/plan';
import type { Diagnostic, Resolution } from '../../../core/plan/resolution';
import { isControlVariable } from '../../../core/sources/control-variables';
import { keysOf, namesBehindKey } from '../../../core/sources/keys';
import { isLibraryVariable } from '../../../core/sources/library-variables';
import { placeOf, type Assignment } from '../../../core/sources/source';
import { dependsOn } from '../../../project/locate';
import type { App } from '../../app/loading/load-app';
import { allDeclarations, declaredNames } from '../../app/members';

/** Whether any class declares a key, or it stands for a declared one, or another value refers to it. */
function createUseTest(app: App, rawValues: readonly Assignment[]): (name: string) => boolean {
  const { keyAlias } = app.options;
  const suffixes = keyAlias === true ? [...app.index.environments.keys()] : keyAlias ? [keyAlias] : [];
  const referenced = new Set(
    rawValues
      .flatMap(({ text }) => Array.from(text.matchAll(/\$\{([\w.-]+)/g), (match) => match[1]!))
      // In ${NAME-fallback}, the name ends at the dash.
      .flatMap((name) => [name, name.split('-')[0]!]),
  );
  const keys = allDeclarations(app).flatMap(([name, spec]) => keysOf(name, spec));
  const known = new Set([...referenced, ...keys.map(({ name }) => name)]);
  return (name) =>
    isControlVariable(name) ||
    isLibraryVariable(name) ||
    /^DOTENV_(?:PUBLIC|PRIVATE)_KEY/.test(name) ||
    namesBehindKey(name, suffixes).some((meant) => known.has(meant));
}

export function linesOf({ inputs }: Resolution): Assignment[] {
  return inputs.sources
    .flatMap((source) => Array.from(source.names(), (name) => source.get(name)))
    .filter((raw) => raw?.kind === 'assignment')
    .filter(({ isContinuation }) => !isContinuation);
}

function about(line: Assignment, problem: string): string {
  return `${placeOf(line)}: ${line.name} ${problem}`;
}

export function duplicateKey(line: Assignment): string | undefined {
  return line.previous && about(line, `is a duplicate: it replaces line ${line.previous.line}. Remove one.`);
}

export function bareHash(line: Assignment): string | undefined {
  if (line.quote || !line.text.includes('#')) return undefined;
  return about(line, 'has a #, where dotenv and Next.js would cut the value. Put the whole value in quotes.');
}

/** Start-up looks only at the lines that it uses, and at a $ only before a name in capitals. */
export function anyAmbiguity(line: Assignment, { root }: App): Diagnostic | undefined {
  // These expand even between single quotes.
  const mayExpand = /(?<!\\)\$\w/.test(line.text) && (line.quote !== "'" || dependsOn(root, 'next', 'dotenv-expand'));
  return explainLine({ ...line, ambiguity: line.ambiguity ?? (mayExpand ? 'dollar' : undefined) });
}

/** Start-up finds a line that runs over a declared variable's. */
export function swallowedLine(line: Assignment, { specs }: Plan): string | undefined {
  const isJudged = specs.get(line.name)?.isVerbatim || keysInside(line).some((key) => specs.has(key));
  if (isJudged || !/\n[A-Z][A-Z\d_]*=[^=\n]/.test(line.text)) return undefined;
  return about(line, 'runs over a line that looks like another variable. Check its closing quote.');
}

export function undeclaredKeys(lines: readonly Assignment[], app: App): string[] {
  const declared = declaredNames(app);
  const isUsed = createUseTest(app, lines);
  return lines.flatMap((line) => {
    if (isUsed(line.name)) return [];
    const near = nearest(line.name, declared);
    // A file that several apps inherit has the others' variables too.
    if (!near && app.options.inheritEnvFiles && !line.folder?.startsWith(app.root)) return [];
    const fix = near ? `Did you mean ${near}?` : 'Remove it, or declare it: v.ignored() if another tool reads it.';
    return [about(line, `is not declared by any class. ${fix}`)];
  });
}
