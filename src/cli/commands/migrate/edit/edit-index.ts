import { basename, dirname } from 'node:path';
import { usageError } from '../../../../core/base/thrown';
import { portablePath, shown } from '../../../../project/locate';
import { stringLiteral, type Style } from '../../../codegen/style';
import { descendants, parseSource, rangeOf, referencesIn, textOf } from '../../../syntax/tree';
import { headOf } from '../reading/imports';
import type { Recipe, RecipeImport } from '../reading/loader-recipe';
import type { SourceFile } from '../reading/source-file';
import { Draft } from './draft';
import { finish } from './finish';
import { insertAtTop } from './insert';

export function importLine({ module, binding }: RecipeImport, usesRequire: boolean): string {
  const source = stringLiteral(module);
  if (!binding) return usesRequire ? `require(${source});` : `import ${source};`;
  const { imported, local, isType } = binding;
  const isWhole = imported === 'default' || imported === '*';
  const named = `{ ${imported === local ? local : `${imported}${usesRequire ? ':' : ' as'} ${local}`} }`;
  if (usesRequire) return `const ${isWhole ? local : named} = require(${source});`;
  return `import ${isType ? 'type ' : ''}${isWhole ? (imported === '*' ? `* as ${local}` : local) : named} from ${source};`;
}

/** Makes the code's idea of its own place that of the file which it came from. */
function relocated(source: string, from: string, index: string): string {
  const folder = stringLiteral(`/${portablePath(dirname(index), dirname(from))}`);
  const file = stringLiteral(
    `./${portablePath(dirname(index), dirname(from))}/${basename(from)}`.replace(/^\.\/(?=\.\.)/, ''),
  );
  const replacements: Readonly<Record<string, string>> = {
    __dirname: `__dirname + ${folder}`,
    __filename: `__dirname + ${stringLiteral(`/${portablePath(dirname(index), from)}`)}`,
    'import.meta.dirname': `import.meta.dirname + ${folder}`,
    'import.meta.url': `new URL(${file}, import.meta.url).href`,
  };
  // An ES module makes its own __dirname from import.meta.url, and then only that has to move.
  const movable = source.includes('import.meta') ? 'MemberExpression' : 'Identifier';
  const code = new Draft(source);
  for (const node of descendants(parseSource(source, from))) {
    const text = textOf(node, source);
    if (node.type !== movable || !Object.hasOwn(replacements, text)) continue;
    const standsAlone = /[(,{]\s*$/.test(source.slice(0, node.start!)) && /^\s*[),}]/.test(source.slice(node.end!));
    code.replace(rangeOf(node), standsAlone ? replacements[text]! : `(${replacements[text]})`);
  }
  return code.toString();
}

/** An import cannot be skipped, but a require of the same preload can. Only the preload reads DOTENV_CONFIG_PATH. */
function asCalls({ imports, statements }: Recipe, isModule: boolean): Pick<Recipe, 'imports' | 'statements'> {
  const preloads = imports.filter(({ binding }) => !binding);
  const named = imports.filter(({ binding }) => binding);
  const local = 'createRequire';
  if (isModule && preloads.length && !named.some(({ binding }) => binding!.local === local))
    named.push({ module: 'node:module', binding: { imported: local, local } });
  const load = isModule ? `${local}(import.meta.url)` : 'require';
  return {
    imports: named,
    statements: [...preloads.map(({ module }) => `${load}(${stringLiteral(module)});`), ...statements],
  };
}

export interface Repetition {
  /** The loader runs only if this holds. */
  readonly condition: string | undefined;
  /** The index file runs as an ES module. */
  readonly isModule: boolean;
}

/** The text of an index file that runs the app's own loader before it binds. */
export function withLoader(
  text: string,
  index: string,
  from: SourceFile,
  style: Style,
  { condition, isModule }: Repetition,
): string {
  const recipe = from.loader!.recipe!;
  const program = parseSource(text, index);
  const clash = referencesIn(program).find(({ name }) => recipe.names.includes(name));
  if (clash)
    throw usageError(
      `${shown(index)} has to repeat the loader at ${shown(from.path)}:${from.loader!.line}, but both use the name ${clash.name}. Rename it in one of them.`,
    );
  const { imports, statements } = condition ? asCalls(recipe, isModule) : recipe;
  const body = statements.length ? relocated(statements.join('\n'), from.path, index).split(/\r?\n/) : [];

  const comment = "// The app's own loader, repeated here so that it has run before the variables are read.";
  const guarded = [
    '// Tests load the files only if they import the code that does.',
    `if (${condition}) {`,
    ...body.map((line) => `  ${line}`),
    '}',
  ];
  const lines = imports.map((imported) => importLine(imported, style.usesRequire));
  const code = new Draft(text);
  const head = headOf(program, text);
  insertAtTop(code, head, body.length ? [...lines, '', comment, ...(condition ? guarded : body)] : [comment, ...lines]);
  return finish(code, index);
}

/** The options of a new index file, which takes its values from process.env alone, as the app did. */
export function indexOptions(defaultsToProduction: boolean): string {
  if (!defaultsToProduction) return '{ envFiles: false }';
  return `{
  envFiles: false,
  // As envalid did, so that a deployment with no NODE_ENV does not get the defaults for development.
  name: process.env.APP_ENV || process.env.NODE_ENV ? undefined : 'production',
}`;
}
