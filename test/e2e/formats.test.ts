import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, write } from '../support/files';
import { node, objenv, project, succeeded, TSC, withPackages } from '../support/project';

const REPORT = `console.log(JSON.stringify([objenv.constructor.name, objenv.poolSize(), objenv.databaseUrl(),
  objenv.greeting(), objenv.pattern(), objenv.colour(), objenv.folder()]));`;
const TEXTS = ['postgres://shop:made-up@localhost/shop', 'say "hi"\n', "it\\'s #1 ${literal}", '#fff', 'C:\\new'];

// The command wrote these projects at 9d72335, the commit of format 1. Never edit them.
describe.each(['typescript', 'javascript'])('a %s project in format 1', (language) => {
  let root;
  beforeAll(() => {
    root = project();
    cpSync(join(CHECKOUT, 'test/fixtures/format-1', language), root, { recursive: true });
    if (language === 'javascript') {
      write(root, { 'out/main.js': `const { objenv } = require('../src/environments');\n${REPORT}` });
    } else {
      write(root, { 'src/main.ts': `import { objenv } from './environments/index.js';\n${REPORT}` });
      succeeded(node(root, [TSC]));
    }
  });

  test.each([
    [{}, 'Development', 4],
    [{ APP_ENV: 'staging' }, 'Staging', 8],
    [{ APP_ENV: 'qa' }, 'Qa', 4],
    [{ OBJENV_USER: 'acid_burn' }, 'AcidBurnDevelopment', 4],
    [{ OBJENV_USER: 'acid_burn', OBJENV_HOST: 'laptop' }, 'AcidBurnLaptopDevelopment', 4],
    [{ APP_ENV: 'production', OBJENV_HOST: 'ip-10-0-1-11' }, 'Ip100111Production', 4],
    [{ APP_ENV: 'production', OBJENV_HOST: 'IP_10_0_11_1' }, 'Ip100111Production', 4],
  ])('starts with %j as %s', (env, name, poolSize) => {
    expect(JSON.parse(succeeded(node(root, ['out/main.js'], { env })))).toEqual([name, poolSize, ...TEXTS]);
  });

  test('passes the checks, and its generated files are fresh', () => {
    const statuses = ['check', 'check --all', 'generate dotenv --check'].map((words) => objenv(root, words).status);
    expect(statuses).toEqual([0, 0, 0]);
    expect(objenv(root, 'sync').stdout).toContain('unchanged');
  });
});

function opened(name, check = 'check --strict') {
  // From format 5 on, only a checkout runs as development unnamed.
  const root = project(name.startsWith('format-5') ? { '.git/': '' } : {});
  cpSync(join(CHECKOUT, 'test/fixtures', name), root, { recursive: true });
  withPackages(root, 'dotenv');
  if (name.endsWith('typescript')) succeeded(node(root, [TSC]));
  const main = name.endsWith('typescript') ? 'out/main.js' : 'src/main.js';
  expect([check, 'check --all'].map((words) => objenv(root, words).status)).toEqual([0, 0]);
  expect(objenv(root, 'sync').stdout).toContain('unchanged');
  return { root, start: (env) => JSON.parse(succeeded(node(root, [main], { env }))) };
}

// The command wrote these at 9f71631, the commit of format 2. Never edit them either.
describe.each(['typescript', 'javascript'])('a %s project in format 2', (language) => {
  test('from init', () => {
    const { root, start } = opened(`format-2/init-${language}`);
    const host = (OBJENV_HOST) => ({ APP_ENV: 'production', OBJENV_HOST });
    expect(
      [
        { APP_ENV: 'staging' },
        { APP_ENV: 'qa' },
        { OBJENV_USER: 'acid_burn' },
        host('ip-10-0-1-11'),
        host('ip-10-0-11-1'),
      ].map(start),
    ).toEqual(
      [
        ['Staging', 8],
        ['Qa', 4],
        ['AcidBurnDevelopment', 4],
        ['Ip100111Production', 4],
        ['Production', 4],
      ].map((row) => [...row, TEXTS[0]]),
    );
    expect(objenv(root, 'generate dotenv --check').status).toBe(0);
  });

  test('from migrate', () => {
    const { root, start } = opened(`format-2/migrate-${language}`);
    expect([{}, { NODE_ENV: 'production', POOL_SIZE: '9' }].map(start)).toEqual([
      [5, 4, TEXTS[0]],
      [30, 9, TEXTS[0]],
    ]);
    expect(objenv(root, 'migrate').stdout).toContain('Nothing to move');
  });
});

