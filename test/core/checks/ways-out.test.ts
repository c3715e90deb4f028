// Each set-up is refused. The test finds a piece of advice in the report, does just that, and expects a quiet start.
import { appendFileSync, cpSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { defaultApp, startApp } from '../../support/defaults';
import { read, write } from '../../support/files';
import { objenv } from '../../support/project';

const DATABASE_URL = 'postgres://shop:Zq8vN2mR7tLp4WxK@db.internal/shop';
const LAPTOP = 'DATABASE_URL=postgres://localhost/shop_dev';
const KEY = 'Lp4WxKZq8vN2mR7t';
const LIVE = { NODE_ENV: 'production', DATABASE_URL };
const INDEX = 'src/environments/index.js';

const edit = (root, old, text) => write(root, { [INDEX]: read(root, INDEX).replace(old, text) });

/** What a user does for each piece of advice. Each gets the app, the start to change, and what the pattern has captured. */
const ADVICE = {
  setName: [/(?:[Ss]et|as in|Start it with) APP_ENV=([\w-]+)/, (_, start, name) => (start.process.APP_ENV = name)],
  setLocalName: [/set APP_ENV=(development)/, (_, start, name) => (start.process.APP_ENV = name)],
  claimFile: [
    /If (\S+) is this server's own.*?, add (APP_ENV=\w+) to it/,
    (root, _, file, line) => appendFileSync(join(root, file), `\n${line}`),
  ],
  moveLines: [
    /If (\S+) is (?:a laptop's|only for development), move its lines to (\S+)(?:, and keep.*|\.)$/m,
    (root, _, from, to) => renameSync(join(root, from), join(root, to)),
  ],
  moveCommitted: [
    /If (\S+) is .*committed: the value then belongs in the process, in (\S+) or/,
    (root, _, from, to) => renameSync(join(root, from), join(root, to)),
  ],
  create: [/On a laptop, create (\S+)\.$/m, (root, _, file) => write(root, { [file]: '' })],
  unset: [
    /The process has (\w+)=\S+ Unset that|(\w+) is blank.*Unset the blank/,
    (_, start, one, other) => delete start.process[one ?? other],
  ],
  run: [/"(objenv run -e \w+ --) …"/, (_, start, lead) => (start.command = `${lead} ${start.command}`)],
  addStatic: [
    /^ +(\w+) (?:inherits|looks like).* Add "(static .+?)"/m,
    (root, _, name, line) => edit(root, new RegExp(`class ${name} extends \\w+ \\{`), `$& ${line};`),
  ],
  modify: [
    /^ {2}(\w+): [^]*declare it (\w+\(\))/m,
    (root, _, name, modifier) => edit(root, `${name}: v.string()`, `$&.${modifier}`),
  ],
  repeat: [
    /(\w+) in the process has[^]*repeat it in (\S+)\.$/m,
    (root, start, name, file) => write(root, { [file]: `${name}=${start.process[name]}` }),
  ],
  option: [/Pass the option (envFiles: 'app')/, (root, _, option) => edit(root, 'registry, {', `$& ${option}`)],
  removeFolder: [
    /(\S+) is a folder.*remove the folder/,
    (root, _, path) => rmSync(join(root, path), { recursive: true }),
  ],
  closeQuote: [
    /(\S+):\d+: \w+ runs over.*Close its quote/,
    (root, _, file) => write(root, { [file]: read(root, file).replace('\n', '"\n') }),
  ],
  override: [
    /(\w+) does not implement (\w+\(\)).*Override it there/,
    (root, _, name, method) => edit(root, new RegExp(`class ${name} extends \\w+ \\{`), `$& ${method} { return 1; }`),
  ],
};

const SET_UPS = [
  ['Compose for development', { isCheckout: false, process: { DATABASE_URL } }, 'setLocalName', 'setName'],
  ['CI with no .git', { isCheckout: false, process: { CI: 'true', DATABASE_URL } }, 'setLocalName'],
  [
    "systemd's EnvironmentFile",
    { isCheckout: false, files: { '.env': `DATABASE_URL=${DATABASE_URL}` }, process: LIVE },
    'claimFile',
  ],
  [
    'a committed .env on Heroku',
    { as: 'bare', files: { '.env': 'BUCKET=shop' }, process: { ...LIVE, DYNO: 'web.1' } },
    'moveCommitted',
    'moveLines',
  ],
  [
    "a server's only file",
    { files: { '.env': `DATABASE_URL=${DATABASE_URL}\nBUCKET=live` }, process: { NODE_ENV: 'production' } },
    'claimFile',
  ],
  [
    "a laptop's .env.local in an image",
    { as: 'bare', files: { '.env.local': 'SKIP_LOGIN=true' }, process: LIVE },
    'moveLines',
  ],
  [
    'a production build on a laptop',
    { files: { '.env': LAPTOP }, process: { NODE_ENV: 'production' } },
    'setLocalName',
  ],
  [
    "Bun's copies on a laptop",
    { files: { '.env': LAPTOP }, process: { NODE_ENV: 'production', DATABASE_URL: LAPTOP.split('=')[1] } },
    'setLocalName',
    'repeat',
  ],
  [
    'a cron job',
    { files: { '.env': LAPTOP, '.env.production.local': `DATABASE_URL=${DATABASE_URL}` } },
    'setName',
    'create',
  ],
  ['a pod with no name', { process: { DATABASE_URL, KUBERNETES_SERVICE_HOST: 'kubernetes' } }, 'setName'],
  ['a shipped file names development', { files: { '.env': 'APP_ENV=development' }, process: LIVE }, 'setName'],
  [
    'a file names staging on a platform',
    { files: { '.env': 'APP_ENV=staging' }, process: { ...LIVE, DYNO: 'web.1' } },
    'setName',
  ],
  ['a preview', { process: { ...LIVE, VERCEL_ENV: 'preview' } }, 'setName'],
  ['a blank APP_ENV', { process: { ...LIVE, APP_ENV: '' } }, 'setName'],
  ['a slip for APP_ENV', { process: { ...LIVE, APPENV: 'staging' } }, 'setName'],
  ['tests in an image', { process: LIVE, command: 'node --test main.js' }, 'setName', 'unset', 'run'],
  ["Playwright's web server", { process: { DATABASE_URL, PLAYWRIGHT_TEST: '1' } }, 'setName'],
  ['a local production', { as: 'init', classes: { Production: 'extends Development {}' }, process: LIVE }, 'addStatic'],
  [
    'a false variant',
    { classes: { ProductionEu: 'extends Production {}' }, process: { ...LIVE, APP_ENV: 'production-eu' } },
    'addStatic',
  ],
  ['a key with a line end', { process: { ...LIVE, API_KEY: `${KEY}\n` } }, 'modify'],
  ['a quoted value', { process: { ...LIVE, BUCKET: "'self'" } }, 'modify'],
  ['a command as a value', { process: { ...LIVE, BUCKET: '$(HOSTNAME)' } }, 'modify'],
  ['a blank', { files: { '.env.production': 'BUCKET=live' }, process: { ...LIVE, BUCKET: '' } }, 'unset', 'modify'],
  [
    "production's database in staging",
    { files: { '.env.production': `DATABASE_URL=${DATABASE_URL}` }, process: { ...LIVE, APP_ENV: 'staging' } },
    'repeat',
  ],
  [
    'two folders that disagree',
    { as: 'bare', files: { '.env': LAPTOP }, fromElsewhere: { '.env': 'BUCKET=other' } },
    'option',
  ],
  ['a folder for a file', { folders: ['.env.production'], process: LIVE }, 'removeFolder'],
  [
    'an open quote',
    { files: { '.env.production': 'BUCKET="live\nSKIP_LOGIN=false\nNOTE=x"' }, process: LIVE },
    'closeQuote',
  ],
  [
    'a guard',
    {
      classes: { ProductionEnvironment: 'extends AppEnvironment { mailer() { return this.mustImplement(); } }' },
      process: LIVE,
    },
    'override',
  ],
];

const runs = SET_UPS.flatMap(([title, given, ...ways]) =>
  ways.flatMap((way) => (given.as ? [given.as] : ['bare', 'init']).map((as) => [title, way, as, given])),
);

test.each(runs)('%s starts after the advice %s (%s)', (_, way, as, given) => {
  const root = defaultApp(as, given);
  const start = { ...given, process: { ...given.process } };
  const [pattern, follow] = ADVICE[way];
  const { report } = startApp(root, start);
  expect(report).toMatch(pattern);
  follow(root, start, ...pattern.exec(report).slice(1));
  const after = startApp(root, start);
  expect([after.report, after.warnings]).toEqual([undefined, []]);
});

test.each(['bare', 'init'])('check -e production passes on a laptop (%s)', (as) => {
  const root = defaultApp(as, { files: { '.env': `${LAPTOP}\nBUCKET=mine` } });
  expect(objenv(root, 'check -e production', { env: { DATABASE_URL } }).status).toBe(0);
});

describe('a published tool', () => {
  function installed(as, options) {
    const root = defaultApp(as, { isCheckout: false, options, files: { '.env': LAPTOP } });
    const tool = join(root, 'node_modules/tool');
    cpSync(join(root, 'src'), tool, { recursive: true });
    write(tool, { 'package.json': { name: 'tool' }, '.env': 'DATABASE_URL=x://author' });
    return write(root, { [INDEX]: "module.exports = require('tool/environments');" });
  }

  test("reads its user's .env, and not its author's", () => {
    expect(startApp(installed('variables'))).toMatchObject({
      gives: { DATABASE_URL: LAPTOP.split('=')[1] },
      warnings: [],
    });
  });

  test('with classes is told to pass the name option', () => {
    expect(startApp(installed('bare')).report).toContain('pass the name option');
    expect(startApp(installed('bare', { name: 'development' }))).toMatchObject({ class: 'Development', warnings: [] });
  });
});
