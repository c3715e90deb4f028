// One small app in each package, as that package's docs advise. Each has `env.mjs`, which exports the values.

export const LAPTOP = {
  DATABASE_URL: 'postgres://localhost:5432/shop',
  SESSION_SECRET: '3b8f1c7a90d24e65b1f08a3c5d7e9246c0a1b2d3e4f5968778695a4b3c2d1e0f',
};
export const LOCAL_REDIS = 'redis://localhost:6379';

const OBJENV = {
  name: 'objectified-environments',
  laptopFile: '.env',
  // Written by hand, with no static and no option.
  files: {
    'env.mjs': `import { bindEnvironment, Environment, v } from 'objectified-environments';
class AppEnvironment extends Environment.withVariables({
  DATABASE_URL: v.url().secret(),
  SESSION_SECRET: v.string().secret(),
  REDIS_URL: v.url().default('${LOCAL_REDIS}'),
  STRIPE_KEY: v.string().secret().optional(),
  PORT: v.port().default(3000),
}) {}
class Development extends AppEnvironment {}
class Test extends AppEnvironment {}
class Staging extends AppEnvironment {}
class Production extends AppEnvironment {}
const objenv = bindEnvironment({ environments: { Development, Test, Staging, Production } });
export const env = objenv.vars;`,
  },
};

const ENVALID = {
  name: 'envalid',
  laptopFile: '.env',
  files: {
    'env.mjs': `import dotenv from 'dotenv';
import { cleanEnv, makeValidator, port, str, url } from 'envalid';
dotenv.config({ quiet: true });
const matching = (pattern) => makeValidator((text) => { if (pattern.test(text)) return text; throw new Error('No match'); })();
export const env = cleanEnv(process.env, {
  DATABASE_URL: url(),
  SESSION_SECRET: str(),
  REDIS_URL: url({ devDefault: '${LOCAL_REDIS}' }),
  STRIPE_KEY: str({ default: undefined }),
  PORT: port({ default: 3000 }),
});`,
  },
};

const T3_ENV = {
  name: 't3-env',
  laptopFile: '.env',
  files: {
    'env.mjs': `import { createEnv } from '@t3-oss/env-core';
import dotenv from 'dotenv';
import { z } from 'zod';
dotenv.config({ quiet: true });
export const env = createEnv({
  server: {
    DATABASE_URL: z.url(),
    SESSION_SECRET: z.string().min(1),
    REDIS_URL: z.url().default('${LOCAL_REDIS}'),
    STRIPE_KEY: z.string().optional(),
    PORT: z.coerce.number().default(3000),
  },
  runtimeEnv: process.env,
  emptyStringAsUndefined: true,
});`,
  },
};

const VARLOCK = {
  name: 'varlock',
  laptopFile: '.env.local',
  files: {
    '.env.schema': `# @currentEnv=$APP_ENV @defaultRequired=true @defaultSensitive=false
# ---
# @type=enum(development, test, staging, production)
APP_ENV=development
# @sensitive @type=url
DATABASE_URL=
# @sensitive
SESSION_SECRET=
# @type=url
REDIS_URL=
# @sensitive @optional
STRIPE_KEY=
# @type=port
PORT=3000
`,
    '.env.development': `REDIS_URL=${LOCAL_REDIS}\n`,
    'env.mjs': `import 'varlock/auto-load';
import { ENV } from 'varlock/env';
const { DATABASE_URL, SESSION_SECRET, REDIS_URL, PORT } = ENV;
export const env = { DATABASE_URL, SESSION_SECRET, REDIS_URL, PORT };`,
  },
};

export const APPS = [OBJENV, ENVALID, T3_ENV, VARLOCK];
