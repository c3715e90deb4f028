import { inspect } from 'node:util';
import { createEnvironment, Environment, InvalidVariablesError, readVariables, v } from 'objectified-environments';
import { thrownBy } from '../../support/errors';
import { folder } from '../../support/files';

const failure = (declarations, source, options = {}) =>
  thrownBy(() => readVariables(declarations, { source, ...options }));

test('one report lists every problem, with what to do', () => {
  const directory = folder({ '.env': '# settings\nWORKERS=many' });
  process.chdir(directory);
  const error = failure(
    {
      WORKERS: v.integer(),
      DATABASE_URL: v.url().describe('Ask the platform team.').example('postgres://localhost/app'),
      SKIP_TLS: v.forbidden('TLS is mandatory.'),
    },
    { SKIP_TLS: '1', DATABSE_URL: 'x' },
    { directory },
  );
  expect(error).toBeInstanceOf(InvalidVariablesError);
  expect(error.message).toBe(`The environment has 3 variables to fix.

Missing
  DATABASE_URL: expected a URL.
    DATABSE_URL is set in the source option. Is it misspelt?
    Ask the platform team.
    Example: postgres://localhost/app

Invalid
  WORKERS: expected an integer, got "many" from .env:2.

Forbidden
  SKIP_TLS: must not be set. Remove it from the source option.
    TLS is mandatory.

Files read: .env.
`);
  expect(error.issues).toEqual(
    [
      ['WORKERS', 'invalid'],
      ['DATABASE_URL', 'missing'],
      ['SKIP_TLS', 'forbidden'],
    ].map(([name, kind]) => ({ name, kind, message: expect.stringContaining(name) })),
  );
});

test.each([
  [v.string(), { db_url: 'x' }, /db_url is set/],
  [v.string(), { DB_URL: ' ' }, /blank in the source option/],
  [v.string(), { DB_URL_FILE: '/x' }, /only a secret\(\) is read from a file/],
  [v.integer(), { DB_URL: '"42"' }, /Docker/],
  [v.number(), { DB_URL: '0,5' }, /decimal point, not a comma/],
  [v.date(), { DB_URL: '03/04/2019' }, /ambiguous/],
  [v.port(), { DB_URL: 'tcp://192.0.2.1:6379' }, /Kubernetes/],
  [v.array(v.integer()), { DB_URL: '1,x' }, /Item 2/],
])('hint %#', (DB_URL, source, hint) => {
  expect(failure({ DB_URL }, source).message).toMatch(hint);
});

test('modifiers leave the declaration they start from alone', () => {
  const base = v.integer();
  base.default(1);
  expect(failure({ A: base, B: base.optional() }, {}).issues).toMatchObject([{ name: 'A' }]);
});

test('checks and transforms run in order, and not on an unset variable', () => {
  const A = v
    .integer()
    .check((n) => n > 0, 'It must be positive.')
    .transform((n) => -n)
    .check((n) => n > -10, 'Too large.')
    .optional();
  expect(readVariables({ A }, { source: { A: '3' } }).A).toBe(-3);
  expect(readVariables({ A }, { source: {} }).A).toBeUndefined();
  expect(failure({ A }, { A: '0' }).message).toContain('It must be positive.');
  expect(failure({ A }, { A: '10' }).message).toContain('Too large.');
  expect(failure({ A: v.string().check(async () => false, 'never') }, { A: 'x' }).message).toContain('cannot be async');
});

test('a default goes through the transforms that follow it', () => {
  const double = (n) => n * 2;
  const declarations = {
    A: v.integer().default(2).transform(double),
    B: v.integer().transform(double).default(2),
    C: v.duration().default('2s'),
  };
  expect(readVariables(declarations, { source: {} })).toEqual({ A: 4, B: 2, C: 2000 });
});

test.each([
  v.port().default(70000),
  v.integer().default(1.5),
  v.url().default('nope'),
  v.oneOf('a').default('b'),
  v.array(v.port()).default([-1]),
  v.integer().default(0).check(Boolean, 'not 0'),
  v.integer().check(Boolean, 'not 0').default(0),
])('a default that fails its own checks is an error %#', (A) =>
  expect(failure({ A }, {}).issues).toMatchObject([
    { kind: 'invalid', message: expect.stringContaining('its default is not valid') },
  ]),
);

test('requiredWhen sees the other parsed values, wherever they are declared', () => {
  const declarations = { CERT: v.path().requiredWhen((values) => values.TLS), TLS: v.boolean().default(false) };
  expect(readVariables(declarations, { source: { TLS: 'off' } }).CERT).toBeUndefined();
  expect(failure(declarations, { TLS: 'on' }).issues).toMatchObject([{ name: 'CERT', kind: 'missing' }]);
  expect(failure({ A: v.string().requiredWhen((values) => values.NOPE.length) }, {}).message).toContain(
    'requiredWhen() test threw',
  );
});

