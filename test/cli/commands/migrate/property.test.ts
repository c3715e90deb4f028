import fc from 'fast-check';
import { read } from '../../../support/files';
import { migrateAlike, oldApp } from './support';

const VALUES = [
  '',
  ' ',
  '0',
  '1',
  '42',
  '-7',
  '007',
  '2.5',
  '1e3',
  '1_000',
  '12px',
  'true',
  'false',
  'TRUE',
  'no',
  'text',
];
const constant = fc.constantFrom(
  '0',
  '5',
  '-1',
  '2.5',
  "''",
  "'5'",
  "'text'",
  "'true'",
  "'false'",
  'true',
  'null',
  'undefined',
);

/** Code in which # stands for a read of one variable. */
const { expression } = fc.letrec((tie) => {
  const inner = tie('expression');
  const built = (parts, build) => fc.tuple(...parts).map((values) => build(...values));
  return {
    expression: fc.oneof(
      { maxDepth: 2 },
      fc.constant('#'),
      built(
        [inner, fc.constantFrom('||', '??', '===', '!==', '==', '&&'), constant],
        (a, operator, b) => `(${a} ${operator} ${b})`,
      ),
      built(
        [fc.constantFrom('parseInt', 'parseFloat', 'Number', 'Boolean', '+', '!'), inner],
        (callee, a) => `${callee}(${a})`,
      ),
      built([inner, constant], (a, b) => `(# ? ${a} : ${b})`),
      built([fc.constantFrom('parseInt', 'Number'), constant], (callee, a) => `(${callee}(#) || ${a})`),
    ),
  };
});

const idiom = fc.constantFrom(
  'parseInt(#, 10) || 5',
  '# ? parseInt(#) : 0',
  'Number(# ?? 3)',
  '+# || 1',
  "# === 'true'",
  "# !== 'false'",
);

const use = fc.oneof(
  fc
    .tuple(fc.oneof(expression, idiom), fc.constantFrom('process.env.@', "process.env['@']", 'process?.env?.@'))
    .map(([code, read]) => `show(${code.replaceAll('#', read)});`),
  constant.map((value) => `{ const { @: value = ${value} } = process.env; show(value); }`),
);
const variable = fc.record({
  uses: fc.array(use, { minLength: 1, maxLength: 2 }),
  // Mostly two of a kind, since one odd value keeps a variable text.
  values: fc
    .constantFrom(VALUES, ['', '0', '42', '-7'], ['', 'true', 'false'])
    .chain((pool) => fc.tuple(fc.constantFrom(...pool), fc.constantFrom(...pool))),
});

// A numeric fallback makes a number of digits, so the two print alike. Any other change of type shows.
const SHOW = 'const show = (value) => console.log([typeof value === "number" && value ? String(value) : value]);';

// One program holds many variables, since each run costs several processes.
test.each(['commonjs', 'module'])(
  'generated %s programs print the same when unset and with the values of their .env files',
  (type) => {
    fc.assert(
      fc.property(fc.array(variable, { minLength: 300, maxLength: 300 }), (variables) => {
        const valuesAt = (column) =>
          Object.fromEntries(variables.map(({ values }, index) => [`V${index}`, values[column]]));
        const envFile = (column) =>
          Object.entries(valuesAt(column))
            .map(([name, value]) => `${name}="${value}"`)
            .join('\n');
        const statements = variables.flatMap(({ uses }, index) =>
          uses.map((code) => code.replaceAll('@', `V${index}`)),
        );
        const root = oldApp({
          'package.json': { type },
          '.env.production': envFile(0),
          '.env.qa': envFile(1),
          'app.js': [SHOW, ...statements].join('\n'),
        });
        const report = migrateAlike(root, 'app.js', [
          {},
          { ...valuesAt(0), NODE_ENV: 'production' },
          { ...valuesAt(1), NODE_ENV: 'qa' },
        ]);
        expect(new Set(report.variables.map((moved) => moved.type))).toEqual(
          new Set(['string', 'integer', 'number', 'boolean']),
        );
        expect(report.left).toEqual([]);
        const allowing = read(root, 'src/environments/AppEnvironment.js').match(/(?<= V)\d+(?=: .*allowEmpty)/g);
        expect(allowing.filter((index) => variables[index].values.every((value) => value.trim()))).toEqual([]);
      }),
      { seed: type.length, numRuns: 2, endOnFailure: true },
    );
  },
);

/** Statements in which # stands for a read. Those that start with a bracket can carry on the line above. */
const statement = fc.constantFrom(
  '(() => show(#))()',
  '[#].forEach((value) => show(value))',
  '`${show(#)}`.trim()',
  '+show(#)',
  '/x/.test(show(#))',
  'show(#)',
  'show((() => { return+#||1 })())',
  '// A comment.\n(show)(#)',
);
const style = fc.record({
  semicolon: fc.constantFrom('', ';'),
  lineEnd: fc.constantFrom('\n', '\r\n'),
  opening: fc.constantFrom('', "'use strict'", 'IMPORT', '/* A comment. */'),
  statements: fc.array(statement, { minLength: 1, maxLength: 3 }),
});

test.each([
  ['commonjs', "require('os')"],
  ['module', "import 'os'"],
])('%s files in any style print the same after --write', (type, imported) => {
  const sources = fc.sample(style, { seed: 16, numRuns: 150 }).map((file, index) => {
    const { semicolon, lineEnd, opening, statements } = file;
    const reads = statements.map((code, at) => code.replace('#', `process.env.V${index}_${at}`));
    const lines = [opening.replace('IMPORT', imported), ...reads].filter(Boolean);
    // Without semicolons, an author puts one before a bracket, unless nothing stands above it.
    const needsOne = (line, at) => !semicolon && at > (opening.startsWith('/') ? 1 : 0) && /^[([`+/]/.test(line);
    return lines
      .map((line, at) => (needsOne(line, at) ? line.replace(/^(\/\/.*\n)?/, '$1;') : line) + semicolon)
      .join(lineEnd);
  });
  const root = oldApp({
    'package.json': { type },
    ...Object.fromEntries(sources.map((source, index) => [`file${index}.js`, source])),
    'show.js': 'globalThis.show = (value) => console.log(value);',
    'app.js': ['show', ...sources.map((_, index) => `file${index}`)]
      .map((name) => `${imported.replace('os', `./${name}.js`)};`)
      .join('\n'),
  });
  const report = migrateAlike(root, 'app.js', [{}, { V0_0: '2', V1_0: '3' }]);
  expect([report.left, report.unparsed, new Set(report.moved.map(({ file }) => file)).size]).toEqual([[], [], 150]);
});
