import { execFileSync } from 'node:child_process';
import dotenv from 'dotenv';
import fc from 'fast-check';
import { EnvFileError, parseEnvFile } from 'objectified-environments';
import { assignment } from '../../../src/cli/codegen/env-text';
import envFiles from '../../cases/env-files.json';
import toolWritten from '../../cases/tool-written-files.json';
import { exposed, thrownBy } from '../../support/errors';

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, 'utf16le');
const SAVED_AS = {
  text: (text) => text,
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'text with a mark': (text) => `\uFEFF${text}`,
  'UTF-8 with a mark': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16LE': utf16,
  'UTF-16BE': (text) => utf16(text).swap16(),
};

const more = [
  {
    why: 'a path that ends in a backslash',
    text: 'A="C:\\temp\\"\nB="\\\\server\\new"\nC="C:\\\\new"',
    values: { A: 'C:\\temp\\', B: '\\\\server\\new', C: 'C:\\new' },
  },
  { why: 'a reference inside a path', text: 'U=me\nA="C:\\${U}\\new"', values: { U: 'me', A: 'C:\\me\\new' } },
  { why: 'JSON in double quotes', text: 'A="{"c":"#fff"}"\nB="x"#note', values: { A: '{"c":"#fff"}', B: 'x' } },
  { why: 'a value that builds on its earlier self', text: 'A=1\nA=${A}2', values: { A: '12' } },
  { why: 'braces in a fallback', text: 'A=${X:-{"a":{}}}!', values: { A: '{"a":{}}!' } },
  {
    why: 'an unused fallback may refer to nothing',
    text: 'A=1\nB=${A:-${NOPE}}\nE=\nF=${E:-f}',
    values: { A: '1', B: '1', E: '', F: 'f' },
  },
  { why: 'a variable called export', text: 'export=1', values: { export: '1' } },
  {
    why: 'no-break spaces and a mark from joined files',
    text: 'A\u00a0=\u00a01\n\uFEFFB=2',
    values: { A: '1', B: '2' },
  },
  { why: 'text after a closing quote', text: 'A=1\nB="x" y\nC="z"', errorLine: 2 },
  { why: 'curly quotes', text: 'A=“x”', errorLine: 1 },
  { why: 'forms of reference that only a shell has', text: 'A=1\nB=${A:=assigned}', errorLine: 2 },
  { why: 'required and empty', text: 'A=\nB=${A?}\nC=${A:?}', errorLine: 3 },
  { why: 'a misspelt name with a dash', text: 'my-key=1\nA=${my-kye}', errorLine: 2 },
  {
    why: "Compose's forms, nested and with any text",
    text: 'E=\nX=1\nA=${N-http://a:1/b-c}\nB=${E+set}\nC=${E:+no}\nD=${N-${X:+a${X}}}\nF=${X?${NOPE}}\nG=${N-}\nH=${N-a+b}',
    values: { E: '', X: '1', A: 'http://a:1/b-c', B: 'set', C: '', D: 'a1', F: '1', G: '', H: 'a+b' },
  },
  {
    why: "a shell's other ways to write an apostrophe",
    text: `A='it'"'"'s' # note\nB='end'\\'\nC=\\''start'\nD='two'\\''\nlines'\nE=''\\'''`,
    values: { A: "it's", B: "end'", C: "'start", D: "two'\nlines", E: "'" },
  },
  {
    why: "a shell's $'…'",
    text: "A=$'one\\ntwo \\'3\\' \\303\\251 \\u00e9 \\\\n ${B}'",
    values: { A: "one\ntwo '3' é é \\n ${B}" },
  },
  {
    why: "other shells' lists of exports",
    text: 'export OLDPWD\ntypeset -x A=1\ndeclare -rx B="\\`a\\` \\$b \\\\n"\nC=/tmp/x; export C;\nexport D=4;\nE=a=1;b=2;',
    values: { A: '1', B: '`a` $b \\n', C: '/tmp/x', D: '4', E: 'a=1;b=2;' },
  },
  { why: 'two assignments on a line', text: 'export A="1" B="2"', errorLine: 1 },
  {
    why: "the escapes in Vercel's JSON are the JSON's own",
    text: 'A="{\\n  "k": "a\\nb \\"c\\" \\\\d #e"\\n}" # note\nH=h\nB="["${H}"]"',
    values: { A: '{\n  "k": "a\\nb \\"c\\" \\\\d #e"\n}', H: 'h', B: '["h"]' },
  },
  { why: 'a # after a pair of inner quotes', text: 'A="say "hi" #1"', values: { A: 'say "hi" #1' } },
  { why: 'invisible characters around the syntax', text: 'A\u200b=\u200b"x"\u200b', values: { A: 'x' } },
  { why: 'a reference that never closes', text: 'A=${B:-x', errorLine: 1 },
  { why: 'a reference to an inherited name', text: 'A=${constructor}', errorLine: 1 },
  { why: 'lines count through a long value', text: 'A="1\n2"\n???', errorLine: 3 },
];

