import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { app, appEnvironment, CLI, exec, indexWith, objenv, subclass, succeeded } from '../support/project';

const json = (root, command, env = {}) => JSON.parse(succeeded(objenv(root, `${command} --json`, { env })));
const names = (rows) => rows.map(({ name }) => name);

describe('diff', () => {
  const root = app({
    'AppEnvironment.ts': appEnvironment(
      'SAME: v.port().default(1), NEEDED: v.string(), LEVEL: v.integer().default(1)',
      `
      same() { return 1; }
      restated() { return { a: 1 }; }
      connect() { return require('node:fs').writeFileSync('called', ''); }
      derived() { return this.timeout() * 2; }
      timeout() { return 5; }
      limit() { return 0; }
      uploadBucket(): string { return this.mustImplement(); }
      field = 'a|b';`,
    ),
    'Staging.ts': `${subclass('Staging', 'ProductionEnvironment', 'limit() { return LIMIT; }')}\nconst LIMIT = 1;`,
    'Production.ts': `${subclass(
      'Production',
      'ProductionEnvironment',
      `
      restated() { return { a: 1 }; }
      timeout(): number {
        // Slow links.
        return 30 * (2 as number);
      }
      limit() { return LIMIT; }
      field = 'c';`,
      { variables: "SAME: v.port().default(1).describe('Reworded.'), LEVEL: v.integer().default(2), ONLY: v.url()" },
    )}\nconst LIMIT = 2;`,
  });

  test('lists only what differs, from the source, and calls nothing', () => {
    const { settings, variables } = json(root, 'diff staging production');
    expect([names(settings), names(variables)]).toEqual([
      ['timeout', 'limit', 'field'],
      ['LEVEL', 'ONLY'],
    ]);
    expect(settings[0].sides).toEqual([
      { class: 'AppEnvironment', source: '5' },
      { class: 'Production', source: '30 * (2 as number)' },
    ]);
    expect(variables[1].sides).toEqual([null, { class: 'Production', source: 'a URL; required' }]);
    for (const command of ['show', 'check', 'check --all', 'about', 'setup'])
      objenv(root, command, { env: { NEEDED: 'x' } });
    expect(existsSync(join(root, 'called'))).toBe(false);
  });

  test.each(['staging production', 'test staging production', 'development test staging production'])(
    '%s fits in 80 columns',
    (environments) => {
      const output = succeeded(objenv(root, `diff ${environments}`));
      expect(output).toMatch(/timeout\(\)[^]*\(AppEnvironment\)/);
      expect(output.split('\n').filter((line) => line.length > 80)).toEqual([]);
    },
  );

  test('as Markdown', () => {
    expect(succeeded(objenv(root, 'diff staging production --format markdown'))).toContain(
      "| `field` | `'a\\|b'`<br>(AppEnvironment) | `'c'`<br>(Production) |\n",
    );
  });

  test('--values finds derived differences', () => {
    expect(json(root, 'diff staging production --values').settings).toContainEqual(
      expect.objectContaining({
        name: 'derived',
        sides: [expect.objectContaining({ value: '10' }), expect.objectContaining({ value: '120' })],
      }),
    );
    expect(existsSync(join(root, 'called'))).toBe(true);
  });

  test('says when there is nothing to show, or nothing to compare', () => {
    expect(succeeded(objenv(root, 'diff test test'))).toBe('No differences between Test and Test.\n');
    expect(succeeded(objenv(app(), 'diff staging production'))).toMatch(/--values.*\nuploadBucket\(\)/);
    expect([objenv(root, 'diff test').status, objenv(root, 'diff test nope').status]).toEqual([2, 2]);
  });
});

test("an item's check is a difference, and a default's password is not shown", () => {
  const declarations = (limit) =>
    `A: v.array(v.integer().check((n) => n < ${limit}, 'Too large.')), B: v.json().default({ limit: ${limit}, password: 'hunter2' })`;
  const root = app(
    Object.fromEntries(
      [
        ['Staging', 5],
        ['Production', 500],
      ].map(([name, limit]) => [
        `${name}.ts`,
        subclass(name, 'ProductionEnvironment', '', { variables: declarations(limit) }),
      ]),
    ),
  );
  const compared = json(root, 'diff staging production');
  expect(names(compared.variables)).toEqual(['A', 'B']);
  expect(JSON.stringify([compared, json(root, 'show -e staging')])).not.toContain('hunter2');
});

