import fc from 'fast-check';
import { bindEnvironment, createEnvironment, Environment, readVariables, v } from 'objectified-environments';
import { exposed, thrownBy } from '../../support/errors';
import { folder } from '../../support/files';
import { node, objenv, project, succeeded } from '../../support/project';
import { warningsDuring } from '../../support/warnings';

const read = (A, text) => readVariables({ A }, { source: { A: text } }).A;
const reportOf = (A, text) => thrownBy(() => read(A, text)).message;

test.each([
  [v.string().min(2).max(3), ['ab', '😀😀😀'], ['a', 'abcd'], 'text, at least 2 characters, at most 3 characters'],
  [v.array().min(1).max(2), ['a', 'a,b'], ['[]', 'a,b,c'], 'at least 1 item, at most 2 items'],
  [v.bytes().max('1kb'), ['1024'], ['1025'], 'at most 1kb'],
  [v.duration().min(1000), ['1s'], ['999ms'], 'at least 1000ms'],
  [v.port().min(1024).min(80), ['1024'], ['443'], 'at least 1024'],
  [v.string().transform(Number).max(5), ['00005'], ['6'], 'at most 5 once transformed'],
])('bounds %#', (declaration, good, bad, words) => {
  for (const text of good) expect(read(declaration, text)).toBeDefined();
  for (const text of bad) expect(reportOf(declaration, text)).toContain(words);
});

test('a bound holds for a default, and must itself make sense', () => {
  expect(reportOf(v.integer().default(0).min(1))).toContain('its default is not valid');
  for (const misuse of [() => v.string().min('3'), () => v.duration().max('soon'), () => v.number().min(NaN)])
    expect(misuse).toThrow(/takes a number/);
  expect(reportOf(v.boolean().min(1), 'true')).toContain('are for a number');
});

test.each([
  [false, 'https://a.example//', 'https://a.example'],
  [false, 'https://a.example/b/?c=/#/', 'https://a.example/b?c=/#/'],
  [true, 'https://a.example', 'https://a.example/'],
])('trailingSlash: %s gives %s as %s', (trailingSlash, text, value) =>
  expect(read(v.url({ trailingSlash }), text)).toBe(value),
);

describe('formerly', () => {
  const A = v.string().secret().formerly('B').formerly('C');
  const start = (source, files = {}, options = {}) =>
    warningsDuring(() => readVariables({ A }, { source, directory: folder(files), ...options }).A);

  test.each([
    [{ B: 'b' }, { '.env': 'A=a' }, 'b', /option: B is deprecated/],
    [{ B: 'b' }, { '.env': 'A=${UNSET}' }, 'b', /option: B is deprecated/],
    [{ B: 'b', A: 'a' }, {}, 'a', undefined],
    [{}, { '.env': 'A=a', '.env.local': 'B=${A}b' }, 'ab', /\.env\.local:1: B is deprecated/],
    [{ A: ' ', C: 'c' }, { '.env': 'B=b' }, 'c', /C is deprecated/],
    [{ A: ' ' }, { '.env': 'C=c\nB=b' }, 'b', /\.env:2: B is deprecated\. Rename it to A/],
    [{ B: '' }, { '.env': 'C_FILE=c', c: 'from a file' }, 'from a file', /C is deprecated/],
    [{}, { '.env': 'B=b\nA=${B}' }, 'b', undefined],
  ])('%j over %j gives %s', (source, files, result, warning) => {
    expect(start(source, files)).toEqual({ result, warnings: warning ? [expect.stringMatching(warning)] : [] });
  });

  test('an alias in a file still beats a former name in the process', () => {
    expect(start({ B: 'b' }, { '.env.test': 'A_TEST=aliased' }, { name: 'test', keyAlias: true }).result).toBe(
      'aliased',
    );
  });

  test('a former name has an alias too', () => {
    expect(start({ B: 'b', B_TEST: 'aliased' }, {}, { name: 'test', keyAlias: true }).result).toBe('aliased');
  });
});

test('either of two requiredWhen() tests requires it', () => {
  const A = v
    .string()
    .requiredWhen(({ B }) => B)
    .requiredWhen(({ C }) => C);
  const start = (source) => () => readVariables({ A, B: v.string().optional(), C: v.string().optional() }, { source });
  expect(start({ B: 'b' })).toThrow(/Missing/);
  expect(start({ C: 'c' })).toThrow(/Missing/);
  expect(start({})().A).toBeUndefined();
});

