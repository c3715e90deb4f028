import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { createEnvironment, Environment, v } from 'objectified-environments';
import { cases } from '../../cases/defaults.json';
import { defaultApp, startApp } from '../../support/defaults';
import { folder } from '../../support/files';
import { exec, objenv } from '../../support/project';

const DATABASE_URL = 'postgres://shop:Zq8vN2mR7tLp4WxK@db.internal/shop';
const LAPTOP = 'postgres://localhost/shop_dev';
const KEY = 'Lp4WxKZq8vN2mR7t';
const LIVE = { NODE_ENV: 'production', DATABASE_URL };
const ALL = ['bare', 'init', 'variables'];

const inProduction = (why, more, expected) => ({ why, as: ['bare'], process: { ...LIVE, ...more }, ...expected });

const FILES = [
  {
    why: "Tests in a shell that has loaded production's file",
    as: ALL,
    files: { '.env.production': `DATABASE_URL=${DATABASE_URL}`, '.env.test': `DATABASE_URL=${LAPTOP}` },
    process: { NODE_ENV: 'test', DATABASE_URL },
    refuses: 'which is for production',
  },
  {
    why: "A shared file whose name has no class may be the server's",
    as: ['bare', 'variables'],
    files: { '.env': 'APP_ENV=prod\nBUCKET=live' },
    process: { APP_ENV: 'production', DATABASE_URL },
    refuses: 'BUCKET',
  },
  {
    why: "A shared file with the parent's name may be a variant's",
    as: ['bare'],
    classes: { ProductionEu: "extends Production { static variant = 'eu'; }" },
    files: { '.env': 'APP_ENV=production\nBUCKET=live' },
    process: { APP_ENV: 'production-eu', DATABASE_URL },
    refuses: 'BUCKET[^]*APP_ENV=production-eu',
  },
  {
    why: "Production's file was copied from staging",
    as: ALL,
    files: { '.env.production': 'APP_ENV=staging' },
    process: LIVE,
    warns: 'has APP_ENV=staging, but production reads it',
  },
  {
    why: "Staging has opted out of isolation, and a loader has copied production's file",
    as: ['bare'],
    classes: { Staging: 'extends ProductionEnvironment { static isolated = false; }' },
    files: { '.env.production': `DATABASE_URL=${DATABASE_URL}` },
    process: { ...LIVE, APP_ENV: 'staging' },
    refuses: 'which is for production',
  },
  {
    why: "A laptop's file is sent to the local class that there is",
    as: ['bare'],
    classes: { Development: '', Local: 'extends LocalEnvironment {}' },
    files: { '.env': 'BUCKET=mine' },
    process: LIVE,
    refuses: 'move its lines to \\.env\\.local\\.local',
  },
  {
    why: 'A line end sways a transform',
    as: ALL,
    declared: "TLS: v.string().transform((text) => text === 'true')",
    process: { NODE_ENV: 'production', TLS: 'true\r' },
    refuses: 'TLS ends in a line end',
  },
  {
    why: "NODE_ENV=production does not show that a file is not staging's",
    as: ALL,
    declared: 'TLS: v.boolean().default(false)',
    files: { '.env': 'NODE_ENV=production\nTLS=true' },
    process: { APP_ENV: 'staging' },
    refuses: 'TLS[^]*APP_ENV=staging',
  },
  {
    why: 'A skipped value that equals the default does not matter',
    as: ALL,
    declared: 'TLS: v.boolean().default(true), TTL: v.duration().default(60000)',
    files: { '.env': 'TLS=yes\nTTL=1m\nOTHER=1' },
    process: { NODE_ENV: 'production' },
  },
  {
    why: 'A skipped value behind a fallback',
    as: ['bare', 'variables'],
    files: { '.env': 'STAGE=live', '.env.production': 'BUCKET=${STAGE:-scratch}' },
    process: LIVE,
    refuses: 'BUCKET depends on STAGE[^]*APP_ENV=production',
  },
  {
    why: "A laptop's .env.local beside a server's own .env",
    as: ['bare'],
    files: { '.env': 'APP_ENV=production\nBUCKET=live', '.env.local': 'BUCKET=mine' },
    process: LIVE,
    refuses: '\\.env\\.development\\.local',
  },
  {
    why: 'PORT alone does not show that the values come from elsewhere',
    declared: 'PORT: v.port(), TLS: v.boolean().default(false)',
    files: { '.env': 'TLS=true' },
    process: { NODE_ENV: 'production', PORT: '80' },
    refuses: 'TLS',
  },
  {
    why: 'A file with a secret is not sent where git tracks it',
    as: ['bare'],
    files: { '.env': `BUCKET=mine\nOTHER_TOKEN=${KEY}` },
    process: LIVE,
    refuses: 'move its lines to \\.env\\.development\\.local',
  },
  {
    why: "A server's only file is broken",
    as: ['bare'],
    files: { '.env': 'BUCKET live' },
    process: LIVE,
    refuses: '\\.env, line 1',
  },
  {
    why: "A server's only file is a folder",
    as: ['bare'],
    folders: ['.env'],
    process: LIVE,
    refuses: '\\.env is a folder',
  },
  {
    why: 'A skipped file has the groups',
    as: ['bare'],
    files: { '.env': 'OBJENV_GROUPS=worker' },
    process: LIVE,
    warns: 'OBJENV_GROUPS',
  },
  {
    why: 'An unusual name without classes reads .env, and says so',
    as: ['variables'],
    files: { '.env': `DATABASE_URL=${LAPTOP}` },
    process: { APP_ENV: 'qa' },
    gives: { DATABASE_URL: LAPTOP },
    warns: 'qa may be a deployment',
  },
  {
    why: 'It only warns of a placeholder',
    as: ['variables'],
    process: { APP_ENV: 'qa', DATABASE_URL, API_KEY: 'changeme' },
    warns: 'API_KEY',
  },
  {
    why: 'The working directory disagrees with the app',
    as: ['bare', 'variables'],
    files: { '.env': `DATABASE_URL=${LAPTOP}` },
    fromElsewhere: { '.env': 'BUCKET=other' },
    refuses: "BUCKET[^]*envFiles: 'app'",
  },
  {
    why: 'The working directory names another environment',
    as: ['bare'],
    files: { '.env': `DATABASE_URL=${LAPTOP}` },
    fromElsewhere: { '.env': 'APP_ENV=staging' },
    refuses: 'disagree on APP_ENV',
  },
  {
    why: "The working directory's file is another program's",
    as: ALL,
    files: { '.env': `DATABASE_URL=${LAPTOP}` },
    fromElsewhere: { '.env': `COMPOSE_PROJECT_NAME=shop\nDATABASE_URL=${LAPTOP}` },
    gives: { DATABASE_URL: LAPTOP },
  },
  {
    why: 'Only the working directory has files',
    as: ALL,
    fromElsewhere: { '.env': `DATABASE_URL=${LAPTOP}` },
    gives: { DATABASE_URL: LAPTOP },
  },
];

