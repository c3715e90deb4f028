import { createEnvironment, Environment, v } from 'objectified-environments';
import { reloadVariables } from 'objectified-environments/stores';
import { cases } from '../../cases/hierarchy.json';
import { folder, read, write } from '../../support/files';
import { expectCase, hierarchy } from '../../support/hierarchy';
import { app, appEnvironment, node, objenv, succeeded, TSC } from '../../support/project';

const ProductionEu = "extends Production { static variant = 'eu'; }";
const TestSlow = "extends Test { static variant = 'slow'; }";
const EU = { APP_ENV: 'production-eu' };

test.each([
  ...cases,
  {
    why: 'A variant may have variants',
    classes: { ProductionEu, ProductionEuWest1: "extends ProductionEu { static variant = 'West_1'; }" },
    files: {
      '.env.production': 'POOL_SIZE=2\nCACHE_URL=x://us',
      '.env.production-eu': 'POOL_SIZE=3',
      '.env.production-eu.local': 'POOL_SIZE=4',
    },
    process: { APP_ENV: 'productioneuwest1' },
    name: 'production-eu-west-1',
    is: { production: true, 'production-eu': true },
    gives: { POOL_SIZE: 3, CACHE_URL: 'x://us' },
  },
  {
    why: "A variant's name starts with its parent's in kebab case",
    classes: { PreProd: 'extends Production {}', PreProdEu: "extends PreProd { static variant = 'eu'; }" },
    process: { APP_ENV: 'preprodeu' },
    name: 'pre-prod-eu',
    is: { preprod: true, production: false },
  },
  {
    why: "A variant tries its own alias, and then its parent's",
    classes: { TestSlow },
    options: { keyAlias: true },
    process: {
      APP_ENV: 'test-slow',
      CACHE_URL: 'x://0',
      CACHE_URL_TEST: 'x://9',
      POOL_SIZE_TEST: '2',
      POOL_SIZE_TEST_SLOW: '3',
    },
    gives: { CACHE_URL: 'x://9', POOL_SIZE: 3 },
  },
  {
    why: 'A variant with the wrong name is none',
    classes: { Europe: ProductionEu },
    process: { APP_ENV: 'europe' },
    is: { production: false },
  },
  {
    why: 'variant is not inherited',
    classes: { ProductionEu, ProductionEuEu: 'extends ProductionEu {}' },
    process: { APP_ENV: 'production-eu-eu' },
    throws: 'ProductionEuEu looks like a variant of ProductionEu, but is not one',
  },
  {
    why: "Tests do not run against production's variant",
    classes: { ProductionEu },
    process: { ...EU, NODE_ENV: 'test' },
    throws: 'against production',
  },
  {
    why: 'A file may name a variant of NODE_ENV',
    classes: { ProductionEu },
    files: { '.env': 'APP_ENV=production_eu' },
    process: { NODE_ENV: 'production' },
    name: 'production-eu',
  },
  {
    why: 'A variant of Test skips .env.local, even if it is not isolated',
    classes: { Test: 'extends LocalEnvironment {}', TestSlow },
    files: { '.env.local': 'POOL_SIZE=2' },
    process: { APP_ENV: 'test-slow' },
    gives: { POOL_SIZE: 5 },
  },
  {
    why: 'A deployed stage that is named e2e is not for tests',
    classes: { E2e: 'extends ProductionEnvironment {}' },
    process: { APP_ENV: 'e2e', VITEST: 'true' },
    refuses: ['APP_ENV'],
  },
  {
    why: 'A local subclass of Production loses its guards',
    classes: { Docker: 'extends Production { static deployed = false; }' },
    files: { '.env': 'API_KEY=changeme' },
    process: { APP_ENV: 'docker' },
    gives: { API_KEY: 'changeme' },
  },
  {
    why: "Development's default for a secret is a known one",
    classes: { Development: "extends LocalEnvironment.withDefaults({ API_KEY: 'Zq8vN2mR7tLp4WxK' }) {}" },
    process: { APP_ENV: 'production', API_KEY: 'Zq8vN2mR7tLp4WxK' },
    refuses: ['API_KEY'],
  },
  {
    why: "So is production's own",
    classes: { Production: "extends ProductionEnvironment.withDefaults({ API_KEY: 'Zq8vN2mR7tLp4WxK' }) {}" },
    process: { APP_ENV: 'production' },
    refuses: ['API_KEY'],
  },
  {
    why: 'A default on localhost that production inherits from a laptop is refused',
    classes: {
      Development: "extends LocalEnvironment.withDefaults({ CACHE_URL: 'redis://localhost' }) {}",
      Demo: 'extends Development { static deployed = true; }',
    },
    process: { APP_ENV: 'demo' },
    refuses: ['CACHE_URL'],
  },
  {
    why: 'One that it gives itself is meant',
    classes: { Production: "extends ProductionEnvironment.withDefaults({ CACHE_URL: 'redis://localhost' }) {}" },
    process: { APP_ENV: 'production' },
    gives: { CACHE_URL: 'redis://localhost' },
  },
  {
    why: 'A default must pass the checks',
    classes: { Production: 'extends ProductionEnvironment.withDefaults({ POOL_SIZE: 0 }) {}' },
    process: { APP_ENV: 'production' },
    refuses: ['POOL_SIZE'],
  },
  {
    why: 'undefined is no default',
    classes: { Qa: 'extends Staging.withDefaults({ POOL_SIZE: undefined }) {}' },
    throws: 'plain value for POOL_SIZE',
  },
  {
    why: 'Nor is a declaration',
    classes: { Qa: 'extends Staging.withDefaults({ POOL_SIZE: v.port() }) {}' },
    throws: 'plain value for POOL_SIZE',
  },
  {
    why: 'A part cannot be deployed',
    classes: { Qa: 'extends Environment.including(LocalEnvironment) {}' },
    throws: 'static deployed',
  },
  {
    why: '* is every group',
    declared: "A: v.url().group('a'), B: v.url().group('b')",
    process: { OBJENV_GROUPS: '*' },
    refuses: ['A', 'B'],
  },
])('$why', expectCase);

