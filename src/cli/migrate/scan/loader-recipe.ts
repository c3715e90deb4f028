import type { Node } from '@babel/types';
import type { Place } from '../../extract/find-reads';
import { lookUp, type Scope } from '../../extract/meaning';
import { isCall, keyName, rangeOf, referencesIn, textOf, type Range } from '../../syntax';
import { requiredBy } from './imports';
import { NEST_OPTIONS, type LoaderCall } from './loaders';
import { runsAtLoad } from './usage';

/** One binding of an import. `imported` is a name, `default` or `*`. A bare import has no binding. */
export interface RecipeImport {
  readonly module: string;
  readonly binding?: { readonly imported: string; readonly local: string };
}

/** What another file has to run to load the same values. */
export interface Recipe {
  readonly imports: readonly RecipeImport[];
  readonly statements: readonly string[];
  /** The parts of the file that it was taken from. */
  readonly ranges: readonly Range[];
}

function importOf(statement: Node, local: string): RecipeImport | undefined {
  if (statement.type === 'TSImportEqualsDeclaration') {
    const module = requiredBy(statement.moduleReference);
    return module === undefined ? undefined : { module, binding: { imported: '*', local } };
  }
  if (statement.type !== 'ImportDeclaration') return undefined;
  const specifier = statement.specifiers.find((candidate) => candidate.local.name === local)!;
  const whole = specifier.type === 'ImportDefaultSpecifier' ? 'default' : '*';
  const imported = specifier.type === 'ImportSpecifier' ? keyName(specifier.imported, false)! : whole;
  return { module: statement.source.value, binding: { imported, local } };
}

/** Whether a position lies in code that the recipe repeats. */
export function isInRecipe(recipe: Recipe | undefined, position: number): boolean {
  return !!recipe?.ranges.some(({ start, end }) => start <= position && position < end);
}

class RecipeWriter {
  readonly imports = new Map<string, RecipeImport>();
  /** By their position in the file. */
  readonly statements = new Map<number, string>();
  readonly ranges: Range[] = [];
  isComplete = true;
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  /** The code of a node, once what it refers to has been taken too. */
  take(node: Node, scope: Scope): string {
    if (!this.ranges.some(({ start, end }) => start === node.start && end === node.end)) {
      this.ranges.push(rangeOf(node));
      for (const { name } of referencesIn(node)) this.#takeName(name, scope);
    }
    return textOf(node, this.#text);
  }

  #takeName(name: string, start: Scope): void {
    const found = lookUp(name, start);
    if (!found) return;
    const { statement } = found.binding;
    const imported = statement && importOf(statement, name);
    if (imported) this.imports.set(name, imported);
    else if (statement?.type === 'VariableDeclaration' && !this.#isReassigned(name, statement.kind))
      this.statements.set(statement.start!, this.take(statement, found.scope));
    else if (statement?.type === 'FunctionDeclaration')
      this.statements.set(statement.start!, this.take(statement, found.scope));
    else this.isComplete = false;
  }

  #isReassigned(name: string, kind: string): boolean {
    const assignments = new RegExp(String.raw`(?<![\w$.])${name.replaceAll('$', '\\$')}\s*[+|?&]*=(?!=)`, 'g');
    return kind !== 'const' && (this.#text.match(assignments)?.length ?? 0) > 1;
  }

  /** Only the options that load values: the rest would bring the app's modules along. */
  nestCall({ node, scope }: Place): string {
    if (!isCall(node)) return '';
    const [options] = node.arguments;
    if (options && options.type !== 'ObjectExpression') this.isComplete = false;
    const kept = (options?.type === 'ObjectExpression' ? options.properties : []).filter((option) => {
      if (option.type === 'SpreadElement') this.isComplete = false;
      return 'key' in option && NEST_OPTIONS.test(keyName(option.key, option.computed) ?? '');
    });
    const code = kept.map((option) => this.take(option, scope)).join(', ');
    return `void ${this.take(node.callee, scope)}(${code && `{ ${code} }`});`;
  }

  /** A statement under the conditions and the `try` that it stood under. */
  guarded(code: string, { node, parent }: Place): string {
    if (!parent) return code;
    const outer = parent.node;
    const block = `{\n${code.replace(/^/gm, '  ')}\n}`;
    if (outer.type === 'IfStatement' && outer.test !== node) {
      const test = this.take(outer.test, parent.scope);
      return this.guarded(`if (${outer.consequent === node ? test : `!(${test})`}) ${block}`, parent);
    }
    if (outer.type === 'TryStatement' && outer.block === node)
      return this.guarded(
        `try ${block} catch {\n  // The app deals with this where it loads the file itself.\n}`,
        parent,
      );
    if (!/^(?:Program|BlockStatement|ExportNamedDeclaration)$/.test(outer.type)) this.isComplete = false;
    return this.guarded(code, parent);
  }

  add({ kind, place }: LoaderCall): void {
    if (!runsAtLoad(place)) this.isComplete = false;
    if (place.node.type === 'ImportDeclaration')
      return void this.imports.set(place.node.source.value, { module: place.node.source.value });
    if (kind === 'nest') return void this.statements.set(place.node.start!, this.nestCall(place));
    let statement = place;
    while (!/(?:Statement|Declaration)$/.test(statement.node.type)) statement = statement.parent!;
    const { node, scope } = statement;
    if (node.type !== 'ExpressionStatement' && node.type !== 'VariableDeclaration') this.isComplete = false;
    this.statements.set(node.start!, this.guarded(this.take(node, scope), statement));
  }
}

/** Nothing if the loaders depend on more than packages, constants and the conditions around them. */
export function recipeOf(calls: readonly LoaderCall[], text: string): Recipe | undefined {
  const writer = new RecipeWriter(text);
  for (const call of calls) writer.add(call);
  const imports = [...writer.imports.values()];
  const statements = [...writer.statements]
    .sort(([a], [b]) => a - b)
    .map(([, code]) => code.replace(/(?<![;}])$/, ';'));
  const needsAppCode =
    imports.some(({ module }) => /^(?:[.#~]|@\/|src\/)/.test(module)) ||
    statements.some((code) => /\bawait\b|require\(\s*['"`]\./.test(code));
  const isRepeatable = writer.isComplete && !needsAppCode && !text.includes('process.chdir(');
  return isRepeatable ? { imports, statements, ranges: writer.ranges } : undefined;
}
