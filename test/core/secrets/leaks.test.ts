import { Console } from 'node:console';
import { Writable } from 'node:stream';
import { bindEnvironment, Environment, readVariables, v } from 'objectified-environments';
import { redactSecrets } from 'objectified-environments/node';
import pino from 'pino';
import { read } from '../../support/files';
import { app, appEnvironment, objenv, project, succeeded } from '../../support/project';

const TAIL = 'Q7vLm2Xc9RtY4bNw8KsD';
const shown = (text) =>
  JSON.parse(JSON.stringify(readVariables({ NOTE: v.string() }, { source: { NOTE: text } }))).NOTE;

test.each([
  [`Authorization=Bearer ${TAIL}`, 'Authorization=Bearer [secret]'],
  [`a=1,authorization=Basic%20${TAIL}`, 'a=1,authorization=Basic%20[secret]'],
  [`Authorization: Bearer ${TAIL}`, 'Authorization: Bearer [secret]'],
  ['Bearer tokens expire', 'Bearer tokens expire'],
])('%s is shown as %s', (text, masked) => {
  expect(shown(text)).toBe(masked);
});

test.each([
  'sk_live_',
  'rk_test_',
  'ghp_',
  'github_pat_',
  'glpat-',
  'xoxb-',
  'https://hooks.slack.com/services/T0/B0/',
])('%s… is masked under any name', (prefix) => {
  expect(shown(prefix + TAIL)).not.toContain(TAIL);
});

test.each([`pk_live_${TAIL}`, 'xapp-frontend-service', 'task_live_updates_2030'])('%s is no secret', (text) => {
  expect(shown(text)).toBe(text);
});

describe('printing all variables', () => {
  function printedBy(print) {
    let output = '';
    const stream = new Writable({ write: (chunk, _, done) => ((output += chunk), done()) });
    const directory = project({ '.env': `LOGIN=${TAIL}\nLABEL=x-\${LOGIN}` });
    const options = { source: {}, envFiles: ['.env'], directory };
    const vars = readVariables({ LOGIN: v.string().secret(), LABEL: v.string() }, options);
    expect({ ...vars }).toEqual({ LOGIN: TAIL, LABEL: `x-${TAIL}` });
    print(vars, new Console(stream), pino(stream));
    expect(output).toContain('LABEL');
    return output;
  }

  test.each([
    (vars, console) => console.log(vars),
    (vars, console) => console.dir(vars),
    (vars, console) => console.log(JSON.stringify(vars)),
    (vars, _, logger) => logger.info({ vars }),
  ])('%s masks them', (print) => {
    expect(printedBy(print)).not.toContain(TAIL);
  });

  test.each([(vars, console) => console.table(vars), (vars, _, logger) => logger.info(vars)])(
    '%s reads each one, as the manual says',
    (print) => {
      expect(printedBy(print)).toContain(TAIL);
    },
  );
});

test.each([
  'DB_PASSWORD=other-one\nADDRESS=x-${DB_PASSWORD:-SECRET}',
  'ADDRESS=x-${DB_PASSWORD:-SECRET}',
  'DB_PASSWORD=SECRET\nDB_PASSWORD=other-one\nADDRESS=x-SECRET\nADDRESS=y',
  'ADDRESS=x://app:SECRET@db\nADDRESS=y',
])('show prints no secret of %j', (lines) => {
  const root = app(
    { 'AppEnvironment.ts': appEnvironment('ADDRESS: v.string()') },
    { '.env.local': lines.replaceAll('SECRET', TAIL) },
  );
  for (const words of ['show', 'show ADDRESS', 'show ADDRESS --json']) {
    const output = succeeded(objenv(root, words));
    expect(output).toContain('ADDRESS');
    expect(output).not.toContain(TAIL);
  }
});

test.each([
  "console.log(process.env.SESSION_SECRET || 'keyboard cat');",
  "const { SESSION_SECRET = 'keyboard cat' } = process.env;\nconsole.log(SESSION_SECRET);",
])("migrate's preview hides the default in %j", (code) => {
  const output = succeeded(objenv(project({ 'app.js': code }), 'migrate'));
  expect(output).toContain('secret()');
  expect(output).not.toContain('keyboard');
});

test('init --from takes no line of a wrapped secret for a name', () => {
  const root = project({ sample: `SIGNING_KEY=${'QUJD'.repeat(19)}\n${TAIL}ab==\nPORT=1\n` });
  const { output } = objenv(root, 'init --js --from sample');
  const code = read(root, 'src/environments/AppEnvironment.js');
  expect(code).toMatch(/SIGNING_KEY[^]*PORT/);
  expect(code + output).not.toContain(TAIL);
});

test('a secret that is a word masks only that word, and no key of JSON', () => {
  const Development = Environment.withVariables({ DB: v.url(), SESSION_KEY: v.string() });
  bindEnvironment({ environments: { Development } }, { source: { DB: 'x://app:shop@db', SESSION_KEY: 'user' } });
  expect(redactSecrets('a workshop, for shop')).toBe('a workshop, for [secret]');
  expect(redactSecrets('{"user":"user","users":1}')).toBe('{"user":"[secret]","users":1}');
});
