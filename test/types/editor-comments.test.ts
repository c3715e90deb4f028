import { join } from 'node:path';
import ts from 'typescript';
import { exports as exportMap } from '../../package.json';
import { CHECKOUT } from '../support/files';
import { node, project, TSC } from '../support/project';

const ENTRIES = Object.keys(exportMap).filter((path) => !/package\.json|server-only/.test(path));
const typesOf = (entry) => join(CHECKOUT, 'dist/types', `${entry.slice(2) || 'index'}.d.ts`);
const program = ts.createProgram(ENTRIES.map(typesOf), { module: ts.ModuleKind.NodeNext, types: [] });
const checker = program.getTypeChecker();

/** The functions, classes and constants of each entry, with the package path to import each from. */
const values = ENTRIES.flatMap((entry) =>
  checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(typesOf(entry))))
    .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
    .map((symbol) => ({ symbol, from: `objectified-environments${entry.slice(1)}` })),
);
const named = (name) => values.find(({ symbol }) => symbol.name === name).symbol;
const isOurs = ({ declarations = [] }) =>
  declarations.some((node) => node.getSourceFile().fileName.includes('dist/types'));
const documented = [
  ...values.map(({ symbol }) => symbol).filter(({ flags }) => flags & ts.SymbolFlags.Value),
  ...['v', 'Environment'].flatMap((name) => checker.getTypeOfSymbol(named(name)).getProperties()),
  ...[
    'Variable',
    'Environment',
    ...values.map(({ symbol }) => symbol.name).filter((name) => name.endsWith('Options')),
  ].flatMap((name) => checker.getDeclaredTypeOfSymbol(named(name)).getProperties()),
].filter(isOurs);

test('every public function, class, option and type of variable has a comment', () => {
  expect(documented.length).toBeGreaterThan(100);
  expect(
    documented.filter((symbol) => !symbol.getDocumentationComment(checker).length).map(({ name }) => name),
  ).toEqual([]);
});

test('the examples in those comments compile', () => {
  const importable = new Map(
    values.filter(({ symbol }) => symbol.flags & ts.SymbolFlags.Value).map(({ symbol, from }) => [symbol.name, from]),
  );
  const examples = documented.flatMap((symbol) =>
    symbol
      .getJsDocTags(checker)
      .flatMap(({ name, text }) => (name === 'example' ? [[symbol.name, ts.displayPartsToString(text)]] : [])),
  );
  const files = examples.map(([name, code]) => {
    const imports = [...importable].filter(
      ([used]) => used !== 'objenv' && new RegExp(`\\b${used}(?:[(.)<]| \\{)`).test(code),
    );
    return [`${name}.mts`, [...imports.map(([used, from]) => `import { ${used} } from '${from}';`), code].join('\n')];
  });
  expect(files.length).toBeGreaterThan(20);
  const compilerOptions = {
    module: 'nodenext',
    target: 'es2022',
    strict: true,
    noEmit: true,
    types: ['node'],
    skipLibCheck: true,
  };
  expect(node(project({ ...Object.fromEntries(files), 'tsconfig.json': { compilerOptions } }), [TSC]).output).toBe('');
});