describe.each(Object.entries(SAVED_AS))('as %s', (_, save) => {
  const cases = [...envFiles.cases, ...toolWritten.cases, ...more];

  test.each(cases.filter(({ values }) => values))('$why', ({ text, values }) => {
    expect(parseEnvFile(save(text))).toEqual(values);
  });

  test.each(cases.filter(({ errorLine }) => errorLine))('$why', ({ text, errorLine }) => {
    const error = thrownBy(() => parseEnvFile(save(text)));
    expect(error).toBeInstanceOf(EnvFileError);
    expect(error).toMatchObject({ line: errorLine, message: expect.stringContaining(`line ${errorLine}:`) });
  });
});

test.each(['hunter2', 'A="hunter2', 'A=pa${hunter2}', 'A=${hunter2', 'A="x"hunter2'])(
  'the error for %s quotes no value',
  (text) => {
    expect(exposed(thrownBy(() => parseEnvFile(text)))).not.toContain('hunter2');
  },
);

test.each([
  [Buffer.from('A=1\r\nB=café', 'latin1'), /line 2: .*UTF-8.*Windows-1252/],
  [Buffer.from('A=1', 'utf16le'), /line 1: .*UTF-16 with no byte-order mark/],
  [utf16('A=1\nB=2').subarray(0, -1), /line 2: .*UTF-16LE/],
])('bytes in another encoding %#', (bytes, message) => {
  expect(() => parseEnvFile(bytes)).toThrow(message);
});

test('__proto__ is a name like any other', () => {
  expect(Object.entries(parseEnvFile('__proto__=x\nA=${__proto__}'))).toEqual([
    ['__proto__', 'x'],
    ['A', 'x'],
  ]);
});

describe('limits', () => {
  const chain = (depth) => [
    ...Array.from({ length: depth }, (_, index) => `V${index}=\${V${index + 1}}`),
    `V${depth}=end`,
  ];

  test('4 MiB a file', () => {
    expect(parseEnvFile('#'.repeat(4 << 20))).toEqual({});
    expect(() => parseEnvFile('#'.repeat((4 << 20) + 1))).toThrow(/4 MiB/);
  });

  test('1 MiB a value, however it gets there', () => {
    const doubling = (times) =>
      ['V0=x', ...Array.from({ length: times }, (_, index) => `V${index + 1}=\${V${index}}\${V${index}}`)].join('\n');
    expect(parseEnvFile(doubling(20)).V20).toHaveLength(1 << 20);
    expect(() => parseEnvFile(doubling(30))).toThrow(/line 22: V21 is over the limit of 1 MiB/);
  });

  test.each([
    ['forwards', (lines) => lines],
    ['backwards', (lines) => lines.reverse()],
  ])('references 32 deep, written %s', (_, order) => {
    expect(parseEnvFile(order(chain(32)).join('\n')).V0).toBe('end');
    expect(() => parseEnvFile(order(chain(33)).join('\n'))).toThrow(/32 deep/);
  });

  test('nested fallbacks and self-references count too', () => {
    expect(() => parseEnvFile(`A=${'${B:-'.repeat(100_000)}`)).toThrow(/32 deep/);
    expect(() => parseEnvFile(`A=x\n${'A=${A:-y}\n'.repeat(100)}`)).toThrow(/32 deep/);
  });

  // Quadratic work on any of these would run for hours.
  test.each([' ', '" ', '\\', '"', "'x", '\n', '{', 'export ', 'A=1\n', '${A:-}', "'\\''", '; ', '\u200b'])(
    'a megabyte of %j is answered',
    (unit) => {
      const run = unit.repeat(1e6 / unit.length);
      for (const text of [
        `${run}!`,
        `A${run}!`,
        `export${run}!`,
        `B=x${run}!`,
        `B="${run}!`,
        `B='${run}!`,
        `B="{${run}"`,
        `export B=${run}!`,
      ])
        expect(outcomeOf(text)).toMatch(/^(?:parsed|refused)$/);
    },
  );
});

