import { join } from 'node:path';
import { readVariables, v } from 'objectified-environments';
import { exposed, thrownBy } from '../../support/errors';
import { folder } from '../../support/files';

const A = v.string();
const readIn = (files, declarations, options = {}) =>
  readVariables(declarations, { source: {}, directory: folder(files), ...options });

describe('the order of sources', () => {
  const order = ['process', 'secrets/A', '.env.dev.local', '.env.local', '.env.dev', '.env'];

  test.each(order)('%s beats all below it', (strongest) => {
    const present = order.slice(order.indexOf(strongest));
    const directory = folder(
      Object.fromEntries(present.map((name) => [name, name.startsWith('.') ? `A=${name}` : `${name}\n`])),
    );
    const source = strongest === 'process' ? { A: 'process' } : {};
    expect(
      readVariables({ A }, { name: 'dev', source, directory, secretsDirectory: join(directory, 'secrets') }).A,
    ).toBe(strongest);
  });

  test('.env.local is skipped in test', () => {
    expect(
      readIn(
        { '.env.local': 'not even read', '.env': 'APP_ENV=test\nA=base', '.env.test.local': 'B=local' },
        { A, B: A },
        { name: 'test' },
      ),
    ).toEqual({ A: 'base', B: 'local' });
  });

  test('a blank value decides, and counts as unset', () => {
    const declarations = { A: A.default('default'), B: A.allowEmpty() };
    expect(readIn({ '.env': 'A=weaker\nB=weaker', '.env.local': 'B=' }, declarations, { source: { A: '' } })).toEqual({
      A: 'default',
      B: '',
    });
  });

  test('listed files run strongest first, in place of the cascade', () => {
    expect(
      readIn(
        { one: 'A=1', two: 'A=2\nB=2', '.env': 'C=3' },
        { A, B: A, C: A.optional() },
        { envFiles: ['one', 'two'] },
      ),
    ).toEqual({ A: '1', B: '2' });
  });
});

describe('references', () => {
  test('see the strongest source, and the process is never expanded', () => {
    const files = { '.env': 'HOST=weak\nA=${USER}@${HOST}', '.env.local': 'HOST=strong' };
    expect(readIn(files, { A }, { source: { USER: '${HOST}' } }).A).toBe('${HOST}@strong');
  });

  test('to their own name mean the next weaker source', () => {
    expect(readIn({ '.env': 'A=base', '.env.local': 'A=${A}+local' }, { A }).A).toBe('base+local');
  });

  test('are followed only in values that are asked for', () => {
    const files = { '.env': 'A=${NOPE}\nB=${NOPE}' };
    expect(readIn(files, { A }, { source: { A: 'x' } }).A).toBe('x');
    expect(thrownBy(() => readIn(files, { B: A.default('d') })).issues).toEqual([
      { name: 'B', kind: 'invalid', message: expect.stringMatching(/^B: expected text\.\n.*line 2: B refers to NOPE/) },
    ]);
  });

  test("reach a secret's file", () => {
    expect(readIn({ '.env': 'PW_FILE=pw\nA=<${PW}>', pw: 'x\n' }, { A, PW: A.secret() }).A).toBe('<x>');
  });
});

describe('keyAlias', () => {
  test.each([
    [true, 'test', { A: 'plain', A_TEST: 'alias' }, 'alias'],
    [true, 'pre-prod', { A: 'plain', A_PRE_PROD: 'alias' }, 'alias'],
    ['ci', 'test', { A: 'plain', A_TEST: 'no', A_CI: 'alias' }, 'alias'],
    [true, 'test', { A: 'plain', A_TEST: '' }, 'plain'],
    [false, 'test', { A: 'plain', A_TEST: 'alias' }, 'plain'],
  ])('%j in %s with %j', (keyAlias, name, source, expected) => {
    expect(readVariables({ A }, { keyAlias, name, source }).A).toBe(expected);
  });

  test('an alias in a file beats the plain name in the process, in references too', () => {
    expect(
      readIn(
        { '.env.test': 'A_TEST=${A}/1\nB=<${A}>' },
        { A, B: A },
        { keyAlias: true, name: 'test', source: { A: 'redis' } },
      ),
    ).toEqual({ A: 'redis/1', B: '<redis/1>' });
  });
});

