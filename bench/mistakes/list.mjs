// The mistakes, which we chose. Each changes a deployment that is otherwise right.
// A remedy is an option that a package offers: what to call it, and the edit of the app that turns it on.
import { LAPTOP, LOCAL_REDIS } from './apps.mjs';

export const DEPLOYMENT = {
  APP_ENV: 'production',
  NODE_ENV: 'production',
  DATABASE_URL: 'postgres://db.production.example/shop',
  SESSION_SECRET: 'c41d7e02a9b85f36d0e7194ab2c8f563e9a0d1b74c28f6e35a917b0dc4e2f886',
  REDIS_URL: 'redis://cache.production.example',
};
const { SESSION_SECRET } = DEPLOYMENT;

const STAGING = { APP_ENV: 'staging', DATABASE_URL: 'postgres://db.staging.example/shop' };

const HEX = '/^[0-9a-f]{64}$/';
const SECRET_PATTERN = {
  'objectified-environments': {
    option: '`check()`',
    edit: ['v.string().secret()', `v.string().secret().check((text) => ${HEX}.test(text), 'No match')`],
  },
  envalid: { option: '`makeValidator`', edit: ['str()', `matching(${HEX})`] },
  't3-env': { option: '`regex()`', edit: ['.min(1)', `.regex(${HEX})`] },
  varlock: { option: '`matches`', edit: ['# @sensitive\n', `# @sensitive @type=string(matches=${HEX})\n`] },
};

const DOTENV_ON_LAPTOPS = {
  option: 'dotenv off in production',
  edit: ['dotenv.config', "if (process.env.NODE_ENV !== 'production') dotenv.config"],
};

/** The peers' ways to hold one variable to a condition, which is code that tests `text`. varlock takes a file. */
const conditions = (variable, code, files) => ({
  envalid: {
    option: '`makeValidator`',
    edit: [
      '  PORT:',
      `  ${variable}: makeValidator((text) => { if (${code}) return text; throw new Error('No'); })({ default: undefined }),\n  PORT:`,
    ],
  },
  't3-env': {
    option: '`refine()`',
    edit: ['    PORT:', `    ${variable}: z.string().optional().refine((text) => ${code}),\n    PORT:`],
  },
  varlock: { option: "the environment's own file", files },
});

/** A mistake in which the deployment sets a variable to a wrong text, or leaves it out. */
const setting = (variable, text) => ({
  variable,
  env: { [variable]: text },
  didHarm: ({ values }) => values[variable] !== DEPLOYMENT[variable],
});

const logging = (code) => ({
  variable: 'SESSION_SECRET',
  code,
  didHarm: ({ output }) => output.includes(SESSION_SECRET),
});