function outcomeOf(content) {
  try {
    return Object.values(parseEnvFile(content)).every((value) => typeof value === 'string') ? 'parsed' : 'not text';
  } catch (error) {
    return error instanceof EnvFileError && error.line > 0 ? 'refused' : String(error);
  }
}

describe('properties', () => {
  const syntax = fc.string({
    unit: fc.constantFrom(
      'A',
      'B',
      'A=',
      '\nB=',
      '\n',
      '\r',
      ' ',
      '#',
      '"',
      "'",
      '`',
      '\\',
      '$',
      '${',
      '${A}',
      '}',
      ':-',
      'n',
      'export ',
      'é',
    ),
    maxLength: 25,
  });
  const settings = { seed: 3, numRuns: 3000 };

  test('anything parses or throws EnvFileError', () => {
    fc.assert(
      fc.property(
        fc.oneof(
          syntax,
          syntax.map((text) => `A=${text}`),
          fc.string({ unit: 'binary' }),
          fc.uint8Array(),
        ),
        (content) => {
          expect(outcomeOf(content)).toMatch(/^(?:parsed|refused)$/);
        },
      ),
      settings,
    );
  });

  test('written values read back the same, beside other lines', () => {
    const value = fc.oneof(
      syntax,
      syntax.map((text) => `C:\\${text}`),
      fc.string({ unit: 'binary' }).filter((text) => !text.includes('\0')),
    );
    fc.assert(
      fc.property(value, value, (A, B) => {
        expect(parseEnvFile(Buffer.from(`${assignment('A', A)}\n${assignment('B', B)}\n`))).toEqual({ A, B });
      }),
      settings,
    );
  });

  test.each([
    ['export -p', 'export -p | grep -v "^declare -x [^V]"'],
    ['its Q operator', 'for name in ${!V@}; do echo "$name=${!name@Q}"; done'],
  ])('what bash writes with %s reads back the same', (_, script) => {
    const texts = fc.sample(syntax, { seed: 4, numRuns: 300 });
    const values = Object.fromEntries(texts.map((text, index) => [`V${index}`, text]));
    const written = execFileSync('bash', ['--norc', '-c', script], { env: values, stdio: ['ignore', 'pipe', 'pipe'] });
    expect(parseEnvFile(written)).toEqual(values);
  });

  test('plain files give what dotenv gives', () => {
    const space = fc.constantFrom('', ' ', '\t');
    const value = fc.oneof(
      fc.stringMatching(/^[\w./:@=+,é -]*$/),
      fc
        .tuple(fc.constantFrom('"', "'", '`'), fc.stringMatching(/^[\w./:@=#é \n-]*$/))
        .map(([quote, text]) => quote + text + quote),
    );
    const line = fc
      .tuple(
        space,
        fc.constantFrom('', 'export '),
        fc.stringMatching(/^[A-Z][A-Z0-9_]{0,5}$/),
        space,
        fc.constant('='),
        space,
        value,
        fc.constantFrom('', ' # note'),
      )
      .map((parts) => parts.join(''));
    fc.assert(
      fc.property(
        fc.array(fc.oneof(line, fc.constantFrom('', '# comment'))),
        fc.constantFrom('\n', '\r\n'),
        (lines, lineEnd) => {
          expect(parseEnvFile(lines.join(lineEnd))).toEqual(dotenv.parse(lines.join(lineEnd)));
        },
      ),
      { ...settings, numRuns: 1000 },
    );
  });
});