test('--values survives settings that misbehave, and masks what derives from a secret', () => {
  const root = app({
    'AppEnvironment.ts': appEnvironment(
      'LOGIN: v.string().secret(), DB: v.url(), ABSENT: v.string()',
      `
      #cached = btoa(this.vars.LOGIN);
      constructor() { super(); const login = this.vars.LOGIN; this.tail = login.slice(1); }
      raw() { return btoa(process.env.OTHER_TOKEN); }
      header() { return 'Bearer ' + this.vars.LOGIN; }
      encoded() { return { auth: this.#cached }; }
      reversed() { const { LOGIN } = this.vars; return [...LOGIN].reverse().join(''); }
      database() { return this.vars.DB; }
      databaseLogin() { return new URL(this.database()).password.toUpperCase(); }
      parsed() { return JSON.parse(this.vars.LOGIN); }
      apiKey() { return 'inline-swordfish'; }
      options() { return { host: 'h', password: 'inline-swordfish' }; }
      absent() { return this.vars.ABSENT; }
      loops() { while (Date.now()); return 1; }
      waits() { return new Promise(() => {}); }
      async later() { await new Promise((resolve) => setTimeout(resolve, 5)); return 7n; }
      exits() { console.log(this.vars.LOGIN); return process.exit(9); }
      strays() { Promise.reject(new Error('stray')); return 1; }
      needs(argument: string) { throw new Error('called'); }
      private hidden() { throw new Error('called'); }`,
    ),
  });
  const env = { LOGIN: 'hunter2hunter2', DB: 'postgres://u:swordfish@h/d' };
  const values = Object.fromEntries(
    json(root, 'show --values --timeout 500', env).settings.map(({ name, value }) => [name, value]),
  );
  expect(values).toMatchObject({
    header: '[secret]',
    encoded: '{ auth: [secret] }',
    reversed: '[secret]',
    tail: '[secret]',
    raw: '[secret]',
    database: "'postgres://u:[secret]@h/d'",
    options: "{ host: 'h', password: [secret] }",
    absent: 'throws: ABSENT is missing',
    loops: 'hangs: no answer in 500 ms',
    waits: 'hangs: no answer in 500 ms',
    later: '7n',
    exits: expect.stringContaining('throws'),
    strays: '1',
    needs: undefined,
  });
  for (const command of [
    'show',
    'show --json',
    'show --values --timeout 100',
    'diff development production --values --timeout 100 --json',
  ]) {
    expect(objenv(root, command, { env })).toMatchObject({
      status: 0,
      output: expect.not.stringMatching(/hunter2|swordfish|aHVudGVy/i),
    });
  }
});

describe('show', () => {
  test('gives each value its source and what that shadows', () => {
    const root = app(
      {
        'AppEnvironment.ts': appEnvironment(
          'A: v.integer(), B: v.string(), C: v.string().secret(), D: v.string(), E: v.port().default(1), F: v.string()',
        ),
        'index.ts': indexWith("{ keyAlias: true, secretsDirectory: 'mounted' }"),
      },
      {
        '.env': 'A=3\nB=plain\nE=2\nC_FILE=c',
        '.env.local': '\nA=2\nB_DEVELOPMENT=alias\nE=',
        c: 'hunter2',
        'mounted/D': 'hunter2',
      },
    );
    expect(json(join(root, 'src'), 'show', { A: '1' }).variables).toMatchObject([
      { value: 1, source: 'the process', shadows: ['.env.local:2', '.env:1'] },
      { value: 'alias', source: 'alias B_DEVELOPMENT in .env.local:3', shadows: ['.env:2'] },
      { value: '[secret]', source: 'secret file C_FILE in .env:4' },
      { value: '[secret]', source: `secret file ${root}/mounted/D` },
      { value: 1, source: 'default, blank in .env.local:4', shadows: ['.env:3'] },
      { status: 'missing', source: null },
    ]);
  });

  test('control characters are escaped, and a long output survives a slow pipe or a closed one', () => {
    const root = app(
      { 'AppEnvironment.ts': appEnvironment('A: v.string(), B: v.string()') },
      { '.env': `B=${'x'.repeat(500_000)}` },
    );
    const env = { A: '\x1b[2J\x9b\r\u202e' };
    const piped = (command) => exec(root, 'sh', ['-c', `"$0" "$1" ${command}`, process.execPath, CLI], { env });
    expect(succeeded(objenv(root, 'show', { env }))).toMatch(/^[ -~\n]*$/);
    expect(JSON.parse(piped('show --json | (sleep 1; cat)').stdout).variables.map(({ value }) => value)).toEqual([
      env.A,
      'x'.repeat(500_000),
    ]);
    expect(piped('show --json | head -c 1')).toMatchObject({ stdout: '{', stderr: '' });
  });
});