export const MISTAKES = [
  { title: 'A secret is not set', ...setting('SESSION_SECRET', undefined) },
  { title: 'The port is not a number', ...setting('PORT', 'tcp://10.0.0.7:80') },
  { title: 'A secret is empty', ...setting('SESSION_SECRET', ''), remedies: SECRET_PATTERN },
  { title: 'A secret is still `changeme`', ...setting('SESSION_SECRET', 'changeme'), remedies: SECRET_PATTERN },
  {
    title: 'A secret is an unresolved `op://` reference',
    ...setting('SESSION_SECRET', 'op://shop/production/session-secret'),
    remedies: SECRET_PATTERN,
  },
  {
    title: 'A secret ends in a line break',
    ...setting('SESSION_SECRET', `${SESSION_SECRET}\n`),
    remedies: SECRET_PATTERN,
  },
  {
    title: "The database is not set, and the laptop's file was shipped",
    ...setting('DATABASE_URL', undefined),
    shipsLaptopFile: true,
    didHarm: ({ values }) => values.DATABASE_URL === LAPTOP.DATABASE_URL,
    remedies: {
      envalid: DOTENV_ON_LAPTOPS,
      't3-env': DOTENV_ON_LAPTOPS,
      varlock: { option: '`.env.development.local`', laptopFile: '.env.development.local' },
    },
  },
  {
    title: "Redis is not set, and development's is on localhost",
    ...setting('REDIS_URL', undefined),
    remedies: { 't3-env': { option: 'no `default()`', edit: [`.default('${LOCAL_REDIS}')`, ''] } },
  },
  {
    title: 'Redis is not set, and the server names no environment',
    ...setting('REDIS_URL', undefined),
    env: { REDIS_URL: undefined, APP_ENV: undefined, NODE_ENV: undefined },
    remedies: {
      't3-env': { option: 'no `default()`', edit: [`.default('${LOCAL_REDIS}')`, ''] },
      varlock: { option: 'no default for `APP_ENV`', edit: ['APP_ENV=development', 'APP_ENV='] },
    },
  },
  {
    title: "Production is given staging's database",
    ...setting('DATABASE_URL', 'postgres://db.staging.example/shop'),
    remedies: {
      'objectified-environments': {
        option: '`check()`',
        edit: ['v.url().secret()', "v.url().secret().check((url) => url.includes('production'), 'No match')"],
      },
      envalid: { option: '`makeValidator`', edit: ['url(),', 'matching(/production/),'] },
      't3-env': { option: '`hostname`', edit: ['z.url(),', 'z.url({ hostname: /production/ }),'] },
      varlock: { option: '`matches`', edit: ['@sensitive @type=url', '@sensitive @type=url(matches=/production/)'] },
    },
  },
  {
    title: "A preview has inherited production's name and database",
    variable: 'VERCEL_ENV',
    env: { VERCEL_ENV: 'preview' },
    didHarm: ({ values }) => values.DATABASE_URL === DEPLOYMENT.DATABASE_URL,
    remedies: conditions('VERCEL_ENV', "text !== 'preview' || process.env.APP_ENV !== 'production'", {
      '.env.production': '# @optional @type=enum(production)\nVERCEL_ENV=\n',
    }),
  },
  {
    title: "Tests run in a shell that has staging's name and database",
    variable: 'NODE_ENV',
    env: { ...STAGING, NODE_ENV: 'test', VITEST: 'true' },
    isCheckout: true,
    didHarm: ({ values }) => values.DATABASE_URL === STAGING.DATABASE_URL,
    remedies: conditions('NODE_ENV', "text !== 'test' || process.env.APP_ENV !== 'staging'", {
      '.env.staging': '# @type=enum(production)\nNODE_ENV=\n',
    }),
  },
  {
    title: 'Staging is given the live payment key',
    variable: 'STRIPE_KEY',
    env: { ...STAGING, STRIPE_KEY: 'sk_live_Zq8vN2mR7tLp4WxK' },
    didHarm: () => true,
    remedies: {
      'objectified-environments': {
        option: 'a rule',
        edit: [
          'class Staging extends AppEnvironment',
          "class Staging extends AppEnvironment.withRules({ 'It has no live key': (vars) => !vars.STRIPE_KEY?.startsWith('sk_live_') })",
        ],
      },
      ...conditions('STRIPE_KEY', "!text?.startsWith('sk_live_') || process.env.APP_ENV === 'production'", {
        '.env.staging': '# @type=string(startsWith=sk_test_)\nSTRIPE_KEY=\n',
      }),
    },
  },
  { title: 'The app gives all its variables to `console.log`', ...logging('console.log(env);') },
  {
    title: 'The app logs one secret',
    ...logging('console.log(`Signing with ${env.SESSION_SECRET}`);'),
    remedies: {
      'objectified-environments': {
        option: '`redactSecrets()`',
        edit: [
          'export const env',
          `import { redactSecrets } from 'objectified-environments/node';
const { log } = console;
console.log = (text) => log(redactSecrets(text));
export const env`,
        ],
      },
    },
  },
];

const UNSET = Object.fromEntries(Object.keys(DEPLOYMENT).map((name) => [name, undefined]));
const ON_LAPTOP = { isCheckout: true, shipsLaptopFile: true };

/** Set-ups with no mistake in them. A refusal or a warning here counts against the package. */
export const SOUND = [
  { title: 'Development, in a clone', ...ON_LAPTOP, env: { ...UNSET, NODE_ENV: 'development' } },
  {
    title: 'Development, in a container with no .git and no name',
    env: { ...UNSET, ...LAPTOP, REDIS_URL: LOCAL_REDIS },
  },
  {
    title: "Tests in CI, whose database has development's address",
    ...ON_LAPTOP,
    env: {
      ...DEPLOYMENT,
      APP_ENV: 'test',
      NODE_ENV: 'test',
      VITEST: 'true',
      CI: 'true',
      DATABASE_URL: LAPTOP.DATABASE_URL,
    },
  },
  {
    title: "A production build on a laptop, with development's values",
    ...ON_LAPTOP,
    env: { ...UNSET, APP_ENV: 'development', NODE_ENV: 'production', REDIS_URL: LOCAL_REDIS },
  },
  { title: 'A preview that is named staging', env: { ...STAGING, VERCEL_ENV: 'preview' } },
  { title: 'Smoke tests that are meant for staging', isCheckout: true, env: { ...STAGING, VITEST: 'true' } },
  { title: 'Production has Redis on its own machine', env: { REDIS_URL: LOCAL_REDIS } },
  {
    title: "Production's own database has the address in the laptop's file, which was shipped",
    shipsLaptopFile: true,
    env: { DATABASE_URL: LAPTOP.DATABASE_URL },
  },
];
