import type { CallExpression, Node, ObjectExpression } from '@babel/types';
import { lookUp } from '../../../syntax/meaning';
import { contains, keyName, rangeOf, referencesIn, textOf, type Range } from '../../../syntax/tree';
import { NEST_OPTIONS, type LoaderCall } from './loaders';

/** One binding of an import. `imported` is a name, `default` or `*`. A bare import has no binding. */
export interface RecipeImport {
  readonly module: string;
  readonly binding?: { readonly imported: string; readonly local: string; readonly isType?: boolean };
}

/** What another file has to run to load the same values. */
export interface Recipe {
  readonly imports: readonly RecipeImport[];
  readonly statements: readonly string[];
  /** The parts of the file that it was taken from. */
  readonly ranges: readonly Range[];
  /** The names that it declares. */
  readonly names: readonly string[];
}

/** By its look, since it may be an alias. */
export function isAppModule(module: string): boolean {
  return /^(?:[.#~]|@\/|src\/)/.test(module);
}

export function importOf(statement: Node, local: string): RecipeImport | undefined {
  if (statement.type !== 'ImportDeclaration') return undefined;
  const specifier = statement.specifiers.find((candidate) => candidate.local.name === local)!;
  const whole = specifier.type === 'ImportDefaultSpecifier' ? 'default' : '*';
  const imported = specifier.type === 'ImportSpecifier' ? keyName(specifier.imported, false)! : whole;
  const isType = [statement, specifier].some((node) => 'importKind' in node && node.importKind === 'type');
  return { module: statement.source.value, binding: { imported, local, isType } };
}

/** Whether a position lies in code that the recipe repeats. */
export function isInRecipe(recipe: Pick<Recipe, 'ranges'> | undefined, position: number): boolean {
  return !!recipe?.ranges.some((range) => contains(range, position));
}

/** Whether a file may assign to a name or change its value. It goes by the text, and so errs towards yes. */
export function mayChange(name: string, text: string): boolean {
  const target = String.raw`(?<![\w$.]|(?:const|let|var|,)\s+)${name.replaceAll('$', '\\$')}`;
  const change = String.raw`(?:\.\w+|\[.*?\])*\s*[+|?&]*=(?![=>])|\.(?:push|unshift|splice|reverse|sort|pop|shift)\(`;
  return new RegExp(`${target}(?:${change})`).test(text);
}

function block(statements: readonly string[]): string {
  return `{\n${statements.join('\n').replace(/^/gm, '  ')}\n}`;
}

function attempted(statements: readonly string[]): string {
  return `try ${block(statements)} catch {\n  // The app deals with this where it loads the file itself.\n}`;
}

/** Cuts a file down to its loader calls, the conditions around them and the constants that they use. */
class Pruner {
  readonly ranges: Range[] = [];
  /** The names that the kept code uses and does not declare. */
  readonly wanted = new Set<string>();
  readonly declared: string[] = [];
  readonly #calls: readonly LoaderCall[];
  readonly #text: string;

  constructor(calls: readonly LoaderCall[], text: string) {
    this.#calls = calls;
    this.#text = text;
  }

  #take(node: Node): string {
    this.ranges.push(rangeOf(node));
    for (const { name } of referencesIn(node)) this.wanted.add(name);
    return textOf(node, this.#text);
  }

  /** Of Nest's options only those that load values: the rest would bring the app's modules along. */
  #nestCall({ callee, arguments: [options] }: CallExpression): string {
    const kept = ((options as ObjectExpression | undefined)?.properties ?? [])
      .filter((option) => 'key' in option && NEST_OPTIONS.test(keyName(option.key, option.computed) ?? ''))
      .map((option) => this.#take(option));
    return `void ${this.#take(callee)}(${kept.length ? `{ ${kept.join(', ')} }` : ''});`;
  }

  #callsIn(node: Node, isInTry: boolean): string[] {
    const inside = this.#calls.filter(({ place }) => contains(rangeOf(node), place.node.start!));
    return inside.flatMap(({ kind, place }) => {
      // It has come along already, as an argument of another.
      if (isInRecipe(this, place.node.start!)) return [];
      const code = kind === 'nest' ? this.#nestCall(place.node as CallExpression) : `${this.#take(place.node)};`;
      // A script that never needed the file must not start to.
      return kind === 'strict-call' && !isInTry ? attempted([code]) : code;
    });
  }

  /** Later statements come first, since they decide which of the earlier constants are wanted. */
  prune(node: Node, isInTry = false): string[] {
    if (node.type === 'Program' || node.type === 'BlockStatement')
      return node.body.reduceRight<string[]>((later, statement) => [...this.prune(statement, isInTry), ...later], []);
    if (node.type === 'ExportNamedDeclaration' && node.declaration) return this.prune(node.declaration, isInTry);
    if (node.type === 'TryStatement') {
      const statements = this.prune(node.block, true);
      return statements.length ? [attempted(statements)] : [];
    }
    if (node.type === 'IfStatement' && this.#callsAreIn(node.consequent, node.alternate)) {
      const no = node.alternate ? this.prune(node.alternate, isInTry) : [];
      const yes = this.prune(node.consequent, isInTry);
      const test = this.#take(node.test);
      if (!yes.length) return [`if (!(${test})) ${block(no)}`];
      return [`if (${test}) ${block(yes)}${no.length ? ` else ${block(no)}` : ''}`];
    }
    if (node.type !== 'VariableDeclaration') return this.#callsIn(node, isInTry);
    return node.declarations.reduceRight<string[]>((later, declarator) => {
      const names = referencesIn(declarator.id).map(({ name }) => name);
      if (!names.some((name) => this.wanted.has(name))) return [...this.#callsIn(declarator, isInTry), ...later];
      const code = `${node.kind} ${this.#take(declarator)};`;
      for (const name of names) this.wanted.delete(name);
      this.declared.push(...names);
      return [code, ...later];
    }, []);
  }

  #callsAreIn(...nodes: (Node | null | undefined)[]): boolean {
    return nodes.some((node) => node && this.#calls.some(({ place }) => contains(rangeOf(node), place.node.start!)));
  }
}

/** Nothing if the loaders depend on more than packages, constants and the `if` or `try` around them. */
export function recipeOf(calls: readonly LoaderCall[], program: Node, text: string): Recipe | undefined {
  if (!calls.every(({ isPlainlyWritten }) => isPlainlyWritten)) return undefined;
  const pruner = new Pruner(
    calls.filter(({ kind }) => kind !== 'import'),
    text,
  );
  const statements = pruner.prune(program);
  const imports: RecipeImport[] = calls.flatMap(({ place: { node } }) =>
    node.type === 'ImportDeclaration' ? { module: node.source.value } : [],
  );
  for (const name of pruner.wanted) {
    const statement = lookUp(name, { node: program, parent: undefined })?.binding.statement;
    const imported = statement && importOf(statement, name);
    // In the index file, `module` would be another one.
    if (name === 'module' || (statement && (!imported || isAppModule(imported.module)))) return undefined;
    if (imported) imports.push(imported);
  }
  const isTiedToFile =
    pruner.declared.some((name) => mayChange(name, text)) ||
    statements.some((code) => /\bawait\b|\brequire\(\s*['"`]\.|import\.meta\.(?:main|filename)/.test(code));
  const names = [...pruner.declared, ...imports.flatMap(({ binding }) => binding?.local ?? [])];
  return isTiedToFile ? undefined : { imports, statements, ranges: pruner.ranges, names };
}