test('given twice, a default or a wording is replaced, and checks and transforms add up', () => {
  expect(read(v.integer().default(1).default(2))).toBe(2);
  expect(reportOf(v.port().describe('old').describe('new').example('1').example('2'))).toMatch(
    /\.\n +new\n +Example: 2\n$/,
  );
  const both = v
    .integer()
    .check((n) => n > 1, 'small')
    .check((n) => n < 3, 'large');
  expect([reportOf(both, '1'), reportOf(both, '3')]).toEqual([
    expect.stringContaining('small'),
    expect.stringContaining('large'),
  ]);
  expect(
    read(
      v
        .integer()
        .transform((n) => n + 1)
        .transform((n) => n * 2),
      '1',
    ),
  ).toBe(4);
});

test('a redeclared secret stays one, unless it is public()', () => {
  const Parent = Environment.withVariables({ A: v.string().secret(), B: v.string().secret() });
  const Development = Parent.withVariables({ A: v.string().default('hunter2') }).withVariables({
    A: v.string().default('hunter3'),
    B: v.string().default('open').public(),
  });
  const { vars } = createEnvironment({ environments: { Development } }, { source: {} });
  expect(exposed(vars)).not.toContain('hunter');
  expect(exposed(vars)).toContain('open');
});

test('only the process itself, or a bound instance, exports', () => {
  const declarations = { EXPORTED: v.string().default('default').exported() };
  const registry = { environments: { Test: Environment.withVariables(declarations) } };
  const options = { name: 'test', source: { EXPORTED: 'own' } };
  createEnvironment(registry, options);
  readVariables(declarations, options);
  expect(process.env.EXPORTED).toBeUndefined();
  createEnvironment(registry, { name: 'test' });
  expect(process.env.EXPORTED).toBe('default');
  bindEnvironment(registry, options);
  expect(process.env.EXPORTED).toBe('own');
});

test('a default is the same in a plain start and under objenv run, for every type', () => {
  const of = (type, ...values) => fc.constantFrom(...values).map((value) => ({ type, value }));
  const scalar = fc.oneof(
    of('string()', "'a'", "' a,b '", "'[x'", '5'),
    of('stringOrFalse()', 'false', "'no'", "'a'"),
    of('boolean()', 'true', "'off'"),
    of('integer()', '-7', "'1_000'"),
    of('number()', '1e-7', "'2.50'"),
    of('port()', '80', "'80'"),
    of('bytes()', '1024', "'1kb'"),
    of('duration()', '1.5', "'1s'"),
    of('date()', 'new Date(86400001)', "'31 Jan 2030'"),
    of('time()', '{ hour: 1, minute: 2, second: 0 }', "'2:30pm'"),
    of('url({ trailingSlash: true })', "'https://a.example'"),
    of('host()', "' db '"),
    of('email()', "'a@b.example'"),
    of('mailbox()', "'A <a@b.example>'"),
    of('pem()', "'-----BEGIN A----- AAAA -----END A-----'"),
    of('uuid()', "'00000000-0000-0000-0000-000000000000'"),
    of('hex()', "'aB'"),
    of('path()', "'a b'"),
    of("oneOf('a', 'B')", "'b'"),
    of('query()', '{ a: 1 }', "'a=1&b=2'"),
    of('json()', "'a'", '{ a: [1, null] }', '{ at: new Date(0) }', '[undefined]'),
    of('union(v.string(), v.integer())', '5', "'5'"),
    of('union(v.duration(), v.boolean())', "'1s'", '1000', 'false'),
    of('integer().transform((n) => n + 1)', '1'),
  );
  const wrapped = (inner) =>
    fc.oneof(
      inner,
      inner.map(({ type, value }) => ({ type: `array(v.${type})`, value: `[${value}, ${value}]` })),
      inner.map(({ type, value }) => ({ type: `record({ values: v.${type} })`, value: `{ a: ${value} }` })),
    );
  const samples = [
    { type: 'array(v.duration())', value: "['1s']" },
    ...fc.sample(wrapped(wrapped(scalar)), { seed: 16, numRuns: 600 }),
  ];
  const lines = samples.map(({ type, value }, index) => `V${index}: v.${type}.default(${value}),`);
  const root = project({
    'src/environments/index.js': `const { bindEnvironment, Environment, v } = require('objectified-environments');
      const { vars } = bindEnvironment({ environments: { Development: Environment.withVariables({ ${lines.join('\n')} }) } });
      for (const name in vars) if (/^V/.test(name)) console.log(name, require('util').inspect(vars[name], { depth: 9, breakLength: Infinity }));`,
  });
  const plain = succeeded(node(root, ['src/environments']));
  expect(plain).toMatch(/^V0 \[ 1000 \]\n[^]*\nV600 /);
  expect(succeeded(objenv(root, ['run', '--', process.execPath, 'src/environments']))).toBe(plain);
});