test("a variant finds its base's file in a folder above, also on a reload and with new", async () => {
  const root = folder({ '.git/': '', 'app/': '', '.env.production': 'A=1' });
  process.chdir(`${root}/app`);
  class Production extends Environment.withVariables({ A: v.port() }) {}
  class ProductionEu extends Production {
    static variant = 'eu';
  }
  const started = createEnvironment({ environments: { Production, ProductionEu } }, { name: 'production-eu' });
  write(root, { '.env.production': 'A=2' });
  expect([started.vars.A, await reloadVariables(started), started.vars.A]).toEqual([1, ['A'], 2]);
  expect(new ProductionEu({ name: 'production-eu' }).vars.A).toBe(2);
});

test('a default enters after the transforms, also where two parts declare the variable', () => {
  const part = () => class extends Environment.withVariables({ A: v.duration().transform((ms) => ms / 1000) }) {};
  for (const Base of [part(), Environment.including(part(), part())]) {
    const start = (source) =>
      createEnvironment({ environments: { Development: Base.withDefaults({ A: 30 }) } }, { source });
    expect([start({}).vars.A, start({ A: '1m' }).vars.A]).toEqual([30, 60]);
  }
});

describe('the command', () => {
  const json = (root, words) => JSON.parse(objenv(root, `${words} --json`).stdout);

  test('generates variants that compile and are chosen, and names them', () => {
    const root = app(
      {},
      {
        '.env.production': 'PORT=1',
        'tsconfig.json': {
          compilerOptions: { module: 'nodenext', noImplicitOverride: true, noEmit: true, skipLibCheck: true },
        },
      },
    );
    for (const words of ['EU -e production', 'blue -e production-eu'])
      succeeded(objenv(root, `generate variant ${words}`));
    expect(node(root, [TSC]).output).toBe('');
    succeeded(objenv(root, 'check --all --strict'));
    expect(objenv(root, 'about').stdout).toContain(
      'ProductionEuBlue (variant production-eu-blue, reads .env.production)',
    );
    expect(objenv(root, 'check -e production-ue').stdout).toContain('Did you mean production-eu?');
    expect(succeeded(objenv(root, 'run -e productioneu -- printenv APP_ENV PORT'))).toBe('production-eu\n1\n');
    expect(objenv(root, 'generate variant eu -e prodution')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Did you mean production?'),
    });
  });

  test("credits a default to its class, and writes development's in .env.example", () => {
    const root = hierarchy({
      classes: {
        Development: 'extends LocalEnvironment.withDefaults({ POOL_SIZE: 2 }) {}',
        Production: 'extends ProductionEnvironment.withDefaults({ POOL_SIZE: 50 }) {}',
      },
      declared: 'POOL_SIZE: v.integer()',
    });
    expect(objenv(root, 'show -e production').stdout).toMatch(/POOL_SIZE +50 +default of Production/);
    expect(json(root, 'diff staging production').variables[0].sides).toEqual([
      { class: 'AppEnvironment', source: 'an integer; required' },
      { class: 'Production', source: 'an integer; default 50' },
    ]);
    succeeded(objenv(root, 'generate dotenv'));
    expect(read(root, '.env.example')).toContain('# POOL_SIZE=2\n');
  });

  test.each([
    [{ TestE2e: 'extends Test {}' }, 'not-a-variant', /does not read \.env\.test.*static variant = 'e2e'/],
    [{ Europe: ProductionEu }, 'not-a-variant', /Rename the class to ProductionEu/],
    [
      { Qa: "extends Staging { live() { return this.context.is('qa', 'prodution'); } }" },
      'unknown-environment',
      /Qa asks is\("prodution"\).*Did you mean production/,
    ],
    [{ Qa: "extends Staging.withRules({ A: (_, { is }) => !is('live') }) {}" }, 'unknown-environment', /"live"/],
    [{ Qa: "extends Staging.withRules({ A: (_, where) => !where.is('live') }) {}" }, 'unknown-environment', /"live"/],
    [
      { Qa: 'extends Staging.withVariables({ POOL_SIZE: v.string() }) {}' },
      'changed-type',
      /Qa redeclares POOL_SIZE as a string, but AppEnvironment.* a number/,
    ],
    [{ Qa: 'extends Staging { static deploy = true; }' }, 'misspelt-static', /Did you mean deployed/],
  ])('check --all warns of %j', (classes, code, message) => {
    expect(json(hierarchy({ classes }), 'check --all').warnings).toEqual([
      { code, message: expect.stringMatching(message) },
    ]);
  });

  test('check --all is silent on sound subclasses', () => {
    const Qa =
      "extends Production.withVariables({ POOL_SIZE: v.port(), CACHE_URL: v.string() }) { variant = 'blue'; kind(request) { return request.is('json') || this.context.is('Production_EU'); } }";
    expect(json(hierarchy({ classes: { ProductionEu, Qa } }), 'check --all').warnings).toEqual([]);
  });

  test('setup names the groups that it has skipped', () => {
    const root = app({ 'AppEnvironment.ts': appEnvironment("A: v.url().group('server')") });
    expect(objenv(root, 'setup').stdout).toMatch(
      /outside the skipped groups[^]*not active: server\. Pass --groups '\*'/,
    );
    expect(objenv(root, 'setup --groups *')).toMatchObject({ status: 1, stdout: expect.stringMatching(/Missing\s+A/) });
  });

  test("scan looks for the secrets in a variant's files", () => {
    const root = hierarchy({
      classes: { ProductionEu },
      files: { '.env.production-eu.local': 'API_KEY=Zq8vN2mR7tLp4WxK', 'out/a.js': 'Zq8vN2mR7tLp4WxK' },
    });
    expect(objenv(root, 'scan out').stdout).toContain('out/a.js:1  API_KEY');
  });
});

test.each([
  [{ ProductionEu: 'extends Production {}' }, 'production-eu', 'not-a-variant'],
  [{ Production: 'extends Development {}' }, 'production', 'not-deployed'],
])('check fails on %j, which start-up refuses, even under -e', (classes, name, code) => {
  const root = hierarchy({ classes });
  for (const words of ['check --all', `check -e ${name}`])
    expect(JSON.parse(objenv(root, `${words} --json`).stdout)).toMatchObject({
      ok: false,
      problems: [{ code }],
      warnings: [],
    });
});