const NAMES = [
  inProduction('A slip for APP_ENV', { APP_EVN: 'staging' }, { refuses: 'APP_EVN' }),
  inProduction("Another program's variable is no slip", { API_ENV: 'sandbox' }, { class: 'Production' }),
  inProduction(
    'A blank APP_ENV with one deployed class',
    { APP_ENV: '' },
    { classes: { Staging: null }, class: 'Production' },
  ),
  inProduction(
    'prod is production to a preview',
    { APP_ENV: 'prod', VERCEL_ENV: 'preview' },
    { classes: { Prod: 'extends ProductionEnvironment {}' }, refuses: 'preview' },
  ),
  inProduction("Next's build is no test run", { JEST_WORKER_ID: '1', IS_NEXT_WORKER: 'true' }, { class: 'Production' }),
  inProduction('Playwright takes any name', { PLAYWRIGHT_TEST: '1' }, { class: 'Production' }),
  { why: 'Playwright needs a name', process: { PLAYWRIGHT_TEST: '1', DATABASE_URL }, refuses: 'Playwright' },
  { why: "Mocha's worker gets Test", process: { MOCHA_WORKER_ID: '0', DATABASE_URL }, class: 'Test' },
  inProduction(
    'Tests that are meant for staging',
    {},
    { command: 'objenv run -e staging -- node --test main.js', class: 'Staging' },
  ),
  {
    why: 'A file chooses staging on a platform',
    files: { '.env': 'APP_ENV=staging' },
    process: { ...LIVE, DYNO: 'web.1' },
    refuses: 'APP_ENV',
  },
  {
    why: "A host's class has its environment's kind",
    as: ['init'],
    classes: { 'hosts/Web1Production': 'extends Development {}' },
    process: { ...LIVE, OBJENV_HOST: 'web1', API_KEY: 'changeme' },
    refuses: 'since production is deployed',
  },
  {
    why: "A laptop's own file marks a checkout",
    isCheckout: false,
    files: { '.env.development.local': `DATABASE_URL=${LAPTOP}` },
    class: 'Development',
  },
  {
    why: 'A cron job with no classes',
    as: ['variables'],
    files: { '.env': `DATABASE_URL=${LAPTOP}`, '.env.production.local': `DATABASE_URL=${DATABASE_URL}` },
    refuses: 'APP_ENV',
  },
  {
    why: 'A script with a .env file, outside git',
    as: ['variables'],
    isCheckout: false,
    files: { '.env': `DATABASE_URL=${LAPTOP}` },
  },
  {
    why: 'A name that decides no value is not refused',
    as: ['variables'],
    process: { DATABASE_URL, DYNO: 'web.1' },
    warns: 'Heroku',
  },
  {
    why: 'strictName may opt out',
    options: { strictName: false },
    process: { ...LIVE, APP_ENV: '' },
    warns: 'APP_ENV is blank',
  },
  { why: 'OBJENV_USER matches no class', process: { DATABASE_URL, OBJENV_USER: 'sam' }, warns: 'OBJENV_USER' },
];