test('a deprecated variable is optional, and warns once when set', () => {
  const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  for (const source of [{}, { OLD: 'x' }, { OLD: 'y' }])
    readVariables({ OLD: v.string().deprecated('Use NEW.') }, { source });
  expect(warn.mock.calls).toEqual([['OLD is deprecated. Use NEW.', 'DeprecationWarning']]);
});

describe('groups', () => {
  const declarations = { QUEUE: v.string().group('worker', 'cron'), PORT: v.port().group('web') };

  test('only active groups are checked, and the others throw when read', () => {
    const vars = readVariables(declarations, { source: { QUEUE: 'q', PORT: '1', OBJENV_GROUPS: ' cron, ' } });
    expect({ ...vars }).toEqual({ QUEUE: 'q' });
    expect(() => vars.PORT).toThrow(/PORT is in the group web, which is not active/);
    expect(failure(declarations, { OBJENV_GROUPS: 'web' }, { groups: ['worker'] }).issues).toMatchObject([
      { name: 'QUEUE' },
    ]);
  });

  test('an unknown group is an error', () => {
    expect(failure(declarations, { OBJENV_GROUPS: 'wroker' }).message).toMatch(
      /Unknown group "wroker" in OBJENV_GROUPS.*Did you mean worker\?/,
    );
  });

  test("the process's groups do not trouble a contract that has none", () => {
    expect(readVariables({ A: v.port().default(1) }, { source: { OBJENV_GROUPS: 'web' } }).A).toBe(1);
    expect(failure({}, {}, { groups: ['web'] }).message).toContain('Unknown group');
  });

  test('a group that another class declares is known', () => {
    const environments = {
      Development: class extends Environment {},
      Production: Environment.withVariables(declarations),
    };
    expect(createEnvironment({ environments }, { source: {}, groups: ['web'] })).toBeInstanceOf(
      environments.Development,
    );
  });
});

describe('going on with bad variables', () => {
  const declarations = { PORT: v.port().default(3000), DEBUG: v.boolean(), DB: v.url(), N: v.integer() };
  const source = { DEBUG: 'yes', N: 'x' };
  const onInvalid = jest.fn();

  test.each([
    [{ source, validate: 'lazy' }],
    [{ source: { ...source, OBJENV_VALIDATE: 'lazy' } }],
    [{ source, onInvalid }],
  ])('only a bad variable throws, when read %#', (options) => {
    const vars = readVariables(declarations, options);
    expect([vars.PORT, vars.DEBUG]).toEqual([3000, true]);
    expect(thrownBy(() => vars.DB).issues).toMatchObject([{ name: 'DB', kind: 'missing' }]);
    expect(() => vars.N).toThrow(InvalidVariablesError);
    expect(inspect(vars)).toBe("{ PORT: 3000, DEBUG: true, DB: '[missing]', N: '[invalid]' }");
  });

  test('onInvalid receives the whole report', () => {
    const errors = [];
    readVariables(declarations, { source, onInvalid: (error) => errors.push(error) });
    expect(errors.map(({ issues }) => issues.length)).toEqual([2]);
  });
});

test('vars is frozen, and an undeclared name throws', async () => {
  const vars = await readVariables({ PORT: v.port() }, { source: { PORT: 1, OTHER: 'x' } });
  expect(Object.isFrozen(vars)).toBe(true);
  expect(vars.PORT).toBe(1);
  expect(() => vars.PROT).toThrow(/PROT is not declared.*Did you mean PORT\?/);
});

test("names from Object's prototype are ordinary names", () => {
  const declarations = {
    ['__proto__']: v.string(),
    constructor: v.string().optional(),
    toString: v.string().default('d'),
  };
  expect(Object.entries(readVariables(declarations, { source: JSON.parse('{"__proto__":"x"}') }))).toEqual([
    ['__proto__', 'x'],
    ['constructor', undefined],
    ['toString', 'd'],
  ]);
});

test.each([
  () => v.string({ default: 'x' }),
  () => v.url({ protocol: ['https'] }),
  () => v.url({ protocols: 'https' }),
  () => v.path({ exists: 'dir' }),
  () => v.record(v.integer()),
  () => v.oneOf(['a']),
])('wrong arguments to a type are refused %#', (declare) => expect(thrownBy(declare).code).toBe('OBJENV_USAGE'));

test('a type that was not called is named', () => {
  expect(() => Environment.withVariables({ PORT: v.port })).toThrow(/PORT is not a declaration/);
});
