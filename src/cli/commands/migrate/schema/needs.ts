import type { Node } from '@babel/types';
import { findSites } from '../../../syntax/find-reads';
import { lookUp } from '../../../syntax/meaning';
import { parseSource, referencesIn } from '../../../syntax/tree';
import { importOf, isAppModule, mayChange, type RecipeImport } from '../reading/loader-recipe';
import type { Schema } from './find-schemas';

/** What some code needs around it to work in another file. */
export interface Needs {
  readonly imports: readonly RecipeImport[];
  readonly statements: readonly string[];
  /** Why it would not mean the same there. */
  readonly doubts: readonly string[];
}

/** A class file's own. */
const TAKEN = /^(?:v|Variable|(?:App|Local|Production)?Environment)$/;
const DEPENDS_ON_ITS_PLACE = /\b(?:process(?:\.env)?|import\.meta|__dirname|__filename|await)\b/;

function freeNames(code: string, path: string): string[] {
  const program = parseSource(code, path);
  const bound = new Set<Node>();
  findSites(program, ({ node, scope }) => node.type === 'Identifier' && lookUp(node.name, scope) && bound.add(node));
  return referencesIn(program).flatMap((node) => (bound.has(node) ? [] : node.name));
}

/** The type or enum of that name, which is not bound as a value is. */
function typeNamed(name: string, body: readonly Node[]): Node | undefined {
  return body
    .map((node) => (node.type === 'ExportNamedDeclaration' && node.declaration) || node)
    .find(
      (node) =>
        /^TS(?:Enum|TypeAlias|Interface)/.test(node.type) &&
        'id' in node &&
        node.id &&
        referencesIn(node.id)[0]?.name === name,
    );
}

/** A `v` in the expressions is taken for the package's, unless the file has its own. */
export function needsOf(expressions: readonly string[], { file, place }: Schema): Needs {
  const imports: RecipeImport[] = [];
  const statements = new Map<Node, string>();
  const doubts: string[] = [];
  const seen = new Set<string>();

  function take(code: string): void {
    const phrase = DEPENDS_ON_ITS_PLACE.exec(code)?.[0];
    if (phrase) doubts.push(`its fields use ${phrase}, which would mean something else in the classes`);
    for (const name of freeNames(code, file.source.path)) takeName(name);
  }

  function takeName(name: string): void {
    const statement = lookUp(name, place.scope)?.binding.statement ?? typeNamed(name, file.program.body);
    if (!statement || seen.has(name)) return;
    seen.add(name);
    if (TAKEN.test(name))
      doubts.push(`its fields use the name ${name}, and so do the classes. Rename it, and run this again`);
    const imported = importOf(statement, name);
    const code = file.code(statement);
    const module = imported?.module ?? /\brequire\(\s*['"`](.*?)['"`]/.exec(code)?.[1];
    if (module && isAppModule(module)) doubts.push(`its fields use ${name} from the app's own ${module}`);
    if (imported) return void imports.push(imported);
    if (statement.type === 'ClassDeclaration' || mayChange(name, file.source.text))
      doubts.push(`its fields use ${name}, and a copy of that may differ`);
    // Under `declaration`, other files have to be able to name a type.
    statements.set(statement, /^TS(?:Enum|TypeAlias|Interface)/.test(statement.type) ? `export ${code}` : code);
    take(code);
  }

  take(`[${expressions.join(',\n')}]`);
  return {
    imports,
    statements: [...statements].sort(([a], [b]) => a.start! - b.start!).map(([, code]) => code),
    doubts,
  };
}