const VALUES = [
  inProduction('A plain string ends in a line end', { BUCKET: 'live\n' }, { refuses: 'BUCKET[^]*verbatim' }),
  inProduction('A reference that Kubernetes left', { BUCKET: 'uploads-$(POD_NAMESPACE)' }, { refuses: 'BUCKET' }),
  inProduction('Quoted words are no quoted value', { BUCKET: "'self' 'unsafe-inline'" }),
  inProduction(
    'A transform that trims',
    { A: 'live\n' },
    { declared: 'A: v.string().transform((text) => text.trim())', gives: { A: 'live' } },
  ),
  inProduction('A secret has a space at its end', { API_KEY: `${KEY} ` }, { refuses: 'API_KEY[^]*encrypted' }),
  inProduction('A plain string may have one', { BUCKET: 'live ' }, { gives: { BUCKET: 'live ' } }),
  inProduction('A secret has an invisible character', { API_KEY: `${KEY}\u200b` }, { refuses: 'invisible' }),
  inProduction('A whole JSON secret', { API_KEY: `{"API_KEY":"${KEY}"}` }, { refuses: 'JSON' }),
  inProduction('PEM is spared', { API_KEY: `-----BEGIN PRIVATE KEY-----\n${KEY}\n-----END PRIVATE KEY-----\n` }),
  inProduction(
    'A secret goes on in the next line',
    {},
    { files: { '.env.production': `API_KEY=${KEY}${KEY}\ndGVzdA==` }, refuses: 'next line' },
  ),
  inProduction(
    'A blank that is allowed',
    { A: '' },
    { declared: 'A: v.string().allowEmpty()', files: { '.env.production': 'A=live' }, gives: { A: '' } },
  ),
  inProduction(
    'verbatim() excuses no placeholder',
    { A: 'changeme' },
    { declared: 'A: v.string().secret().verbatim()', refuses: 'placeholder' },
  ),
  inProduction(
    "Staging repeats production's address",
    { APP_ENV: 'staging', BUCKET: 'https://api.example' },
    { files: { '.env.production': 'BUCKET=https://api.example', '.env.staging': 'BUCKET=https://api.example' } },
  ),
  {
    why: 'Tests get no benefit of the doubt',
    files: { '.env': `DATABASE_URL=${LAPTOP}\nPRETTY_LOGS=true` },
    process: { NODE_ENV: 'test', DATABASE_URL: LAPTOP },
    refuses: 'since test is for tests',
  },
];

