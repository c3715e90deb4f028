import type { CallExpression, Node } from '@babel/types';
import type { Place } from '../../extract/find-reads';
import { lookUp, type Scope } from '../../extract/meaning';
import { requiredBy } from '../../extract/module-path';
import { contains, keyName, rangeOf, referencesIn, textOf, type Range } from '../../syntax';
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
  if (statement.type === 'TSImportEqualsDeclaration') {
    const module = requiredBy(statement.moduleReference);
    return module === undefined ? undefined : { module, binding: { imported: '*', local } };
  }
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

function inOrder(statements: ReadonlyMap<number, string> | undefined): string[] {
  return [...(statements ?? [])].sort(([a], [b]) => a - b).map(([, code]) => code);
}

/** The condition on which `outer` runs its part `inner`. */
function conditionOf(outer: Node, inner: Node): { test: Node; holds: boolean } | undefined {
  if ((outer.type === 'IfStatement' || outer.type === 'ConditionalExpression') && outer.test !== inner)
    return { test: outer.test, holds: outer.consequent === inner };
  const isRight = outer.type === 'LogicalExpression' && outer.operator !== '??' && outer.right === inner;
  return isRight ? { test: outer.left, holds: outer.operator === '&&' } : undefined;
}

function block(code: string): string {
  return `{\n${code.replace(/^/gm, '  ')}\n}`;
}

function attempted(code: string): string {
  return `try ${block(code)} catch {\n  // The app deals with this where it loads the file itself.\n}`;
}

function isInTry({ parent }: Place): boolean {
  return !!parent && (parent.node.type === 'TryStatement' || isInTry(parent));
}

class RecipeWriter {
  readonly imports = new Map<string, RecipeImport>();
  /** For each block, by their position in the file. */
  readonly statements = new Map<Node, Map<number, string>>();
  readonly ranges: Range[] = [];
  readonly names = new Set<string>();
  isComplete = true;
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  #put(block: Node, { start }: Node, code: string): void {
    this.statements.set(block, (this.statements.get(block) ?? new Map<number, string>()).set(start!, code));
  }

  /** The code of a node, once what it refers to has been taken too. */
  #take(node: Node, scope: Scope): string {
    if (!this.ranges.some(({ start, end }) => start === node.start && end === node.end)) {
      this.ranges.push(rangeOf(node));
      for (const { name } of referencesIn(node)) this.#takeName(name, scope);
    }
    return textOf(node, this.#text);
  }

  #takeName(name: string, start: Scope): void {
    const found = lookUp(name, start);
    // In the index file, `module` would be another one.
    if (!found) return void (this.isComplete &&= name !== 'module');
    const {
      binding: { statement },
      scope,
    } = found;
    const imported = statement && importOf(statement, name);
    this.names.add(name);
    if (imported) {
      this.imports.set(name, imported);
    } else if (statement?.type === 'VariableDeclaration' && !this.#isChanged(name)) {
      const declarator = statement.declarations.find(({ id }) =>
        referencesIn(id).some((bound) => bound.name === name),
      )!;
      this.#put(scope.node, declarator, `${statement.kind} ${this.#take(declarator, scope)};`);
    } else if (statement?.type === 'FunctionDeclaration') {
      this.#put(scope.node, statement, this.#take(statement, scope));
    } else {
      this.isComplete = false;
    }
  }

  /** Errs towards yes: it goes by the text, in any scope. */
  #isChanged(name: string): boolean {
    const target = String.raw`(?<![\w$.]|(?:const|let|var|,)\s+)${name.replaceAll('$', '\\$')}`;
    const change = String.raw`(?:\.\w+|\[.*?\])*\s*[+|?&]*=(?![=>])|\.(?:push|unshift|splice|reverse|sort|pop|shift)\(`;
    return new RegExp(`${target}(?:${change})`).test(this.#text);
  }

  /** Only the options that load values: the rest would bring the app's modules along. */
  #nestCall({ node, scope }: Place): string {
    const {
      callee,
      arguments: [options],
    } = node as CallExpression;
    const all = options?.type === 'ObjectExpression' ? options.properties : [];
    if (options && (options.type !== 'ObjectExpression' || all.some(({ type }) => type === 'SpreadElement')))
      this.isComplete = false;
    const kept = all.filter(
      (option) => 'key' in option && NEST_OPTIONS.test(keyName(option.key, option.computed) ?? ''),
    );
    const code = kept.map((option) => this.#take(option, scope)).join(', ');
    return `void ${this.#take(callee, scope)}(${code && `{ ${code} }`});`;
  }

  /** Puts code at the top level, under the conditions and the `try` that it stood under. */
  #lift(code: string, { node, parent }: Place, call: Node): void {
    const { node: outer, scope } = parent!;
    if (outer.type === 'Program') return this.#put(outer, call, code);
    const condition = conditionOf(outer, node);
    let lifted = code;
    if (condition) {
      const test = this.#take(condition.test, scope);
      lifted = `if (${condition.holds ? test : `!(${test})`}) ${block(code)}`;
    } else if (outer.type === 'TryStatement' && outer.block === node) {
      lifted = attempted(code);
    } else if (outer.type === 'BlockStatement') {
      lifted = [...inOrder(this.statements.get(outer)), code].join('\n');
    } else if (/Function|Method|ClassProperty|^For|While|Switch|Catch|Logical/.test(outer.type)) {
      this.isComplete &&= outer.type === 'LogicalExpression' && outer.left === node;
    }
    this.#lift(lifted, parent!, call);
  }

  add({ kind, place }: LoaderCall): void {
    const { node, scope } = place;
    if (node.type === 'ImportDeclaration')
      return void this.imports.set(node.source.value, { module: node.source.value });
    // It may have come along already, as part of a call that uses its result.
    if (isInRecipe(this, node.start!)) return;
    const code = kind === 'nest' ? this.#nestCall(place) : `${this.#take(node, scope)};`;
    // A script that never needed the file must not start to.
    this.#lift(kind === 'strict-call' && !isInTry(place) ? attempted(code) : code, place, node);
  }
}

/** Nothing if the loaders depend on more than packages, constants and the conditions around them. */
export function recipeOf(calls: readonly LoaderCall[], program: Node, text: string): Recipe | undefined {
  const writer = new RecipeWriter(text);
  const isImport = ({ kind }: LoaderCall): boolean => kind === 'import';
  // The last and outermost call first, since that takes the others along.
  const lastFirst = calls.filter((call) => !isImport(call)).sort((a, b) => b.place.node.end! - a.place.node.end!);
  for (const call of [...calls.filter(isImport), ...lastFirst]) writer.add(call);
  const imports = [...writer.imports.values()];
  const statements = inOrder(writer.statements.get(program));
  const needsAppCode =
    imports.some(({ module }) => isAppModule(module)) ||
    statements.some((code) => /\bawait\b|\brequire\(\s*['"`]\.|import\.meta\.(?:main|filename)/.test(code));
  const isRepeatable = writer.isComplete && !needsAppCode && !text.includes('process.chdir(');
  return isRepeatable ? { imports, statements, ranges: writer.ranges, names: [...writer.names] } : undefined;
}
