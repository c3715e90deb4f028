import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnvFile, readVariables, v } from 'objectified-environments';
import { exposed, thrownBy } from '../../support/errors';
import { CHECKOUT, folder, read } from '../../support/files';
import { app, appEnvironment, git, node, objenv, succeeded } from '../../support/project';

const A = v.string();
// Several, since each value's shared point is one of two.
const PLAIN = Object.fromEntries(Array.from({ length: 8 }, (_, index) => [`V${index}`, `hunter2 é ${index}`]));
const LINES = [
  ...Object.entries(PLAIN).map(([name, text]) => `${name}="${text}"`),
  'A="one\\n${V0}"',
  "B='${V0}'",
  'PORT=80',
  'BARE=hunter2$name',
  "QUOTED='hunter2$name'",
];

const written = folder({ '.env.production': LINES.join('\n') });
const dotenvx = join(CHECKOUT, 'node_modules/@dotenvx/dotenvx/src/cli/dotenvx.js');
succeeded(
  node(written, [dotenvx, 'encrypt', '-f', '.env.production'], {
    env: { DOTENVX_NO_ARMOR: 'true', DOTENVX_NO_NATIVE: 'true' },
  }),
);
const FILE = read(written, '.env.production');
const KEYS = read(written, '.env.keys');
const KEY = parseEnvFile(KEYS).DOTENV_PRIVATE_KEY_PRODUCTION;
const WRONG_KEY = '1'.repeat(64);

const readFrom = (files, source, declarations = { A }) =>
  readVariables(declarations, { name: 'production', source, directory: folder({ '.env.production': FILE, ...files }) });

test.each([
  ['.env.keys', { '.env.keys': KEYS }, {}],
  ['the process', {}, { DOTENV_PRIVATE_KEY_PRODUCTION: KEY }],
  ['a list', {}, { DOTENV_PRIVATE_KEY: `not-a-key,${WRONG_KEY}, ${KEY}` }],
  ['.env.keys, for values that were copied into the process', { '.env.keys': KEYS }, { V0: parseEnvFile(FILE).V0 }],
])('what dotenvx wrote is decrypted with a key from %s, and is secret', (_, files, source) => {
  const declarations = { ...Object.fromEntries(Object.keys(PLAIN).map((name) => [name, A])), A, B: A, PORT: v.port() };
  const vars = readFrom(files, source, declarations);
  expect({ ...vars }).toEqual({ ...PLAIN, A: `one\n${PLAIN.V0}`, B: '${V0}', PORT: 80 });
  expect(new Set(Object.values(vars.toJSON()))).toEqual(new Set(['[secret]']));
});

test.each([
  ['no key', {}, {}, /no key for it\. Set DOTENV_PRIVATE_KEY_PRODUCTION/],
  ['a wrong key', {}, { DOTENV_PRIVATE_KEY_PRODUCTION: WRONG_KEY }, /key is wrong.*DOTENV_PRIVATE_KEY_PRODUCTION/],
  [
    'a cut value',
    { '.env.production': FILE.replace(/^(A="encrypted:.{4}).*/m, '$1"'), '.env.keys': KEYS },
    {},
    /value is damaged/,
  ],
  ['SOPS', {}, { A: 'ENC[AES256_GCM,data:AA==,iv:AA==,tag:AA==,type:str]' }, /SOPS.*command\('sops'/],
])('%s makes the variable invalid', (_, files, source, message) => {
  const error = thrownBy(() => readFrom(files, source));
  expect(error.issues).toEqual([{ name: 'A', kind: 'invalid', message: expect.stringMatching(message) }]);
  expect(exposed(error)).not.toMatch(new RegExp(`hunter2|${KEY}|${WRONG_KEY}`));
});

test('only what is asked for is decrypted, and a mere word is not taken for a ciphertext', () => {
  expect(readFrom({}, { A: 'plain' }).A).toBe('plain');
  expect(readVariables({ A }, { source: { A: 'encrypted:aes' } }).A).toBe('encrypted:aes');
});

test('check fails if git tracks the keys', () => {
  const declarations = [...Object.keys(PLAIN), 'A', 'B', 'PORT'].map((name) => `${name}: v.string()`).join();
  const root = app(
    { 'AppEnvironment.ts': appEnvironment(`BARE: v.ignored(), QUOTED: v.ignored(), ${declarations}`) },
    { '.env.production': FILE, '.env.keys': KEYS },
  );
  const problems = () => JSON.parse(objenv(root, 'check -e production --json').stdout).problems;
  git(root, 'init');
  expect(problems()).toEqual([]);
  git(root, 'add', '.env.keys');
  expect(problems()).toMatchObject([{ code: 'tracked-keys' }]);
});

test('a decrypted value that dotenvx would expand is refused, unless it is verbatim()', () => {
  const readAs = (BARE) => readFrom({ '.env.keys': KEYS }, {}, { BARE, QUOTED: A });
  expect(() => readAs(A)).toThrow(/production:\d+: BARE has a \$NAME(?!.*hunter).*dotenvx/);
  expect({ ...readAs(A.verbatim()) }).toEqual({ BARE: 'hunter2$name', QUOTED: 'hunter2$name' });
});

test('scan finds the private key, and names what it cannot decrypt', () => {
  const root = app(
    { 'AppEnvironment.ts': appEnvironment('V0: v.string().secret()') },
    {
      '.env.production': FILE,
      '.env.keys': KEYS,
      '.gitignore': 'node_modules\n.env.keys',
      'deploy.yml': `key: ${KEY}`,
    },
  );
  git(root, 'init');
  git(root, 'add', '.');
  const found = objenv(root, 'scan --staged');
  expect(found).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^deploy.yml:1 +DOTENV_PRIVATE_KEY_PRODUCTION\n\n/),
  });
  expect(found.output).not.toContain(KEY);
  rmSync(join(root, '.env.keys'));
  expect(objenv(root, 'scan --staged').stderr).toContain("Production's V0 cannot be read here");
});
