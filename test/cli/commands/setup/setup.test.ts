import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnvFile } from 'objectified-environments';
import { read } from '../../../support/files';
import { app, appEnvironment, git, objenv } from '../../../support/project';
import { inTerminal, terminalTest } from '../../../support/terminal';

const classes = {
  'AppEnvironment.ts': appEnvironment(`
    WORKERS: v.integer().describe('One for each core.').example('4'),
    LOGIN: v.string().secret(),
    CERT: v.string().secret().requiredWhen((values) => values.WORKERS === 4)`),
};
const AWKWARD = ' hunter2 "it\'s" #${x} \\n ';
const PEM = '-----BEGIN KEY-----\nhunter2=\n-----END KEY-----';

test('with no terminal it lists what is missing', () => {
  const root = app(classes);
  expect(objenv(root, 'setup')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/WORKERS[^]*LOGIN[^]*in a terminal/),
  });
  expect(parseEnvFile(read(root, '.env.local'))).toEqual({});
  expect(objenv(root, 'setup', { env: { WORKERS: '1', LOGIN: 'x' } }).status).toBe(0);
});

terminalTest('asks, validates, hides secrets and saves what reads back exactly', async () => {
  const root = app(classes, { '.gitignore': '' });
  git(root, 'init');
  const screen = await inTerminal(root, 'setup', async ({ waitFor, type }) => {
    await waitFor(/One for each core\.\nPress Enter for 4\n>$/);
    type('many');
    await waitFor(/expected an integer, got "many"[^]*>$/);
    type('');
    await waitFor(/LOGIN[^]*hidden\) >$/);
    type(AWKWARD);
    await waitFor(/CERT[^]*hidden\) >$/);
    type(PEM.replaceAll('\n', '\r'));
    return waitFor(/exit=0/);
  });
  expect(screen).toMatch(/git does not ignore \.env\.local.*\nAnswers go to \.env\.local/);
  expect(screen).not.toContain('hunter2');
  expect(parseEnvFile(read(root, '.env.local'))).toEqual({ WORKERS: '4', LOGIN: AWKWARD, CERT: PEM });
  expect(statSync(join(root, '.env.local')).mode & 0o777).toBe(0o600);
});

terminalTest.each(['utf8', 'utf16le'])(
  'an interrupt loses neither an answer nor what a %s file held',
  async (encoding) => {
    const before = '\uFEFF# mine\r\nOTHER=é';
    const root = app(classes, { '.env.test.local': Buffer.from(before, encoding), '.gitignore': '*.local' });
    git(root, 'init');
    const screen = await inTerminal(root, 'setup -e test', async ({ waitFor, type, press }) => {
      await waitFor(/WORKERS[^]*>$/);
      type('2');
      await waitFor(/hidden\) >$/);
      press('C-c');
      return waitFor(/exit=130/);
    });
    expect(screen).not.toContain('git does not ignore');
    expect(readFileSync(join(root, '.env.test.local'), encoding)).toBe(`${before}\r\nWORKERS=2\r\n`);
  },
);

terminalTest("another environment's answers go to its own file, and an invalid value is asked for again", async () => {
  const root = app(classes, { '.env.production': 'WORKERS=many\n' });
  await inTerminal(root, 'setup -e production', async ({ waitFor, type }) => {
    await waitFor(/got "many" from \.env\.production:1[^]*>$/);
    type('2');
    await waitFor(/hidden\) >$/);
    type('changeme');
    await waitFor(/is a placeholder[^]*hidden\) >$/);
    type('Zq8vN2mR');
    await waitFor(/exit=0/);
  });
  expect(read(root, '.env.production.local')).toBe('WORKERS=2\nLOGIN=Zq8vN2mR\n');
  expect(parseEnvFile(read(root, '.env.local'))).toEqual({});
});
