import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, read, write } from '../support/files';
import { node, objenv, project, succeeded, TSC, withPackages } from '../support/project';

// The command wrote each project at the commit of its format, which docs/architecture.md lists. Never edit them.

const LAPTOP = 'postgres://shop:Lc4q9ZrT2@localhost/shop';
const LIVE = 'postgres://shop:Zq8vN2mR7@db.internal/shop';
const TESTS = 'postgres://localhost/shop_test';
const REPORT = `console.log(JSON.stringify([objenv.constructor.name, objenv.poolSize(), objenv.databaseUrl(),
  objenv.greeting(), objenv.pattern(), objenv.colour(), objenv.folder()]));`;
const TEXTS = ['postgres://shop:made-up@localhost/shop', 'say "hi"\n', "it\\'s #1 ${literal}", '#fff', 'C:\\new'];

/** The changelog's steps, as a line for a class. */
const READS_SHARED_FILES = { AppEnvironment: 'static isolated = false;' };
const ONLY_WARNS = { AppEnvironment: 'static isolated = false; static strict = false;' };

const production = (more) => ({ APP_ENV: 'production', ...more });
const host = (OBJENV_HOST, more) => production({ OBJENV_HOST, ...more });

const MIGRATED = (url) => ({
  step: READS_SHARED_FILES,
  starts: [
    [{}, 5, 4, url],
    [{ NODE_ENV: 'production', POOL_SIZE: '9' }, 30, 9, url],
  ],
});

const ISOLATED_STARTS = [
  [{}, 'Development', 4, LAPTOP],
  [{ OBJENV_USER: 'acid_burn' }, 'AcidBurnDevelopment', 4, LAPTOP],
  [{ NODE_TEST_CONTEXT: 'child' }, 'Test', 1, TESTS],
  [{ APP_ENV: 'staging', DATABASE_URL: LIVE }, 'Staging', 8, LIVE],
  [host('ip-10-0-1-11', { POOL_SIZE: '9', DATABASE_URL: LIVE }), 'Ip100111Production', 9, LIVE],
];

/** Each project with the variables of its starts and what they print, and the step that it needs for them. */
const PROJECTS = {
  'format-1/': {
    step: ONLY_WARNS,
    starts: [
      [{}, 'Development', 4],
      [{ APP_ENV: 'staging' }, 'Staging', 8],
      [{ APP_ENV: 'qa' }, 'Qa', 4],
      [{ OBJENV_USER: 'acid_burn' }, 'AcidBurnDevelopment', 4],
      [{ OBJENV_USER: 'acid_burn', OBJENV_HOST: 'laptop' }, 'AcidBurnLaptopDevelopment', 4],
      [host('ip-10-0-1-11'), 'Ip100111Production', 4],
      [host('IP_10_0_11_1'), 'Ip100111Production', 4],
    ].map((row) => [...row, ...TEXTS]),
  },
  'format-2/init-': {
    step: ONLY_WARNS,
    starts: [
      [{ APP_ENV: 'staging' }, 'Staging', 8],
      [{ APP_ENV: 'qa' }, 'Qa', 4],
      [{ OBJENV_USER: 'acid_burn' }, 'AcidBurnDevelopment', 4],
      [host('ip-10-0-1-11'), 'Ip100111Production', 4],
      [host('ip-10-0-11-1'), 'Production', 4],
    ].map((row) => [...row, TEXTS[0]]),
  },
  'format-3/init-': {
    step: READS_SHARED_FILES,
    starts: [
      [{ APP_ENV: 'staging' }, 'Staging', 8],
      [{ OBJENV_USER: 'acid_burn' }, 'AcidBurnDevelopment', 4],
      [host('ip-10-0-1-11'), 'Ip100111Production', 4],
      [production({ DATABASE_URL: LAPTOP }), 'Production', 4],
      [production({ API_KEY: 'Zq8vN2mR7tLp4WxK# live' }), 'Production', 4],
    ].map((row) => [...row, LAPTOP]),
  },
  'format-4/init-': { starts: ISOLATED_STARTS },
  'format-5/init-': {
    step: { ProductionEu: 'static variant = false;' },
    files: { '.env.production': 'POOL_SIZE=9', '.env.production-eu': 'POOL_SIZE=7' },
    starts: [
      ...ISOLATED_STARTS,
      [{ APP_ENV: 'production_eu', VERCEL_ENV: 'preview', DATABASE_URL: LIVE }, 'ProductionEu', 7, LIVE],
    ],
  },
  'format-6/init-': {
    files: { '.env.production': 'POOL_SIZE=9' },
    starts: [...ISOLATED_STARTS, [{ APP_ENV: 'production_eu', DATABASE_URL: LIVE }, 'ProductionEu', 9, LIVE]],
  },
  'format-2/migrate-': { ...MIGRATED(TEXTS[0]), step: ONLY_WARNS },
  ...Object.fromEntries([3, 4, 5, 6].map((format) => [`format-${format}/migrate-`, MIGRATED(LAPTOP)])),
};

describe.each(['typescript', 'javascript'])('in %s', (language) => {
  const isCompiled = language === 'typescript';

  test.each(Object.entries(PROJECTS))(
    "%s gives its values or is refused, and starts after the changelog's step",
    (prefix, { step, files, starts }) => {
      const root = withPackages(project({ '.git/': '' }), 'dotenv');
      cpSync(join(CHECKOUT, 'test/fixtures', prefix + language), root, { recursive: true });
      write(root, files ?? {});
      if (prefix === 'format-1/')
        write(
          root,
          isCompiled
            ? { 'src/main.ts': `import { objenv } from './environments/index.js';\n${REPORT}` }
            : { 'src/main.js': `const { objenv } = require('./environments');\n${REPORT}` },
        );
      function startAll() {
        if (isCompiled) succeeded(node(root, [TSC]));
        return starts.map(([env]) => {
          const { status, stdout, stderr } = node(root, [isCompiled ? 'out/main.js' : 'src/main.js'], { env });
          return status && stderr.includes('to fix.') ? 'refused' : [env, ...JSON.parse(stdout)];
        });
      }

      expect(objenv(root, 'sync').stdout).toContain('unchanged');
      expect(objenv(root, 'check').status).toBe(0);
      if (prefix.includes('migrate')) expect(objenv(root, 'migrate').stdout).toContain('Nothing to move');
      else expect(objenv(root, 'generate dotenv --check').status).toBe(0);
      if (step) {
        const before = startAll();
        expect(before).toContain('refused');
        expect(before).toEqual(starts.map((row, index) => (before[index] === 'refused' ? 'refused' : row)));
        for (const [name, line] of Object.entries(step)) {
          const path = `src/environments/${name}.${isCompiled ? 'ts' : 'js'}`;
          write(root, { [path]: read(root, path).replace(/class \w+ extends (?:\w+|[^]*?\n\}\)) \{/, `$& ${line}`) });
        }
      }
      expect(startAll()).toEqual(starts);
      expect(objenv(root, 'check --all').status).toBe(0);
    },
  );
});
