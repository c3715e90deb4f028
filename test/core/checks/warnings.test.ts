import { createEnvironment, Environment, readVariables, v } from 'objectified-environments';
import { thrownBy } from '../../support/errors';
import { folder } from '../../support/files';
import { warningsDuring } from '../../support/warnings';

const A = v.string().optional();

/** The warnings of two starts, since each is given once. */
function warningsOf(files, source, declarations = { A }, options = {}) {
  const directory = folder(files);
  const { result, warnings } = warningsDuring(() =>
    [1, 2].map(() => readVariables(declarations, { source, directory, ...options })),
  );
  return { vars: { ...result[0] }, warnings: warnings.map((message) => message.replaceAll(`${directory}/`, '')) };
}

describe('where tools disagree', () => {
  test.each([
    ["A='hunter\\'2'", "hunter\\'2", /backslash before a quote/],
    ['A="hunter\\\'2"', "hunter\\'2", /backslash before a quote/],
    ['A=hunter\\ 2', 'hunter\\ 2', /backslash outside quotes/],
    ['A=hunter$$2', 'hunter$$2', /one in Compose/],
    ['A=hunter/$HOME', 'hunter/$HOME', /would expand/],
    ['A="hunter" #2"', 'hunter', /taken for a comment/],
    ['export A=hunter B=2', 'hunter B=2', /second assignment/],
    ['# Created by Vercel CLI\nA="hunter\\\\2"', 'hunter\\2', /Vercel/],
    ["B='hunter\\'2'\nA=${B}", "hunter\\'2", /B has a backslash/],
  ])('%s keeps its value, with one warning', (text, value, message) => {
    const { vars, warnings } = warningsOf({ '.env': text }, {});
    expect([vars.A, warnings]).toEqual([value, [expect.stringMatching(message)]]);
    expect(warnings[0]).toMatch(/^\.env:\d: (?!.*hunter)/);
  });

  test.each([
    "A='D:\\data\\'",
    'A=$2b$10$ABC/d',
    'A="\\$HOME \\$\\$"',
    "A='$HOME'",
    'A=^\\d+$',
    "UNREAD='a\\'b'",
    'A="a" # or "b"',
  ])('%s gets none', (text) => expect(warningsOf({ '.env': text }, {}).warnings).toEqual([]));
});

test.each([
  '@Microsoft.KeyVault(VaultName=hunter;SecretName=b)',
  'op://hunter/db/password',
  '{{resolve:secretsmanager:hunter}}',
  '${HUNTER}',
])('the unresolved reference %s gets a warning only in a secret', (text) => {
  const { vars, warnings } = warningsOf({}, { A: text, B: text }, { A, B: A.secret() });
  expect(vars).toEqual({ A: text, B: text });
  expect(warnings).toEqual([expect.stringMatching(/^the source option: B holds (?!.*hunter).*not a value/i)]);
});

describe('APP_ENV in a file', () => {
  const files = { '.env': '\nAPP_ENV=development' };

  test("beats the process's NODE_ENV, with a warning that names the file, only if it decides no value", () => {
    expect(warningsOf(files, { NODE_ENV: 'production' }).warnings).toEqual([
      expect.stringMatching(/APP_ENV in \.env:2 chooses development, though the process has NODE_ENV=production/),
    ]);
    class Development extends Environment {}
    const options = { source: { NODE_ENV: 'production' }, directory: folder(files) };
    expect(() => createEnvironment({ environments: { Development } }, options)).toThrow('.env:2 chooses development');
  });

  test.each([{}, { NODE_ENV: 'development' }, { NODE_ENV: 'production', APP_ENV: 'staging' }])(
    'is no surprise with %j',
    (source) => expect(warningsOf(files, source).warnings).toEqual([]),
  );
});

describe('a file that was copied into the process', () => {
  const files = { '.env': 'A=hunter1', '.env.production': 'A=hunter2', '.env.staging': 'A=hunter3' };
  const staging = { APP_ENV: 'staging', NODE_ENV: 'production' };

  test.each([
    ['hunter1', '.env'],
    ['hunter2', '.env.production'],
  ])('%s hides the value of the own file', (text, file) => {
    const { message } = thrownBy(() => warningsOf(files, { ...staging, A: text }));
    expect(message).toMatch(
      new RegExp(`A has the value of \\S*${file} in the process, which hides \\S*.env.staging:1`),
    );
    expect(message).not.toContain('hunter');
  });

  test.each(['hunter3', 'deliberate'])('%s hides nothing', (text) => {
    expect(warningsOf(files, { ...staging, A: text }).warnings).toEqual([]);
  });
});