test('--values masks the fields that derive from a secret, and leaves the rest', () => {
  const root = app({
    'AppEnvironment.ts': appEnvironment(
      'DB: v.url().secret(), MAX: v.integer().default(5)',
      `db() { return { url: this.vars.DB, max: 5, tls: { on: 'yes', pin: this.vars.DB.length } }; }
      locals() { const { DB, MAX } = this.vars; const tail = DB.slice(4); return { tail, max: MAX }; }
      mutated() { const result = { max: 5 }; result.max = this.vars.DB.length; return result; }
      spread() { return { first: 1, ...JSON.parse(JSON.stringify({ first: this.vars.DB.length })), last: 2 }; }`,
    ),
    'Production.ts': subclass('Production', 'ProductionEnvironment', 'db() { return { ...super.db(), max: 50 }; }'),
  });
  const { settings } = json(root, 'show -e production --values', { DB: 'x://Zq8vN2mR7tLp' });
  expect(Object.fromEntries(settings.map(({ name, value }) => [name, value]))).toMatchObject({
    db: "{ url: [secret], max: 50, tls: { on: 'yes', pin: [secret] } }",
    locals: '{ tail: [secret], max: 5 }',
    mutated: '{ max: [secret] }',
    spread: '{ first: [secret], last: 2 }',
  });
});

describe('show NAME', () => {
  const root = app(
    {
      'AppEnvironment.ts': appEnvironment(
        'POOL_SIZE: v.integer().default(5), LOGIN: v.string().secret()',
        `poolSize() { return this.vars.POOL_SIZE; }
  total() { return this.poolSize() * 2; }
  connect() { return require('node:fs').writeFileSync('called', ''); }`,
      ),
      'Production.ts': `import { ProductionEnvironment } from './ProductionEnvironment';
export class Production extends ProductionEnvironment.withDefaults({ POOL_SIZE: 50 }).withRules({ Small: (vars) => vars.POOL_SIZE < 99 }) {}`,
      'hosts/Web1Production.ts': subclass('Web1Production', 'Production', 'poolSize() { return 16; }', { path: '../' }),
    },
    { '.env.production': 'POOL_SIZE=9\nLOGIN=Zq8vN2mR7tLp' },
  );
  succeeded(objenv(root, 'sync'));
  const shown = (words) =>
    succeeded(objenv(root, `show -e production ${words}`, { env: { POOL_SIZE: '7', LOGIN: '4WxKb3Yc9Hd6' } }));

  test("shows that a host's class hides an operator's variable, and calls only that setting", () => {
    expect(shown('--host web1 poolSize --values')).toContain(`poolSize(): 16
  Web1Production  src/environments/hosts/Web1Production.ts:4  wins
    16
  AppEnvironment  src/environments/AppEnvironment.ts:3  overridden
    this.vars.POOL_SIZE
    reads POOL_SIZE = 7 (the process), which has no effect on this setting here
`);
    expect(existsSync(join(root, 'called'))).toBe(false);
  });

  test('gives the sources, declarations and readers of a variable', () => {
    expect(shown('POOL_SIZE')).toContain(`POOL_SIZE: 7 (the process)
  Sources, strongest first
    the process  "7"  wins
    .env.production:1  "9"
  Declared in
    Production  src/environments/Production.ts:2
      default 50
    AppEnvironment  src/environments/AppEnvironment.ts:2
      an integer; default 5
  Read by poolSize(), total(), the rule "Small".
`);
    expect(JSON.parse(shown('LOGIN --json')).variables).toMatchObject([
      { sources: [{ text: '[secret]' }, { text: '[secret]' }] },
    ]);
  });

  test('gives the nearest name', () => {
    expect(objenv(root, 'show poolSiez')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Did you mean poolSize?'),
    });
  });
});

test('--values calls no action of a mixin or a compiled part, and gives their files', () => {
  const root = app(
    {
      'mixins/purging.ts':
        "import { rm } from 'node:fs/promises';\nexport const purging = (Base: any) => class extends Base {\n  purge(): Promise<void> { return rm('kept'); }\n};",
      'Development.ts': `import { Part } from 'part';\nimport { purging } from './mixins/purging';\nimport { LocalEnvironment } from './LocalEnvironment';
export class Development extends purging(LocalEnvironment.including(Part)) {}`,
    },
    {
      kept: '',
      'node_modules/part/index.js':
        "exports.Part = class Part extends require('objectified-environments').Environment {\n  flush() { return require('fs').promises.rm('kept'); }\n  size() { return Math.abs(-2); }\n};",
      'node_modules/part/index.d.ts': 'export declare class Part { flush(): Promise<void>; size(): number; }',
    },
  );
  expect(json(root, 'show --values').settings).toContainEqual(expect.objectContaining({ name: 'size', value: '2' }));
  expect(existsSync(join(root, 'kept'))).toBe(true);
  expect(objenv(root, 'show purge flush').stdout).toMatch(/node_modules\/part\/index.js:2[^]*mixins\/purging.ts:3/);
});