const EXPORTS = [
  {
    why: 'A variant of production sets NODE_ENV',
    classes: { ProductionEu: "extends Production { static variant = 'eu'; }" },
    process: { APP_ENV: 'production-eu', DATABASE_URL },
    exports: { NODE_ENV: 'production' },
  },
  {
    why: "The operator's NODE_ENV stays",
    process: { APP_ENV: 'production', NODE_ENV: 'development', DATABASE_URL },
    exports: { NODE_ENV: 'development' },
  },
  {
    why: "A skipped file's key reaches no library",
    as: ['init'],
    files: { '.env': 'AWS_PROFILE=sandbox' },
    process: LIVE,
    exports: { AWS_PROFILE: null },
  },
  {
    why: "A library's variable that cannot be read",
    files: { '.env.production': 'AWS_PROFILE=${NOBODY}' },
    process: LIVE,
    refuses: 'AWS_PROFILE refers to NOBODY',
  },
  {
    why: 'Tests under run get none of development’s',
    as: ['init'],
    files: {
      '.env': `DATABASE_URL=${LAPTOP}\nPGHOST=dev\nTZ=Asia/Tokyo`,
      '.env.test': `DATABASE_URL=x://test\nTZ=UTC`,
    },
    command: 'objenv run -- node --test main.js',
    exports: { PGHOST: null, TZ: 'UTC' },
  },
];

const runs = [...cases, ...FILES, ...NAMES, ...VALUES, ...EXPORTS].flatMap((given) =>
  (given.as ?? ['bare', 'init']).map((as) => ({ ...given, as })),
);

test.each(runs)('$why ($as)', (given) => {
  const root = defaultApp(given.as, given);
  const result = startApp(root, given);
  if (given.refuses) {
    expect(result.report).toMatch(new RegExp(given.refuses));
    expect(result.report).not.toMatch(/strict|isolated|Zq8vN2mR7t/);
  } else {
    expect(result.report).toBeUndefined();
    expect(result.warnings).toEqual(given.warns ? [expect.stringMatching(given.warns)] : []);
    expect(result).toMatchObject({ gives: given.gives ?? {}, ...(given.class && { class: given.class }) });
  }
  for (const [name, text] of Object.entries(given.exports ?? {})) expect(result.process[name] ?? null).toBe(text);
  if (given.as !== 'variables' && !given.command && !given.fromElsewhere)
    expect(objenv(root, 'check', { env: given.process }).status).toBe(given.refuses ? 1 : 0);
});

test('a default on localhost is refused in production, also if the local classes have another', () => {
  const App = Environment.withVariables({ CACHE: v.url().default('redis://localhost') });
  class Development extends App.withDefaults({ CACHE: 'redis://localhost:6380' }) {}
  class Production extends App {}
  const start = () =>
    createEnvironment({ environments: { Development, Production } }, { source: { APP_ENV: 'production' } });
  expect(start).toThrow(/CACHE has its default, which points at this machine/);
});

test('a farther file that names another deployment is not passed over in silence', () => {
  const root = defaultApp('bare', { isCheckout: false, files: { '.env.production': 'BUCKET=live' } });
  const workspace = folder({ '.git/': '', '.env': 'APP_ENV=staging' });
  renameSync(root, join(workspace, 'api'));
  expect(startApp(join(workspace, 'api'), { process: LIVE }).warnings).toEqual([
    expect.stringMatching(/has APP_ENV=staging, but a nearer folder/),
  ]);
});

test('an app starts from a working directory that is gone', () => {
  const script = 'cd "$1" && rmdir "$1" && exec "$0" "$2"';
  const words = ['-c', script, process.execPath, folder(), join(defaultApp('bare', {}), 'main.js')];
  const [, hex] = /RESULT (\w+)/.exec(exec(folder(), 'sh', words, { env: LIVE }).output);
  expect(JSON.parse(Buffer.from(hex, 'hex').toString())).toMatchObject({ class: 'Production' });
});