// The command wrote these at 0357e22, the commit of format 3. Never edit them either.
describe.each(['typescript', 'javascript'])('a %s project in format 3', (language) => {
  const DATABASE_URL = 'postgres://shop:Lc4q9ZrT2@localhost/shop';

  test('from init, whose strict classes start on what they started on', () => {
    const { root, start } = opened(`format-3/init-${language}`);
    const production = (more) => ({ APP_ENV: 'production', ...more });
    expect(
      [
        { APP_ENV: 'staging' },
        { OBJENV_USER: 'acid_burn' },
        { NODE_TEST_CONTEXT: 'child' },
        production({ OBJENV_HOST: 'ip-10-0-1-11' }),
        production({ DATABASE_URL }),
        production({ API_KEY: '"Zq8vN2mR7tLp4WxK"' }),
        production({ API_KEY: 'Zq8vN2mR7tLp4WxK\n' }),
        production({ API_KEY: 'Zq8vN2mR7tLp4WxK# live' }),
        { NODE_ENV: 'production', CONTEXT: 'deploy-preview' },
      ].map(start),
    ).toEqual(
      [
        ['Staging', 8],
        ['AcidBurnDevelopment', 4],
        ['Development', 4],
        ['Ip100111Production', 4],
        ...Array(5).fill(['Production', 4]),
      ].map((row) => [...row, DATABASE_URL]),
    );
    expect(objenv(root, 'generate dotenv --check').status).toBe(0);
    expect(objenv(root, 'check -e production').stdout).toMatch(
      /takes POOL_SIZE, DATABASE_URL.* to ProductionEnvironment/,
    );
  });

  test('from migrate', () => {
    const { start } = opened(`format-3/migrate-${language}`);
    expect([{}, { NODE_ENV: 'production', POOL_SIZE: '9' }].map(start)).toEqual([
      [5, 4, DATABASE_URL],
      [30, 9, DATABASE_URL],
    ]);
  });
});

// The command wrote these at ac68b9b, the commit of format 4. Never edit them either.
describe.each(['typescript', 'javascript'])('a %s project in format 4', (language) => {
  const LAPTOP = 'postgres://shop:Lc4q9ZrT2@localhost/shop';
  const LIVE = 'postgres://shop:Zq8vN2mR7@db.internal/shop';

  test('from init, whose isolated classes start on what they started on', () => {
    const { root, start } = opened(`format-4/init-${language}`);
    const production = (more) => ({ APP_ENV: 'production', POOL_SIZE: '9', DATABASE_URL: LIVE, ...more });
    const starts = [
      [{}, 'Development', 4, LAPTOP],
      [{ OBJENV_USER: 'acid_burn' }, 'AcidBurnDevelopment', 4, LAPTOP],
      [{ KUBERNETES_SERVICE_HOST: 'kubernetes' }, 'Development', 4, LAPTOP],
      [{ NODE_TEST_CONTEXT: 'child' }, 'Test', 1, 'postgres://localhost/shop_test'],
      [{ APP_ENV: 'staging', DATABASE_URL: LIVE }, 'Staging', 8, LIVE],
      [{ APP_ENV: 'staging', NODE_ENV: 'test', DATABASE_URL: LIVE }, 'Staging', 8, LIVE],
      [production({ OBJENV_HOST: 'ip-10-0-1-11' }), 'Ip100111Production', 9, LIVE],
      [production({ VERCEL_ENV: 'preview' }), 'Production', 9, LIVE],
    ];
    expect(starts.map(([env]) => [env, ...start(env)])).toEqual(starts);
    expect(objenv(root, 'generate dotenv --check').status).toBe(0);
  });

  test('from migrate', () => {
    const { start } = opened(`format-4/migrate-${language}`);
    expect([{}, { NODE_ENV: 'production', POOL_SIZE: '9' }].map(start)).toEqual([
      [5, 4, LAPTOP],
      [30, 9, LAPTOP],
    ]);
  });
});

// The command wrote these at 7ff7c9e, the commit of format 5. Never edit them either.
describe.each(['typescript', 'javascript'])('a %s project in format 5', (language) => {
  const LAPTOP = 'postgres://shop:Lc4q9ZrT2@localhost/shop';
  const LIVE = 'postgres://shop:Zq8vN2mR7@db.internal/shop';

  test('from init, whose plain subclass of Production stays an environment of its own', () => {
    const { root, start } = opened(`format-5/init-${language}`, 'check');
    write(root, { '.env.production': 'POOL_SIZE=9', '.env.production-eu': 'POOL_SIZE=7' });
    const starts = [
      [{}, 'Development', 4, LAPTOP],
      [{ OBJENV_USER: 'acid_burn' }, 'AcidBurnDevelopment', 4, LAPTOP],
      [{ NODE_TEST_CONTEXT: 'child' }, 'Test', 1, 'postgres://localhost/shop_test'],
      [{ APP_ENV: 'staging', DATABASE_URL: LIVE }, 'Staging', 8, LIVE],
      [{ APP_ENV: 'production', OBJENV_HOST: 'ip-10-0-1-11', DATABASE_URL: LIVE }, 'Ip100111Production', 9, LIVE],
      [{ APP_ENV: 'production_eu', VERCEL_ENV: 'preview', DATABASE_URL: LIVE }, 'ProductionEu', 7, LIVE],
    ];
    expect(starts.map(([env]) => [env, ...start(env)])).toEqual(starts);
    expect(objenv(root, 'generate dotenv --check').status).toBe(0);
  });

  test('from migrate', () => {
    const { start } = opened(`format-5/migrate-${language}`);
    expect([{}, { NODE_ENV: 'production', POOL_SIZE: '9' }].map(start)).toEqual([
      [5, 4, LAPTOP],
      [30, 9, LAPTOP],
    ]);
  });
});