describe('NAME_FILE', () => {
  const secret = A.secret();

  test.each([
    ['x\n', 'x'],
    ['x\r\n', 'x'],
    [' x\n\n', ' x\n'],
    ['\uFEFF${x}', '${x}'],
  ])('%j gives %j', (content, expected) => {
    expect(readVariables({ A: secret }, { source: { A_FILE: join(folder({ a: content }), 'a') } }).A).toBe(expected);
  });

  test('the stronger source decides between the two', () => {
    const a = join(folder({ a: 'file' }), 'a');
    expect(readIn({ '.env': 'A=weak' }, { A: secret }, { source: { A_FILE: a } }).A).toBe('file');
    expect(readIn({ '.env': 'A_FILE=absent' }, { A: secret }, { source: { A: 'strong' } }).A).toBe('strong');
  });

  test('both in one source is an error, unless they agree', () => {
    const A_FILE = join(folder({ a: 'file' }), 'a');
    for (const source of [
      { A: 'other', A_FILE },
      { A: 'other', A_FILE: '/absent' },
    ])
      expect(() => readVariables({ A: secret }, { source })).toThrow(/A_FILE and A are both set/);
    expect(() => readIn({ '.env': `A=other\nA_FILE=${A_FILE}` }, { A: secret })).toThrow(
      /line 2: A_FILE and A are both set/,
    );
    expect(readVariables({ A: secret }, { source: { A: 'file', A_FILE } }).A).toBe('file');
  });

  test('an unreadable file is reported without the text that should have been its path', () => {
    const error = thrownBy(() => readVariables({ A: secret.optional() }, { source: { A_FILE: 'hunter2' } }));
    expect(error.message).toMatch(/A_FILE.*cannot be read \(ENOENT\)/);
    expect(exposed(error)).not.toContain('hunter2');
  });
});

test('secretsDirectory takes lower-case names, masks what it gives, and may be absent', () => {
  const secretsDirectory = folder({ db_login: 'hunter2\n', 'A/': '' });
  const vars = readVariables({ DB_LOGIN: A, A: A.optional() }, { source: {}, secretsDirectory });
  expect(vars).toEqual({ DB_LOGIN: 'hunter2' });
  expect(exposed(vars)).not.toContain('hunter2');
  expect(
    readVariables({ A: A.default('d') }, { source: {}, secretsDirectory: join(secretsDirectory, 'absent') }).A,
  ).toBe('d');
});

describe('exported()', () => {
  test('writes the text of that variable alone', () => {
    const directory = folder({ '.env.test': 'OUT_FLAG=Yes\nOUT_KEPT=x' });
    readVariables(
      {
        OUT_FLAG: v.boolean().exported(),
        OUT_KEPT: A,
        OUT_WAIT: v.duration().default(5).exported(),
        OUT_NONE: A.optional().exported(),
      },
      { directory },
    );
    expect(Object.entries(process.env).filter(([name]) => name.startsWith('OUT_'))).toEqual([
      ['OUT_FLAG', 'Yes'],
      ['OUT_WAIT', '5ms'],
    ]);
  });

  test('writes nothing when start-up fails', () => {
    expect(() => readIn({ '.env': 'OUT_FAILED=x' }, { OUT_FAILED: A.exported(), A })).toThrow(/Missing/);
    expect(process.env.OUT_FAILED).toBeUndefined();
  });

  test("one environment's export does not outrank the next one's file", () => {
    const directory = folder({ '.env.one': 'OUT_DB=1', '.env.two': 'OUT_DB=2' });
    expect(
      ['one', 'two', 'one'].map(
        (name) => readVariables({ OUT_DB: A.exported() }, { name, directory }).OUT_DB + process.env.OUT_DB,
      ),
    ).toEqual(['11', '22', '11']);
  });
});
