// A project from init, through a team's week. A sound step runs with no warning. A wrong one is refused, and the check
// then does what the refusal says.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { appendFileSync, cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tool, versionOf, workspace } from '../lib/install.mjs';
import { run, succeed } from '../lib/processes.mjs';
import { OBJENV, writeFiles } from '../lib/project.mjs';

const DEVELOPMENT = 'postgres://localhost/shop';
const TESTS = 'postgres://localhost/shop_test';
const SHOWN =
  'console.log(`${objenv.constructor.name} on ${new URL(objenv.vars.DATABASE_URL).host}${new URL(objenv.vars.DATABASE_URL).pathname}.`);';
const IMPORT = "import { objenv } from './environments/index.js';";
const APP = [process.execPath, 'src/main.js'];
const VITEST = [process.execPath, tool('vitest/vitest.mjs'), 'run', '--reporter=default'];

const secrets = [];
function newSecret() {
  secrets.push(randomBytes(18).toString('hex'));
  return secrets.at(-1);
}

const deployed = (name) => ({
  DATABASE_URL: `postgres://shop:${newSecret()}@db.${name}.internal/shop`,
  SESSION_SECRET: newSecret(),
});

const git = (cwd, ...words) =>
  succeed(['git', '-c', 'user.name=Test', '-c', 'user.email=test@example.com', ...words], { cwd });

async function sound(command, cwd, env, expected) {
  const output = await succeed(command, { cwd, env });
  assert(output.includes(expected), output);
  assert.doesNotMatch(output, /warning/i);
}

/** Gives what the pattern finds in the refusal, which is the advice to follow. */
async function refused(command, cwd, env, advice) {
  const { status, output } = await run(command, { cwd, env });
  assert.equal(status, 1, output);
  assert.match(output, advice);
  assert(!secrets.some((secret) => output.includes(secret)), 'A refusal has a secret in it.');
  return advice.exec(output)[1];
}

const NAMED_FILE = /in the process or in (\.env[\w.]*\w)/;
const NAME_TO_SET = /(?:[Ss]et|as in) APP_ENV=(\w+)/;

function addLines(path, values) {
  appendFileSync(
    path,
    Object.entries(values)
      .map(([name, value]) => `${name}=${value}\n`)
      .join(''),
  );
}

async function createRepository(cwd) {
  writeFiles(cwd, { 'package.json': { private: true, type: 'module' } });
  await git(cwd, 'init');
  await succeed([...OBJENV, 'init', '--js'], { cwd });
  const path = 'src/environments/AppEnvironment.js';
  const declarations = 'DATABASE_URL: v.url().secret(),\n  SESSION_SECRET: v.string().secret(),\n  PORT:';
  writeFiles(cwd, {
    [path]: readFileSync(join(cwd, path), 'utf8').replace('PORT:', declarations),
    '.env': `DATABASE_URL=${DEVELOPMENT}\nPORT=3000\n`,
    '.env.test': `DATABASE_URL=${TESTS}\n`,
    'src/main.js': `${IMPORT}\n${SHOWN}`,
    'src/a.test.js': `import { test } from 'vitest';\n${IMPORT}\ntest('a', () => { ${SHOWN} });`,
  });
  await git(cwd, 'add', '.');
  await git(cwd, 'commit', '-m', 'Start');
}

async function onLaptop(cwd) {
  await refused(APP, cwd, {}, /Missing\s+SESSION_SECRET/);
  addLines(join(cwd, '.env.local'), { SESSION_SECRET: newSecret() });
  await sound(APP, cwd, {}, 'Development on localhost/shop.');

  addLines(join(cwd, await refused(VITEST, cwd, {}, NAMED_FILE)), { SESSION_SECRET: newSecret() });
  await sound(VITEST, cwd, {}, 'Test on localhost/shop_test.');

  const build = { NODE_ENV: 'production' };
  const APP_ENV = await refused(APP, cwd, build, /On a laptop, set APP_ENV=(\w+)/);
  await sound(APP, cwd, { ...build, APP_ENV }, 'Development on localhost/shop.');
}

/** Compose gives every command of the container the name and the values of development. */
async function inDevelopmentContainer(cwd) {
  const container = { APP_ENV: 'development', DATABASE_URL: DEVELOPMENT, PORT: '3000' };
  await sound(APP, cwd, container, 'Development on localhost/shop.');
  const APP_ENV = await refused(VITEST, cwd, container, NAME_TO_SET);
  await refused(VITEST, cwd, { ...container, APP_ENV }, /DATABASE_URL[^]*set another value there/);
  await sound(VITEST, cwd, { ...container, APP_ENV, DATABASE_URL: TESTS }, 'Test on localhost/shop_test.');
}

async function againstStaging(cwd) {
  const script = [...OBJENV, 'run', '-e', 'staging', '--', ...APP];
  addLines(join(cwd, await refused(script, cwd, {}, NAMED_FILE)), deployed('staging'));
  await sound(script, cwd, {}, 'Staging on db.staging.internal/shop.');

  const shell = { APP_ENV: 'staging' };
  await sound(VITEST, cwd, { APP_ENV: await refused(VITEST, cwd, shell, NAME_TO_SET) }, 'Test on localhost/shop_test.');
  const words = await refused(VITEST, cwd, shell, /meant for staging with "objenv (run -e \w+ --)/);
  await sound([...OBJENV, ...words.split(' '), ...VITEST], cwd, shell, 'Staging on db.staging.internal/shop.');
}

async function inImage(cwd) {
  const preview = { ...deployed('staging'), NODE_ENV: 'production', APP_ENV: 'production', VERCEL_ENV: 'preview' };
  await sound(
    APP,
    cwd,
    { ...preview, APP_ENV: await refused(APP, cwd, preview, NAME_TO_SET) },
    'Staging on db.staging',
  );

  const server = { ...deployed('production'), PORT: '3000' };
  await sound(
    APP,
    cwd,
    { ...server, APP_ENV: await refused(APP, cwd, server, NAME_TO_SET) },
    'Production on db.production',
  );
}

async function check(name) {
  const [origin, laptop, ci, image] = ['origin', 'laptop', 'ci', 'image'].map((place) => join(workspace, name, place));
  await createRepository(origin);
  for (const clone of [laptop, ci]) await git(origin, 'clone', '.', clone);
  cpSync(ci, image, { recursive: true, filter: (path) => !path.endsWith('.git') });

  await onLaptop(laptop);
  await inDevelopmentContainer(laptop);
  await sound(
    VITEST,
    ci,
    { CI: 'true', DATABASE_URL: DEVELOPMENT, SESSION_SECRET: newSecret() },
    'Test on localhost/shop.',
  );
  await againstStaging(laptop);
  await inImage(image);

  await git(laptop, 'add', '--all');
  const staged = await git(laptop, 'diff', '--cached');
  assert(
    ![...secrets, DEVELOPMENT].some((text) => staged.includes(text)),
    `The advice has put this into git:\n${staged}`,
  );
}

export const teamWeek = [{ name: 'team-week', version: () => `git, and Vitest ${versionOf('vitest')}`, check }];
