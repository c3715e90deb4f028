import { listing } from '../../../support/deployments';
import { write } from '../../../support/files';
import { git, objenv, succeeded } from '../../../support/project';
import { changesIn, commitAll, edit } from '../../../support/revisions';

const PARENT = 'src/environments/ProductionEnvironment.ts';
const PRODUCTION = 'src/environments/Production.ts';
/** Like a chart, it makes a new Secret each time. */
const RENDER = `const values = require('./values.json');
const env = Object.entries(values).map(([name, value]) => (typeof value === 'string' ? { name, value } : { name, valueFrom: value }));
const secret = { kind: 'Secret', metadata: { name: 'made' }, stringData: { API_KEY: crypto.randomUUID() } };
const pod = { kind: 'Pod', metadata: { name: 'web' }, spec: { containers: [{ env, envFrom: [{ secretRef: { name: 'made' } }] }] } };
console.log(JSON.stringify({ kind: 'List', items: [secret, pod] }));`;
const VALUES = { APP_ENV: 'production', API_URL: 'https://api.example/Zq8vN2mR', POOL_SIZE: '30' };

const root = commitAll(
  listing(
    {
      Production: { web: { from: [{ run: 'node render.cjs' }], setElsewhere: [] } },
      Staging: { web: { from: ['staging.env'], setElsewhere: ['API_KEY'] } },
    },
    {
      '.gitignore': 'node_modules',
      'render.cjs': RENDER,
      'values.json': VALUES,
      'staging.env': 'APP_ENV=staging\nAPI_URL=https://staging.example',
    },
  ),
);
afterEach(() => git(root, 'reset', '--hard'));
const withValues = (values) => write(root, { 'values.json': { ...VALUES, ...values } });

test('a random Secret is no change', () => expect(objenv(root, 'diff --base main').stdout).toMatch(/^No change/));

test("a change of the chart alone shows, with the value's readers", () => {
  expect(changesIn(withValues({ POOL_SIZE: '40', TZ: 'UTC' }))).toEqual([
    'changed POOL_SIZE: 30 → 40; read by pool(): production/web',
    'added TZ: set, and not declared: production/web',
  ]);
});

test('a default that a deployment replaces is no change to it', () => {
  edit(root, PARENT, 'default(5)', 'default(6)');
  expect(objenv(root, 'diff --base main production').stdout).toMatch(/^No change to production/);
  expect(changesIn(root, 'main staging')).toContain(
    'changed POOL_SIZE: 5 (default) → 6 (default); read by pool(): staging/web',
  );
});

test('a rename that leaves the chart behind is called out, with the value that is lost', () => {
  edit(root, PARENT, /POOL_SIZE/g, 'DB_POOL');
  expect(changesIn(root, 'main production')).toEqual(
    expect.arrayContaining([
      "unread POOL_SIZE: its value 30 is lost. After a rename, add formerly('POOL_SIZE'): production/web",
      'added DB_POOL: 5 (default); read by pool(): production/web',
      'removed POOL_SIZE: no longer declared: production',
    ]),
  );
});

test('a rename with formerly() changes no deployed value, and passes --strict', () => {
  edit(edit(root, PARENT, /POOL_SIZE/g, 'DB_POOL'), PARENT, 'default(5)', "default(5).formerly('POOL_SIZE')");
  expect(changesIn(root).filter((row) => row.includes('/web'))).toEqual([]);
  write(root, { 'staging.env': 'APP_ENV=staging\nNODE_ENV=production\nAPI_URL=x://a' });
  expect(succeeded(objenv(root, 'check --all --strict'))).toMatch(/note .*POOL_SIZE is deprecated/);
});

test('only what a deployment still lacks, or gets elsewhere, must be set', () => {
  edit(withValues({ GIVEN: 'a' }), PRODUCTION, '({ ', '({ GIVEN: v.string(), LACKED: v.url(), KEPT: v.string()');
  edit(root, PRODUCTION, '"setElsewhere":[]', '"setElsewhere":["KEPT"]');
  expect(changesIn(root).filter((row) => row.startsWith('set'))).toEqual([
    'set LACKED: missing: a URL: production/web',
    'set KEPT: new in setElsewhere: production/web',
  ]);
});

test('a value that moves into a Secret is not shown', () => {
  withValues({ API_URL: { secretKeyRef: { name: 'shop', key: 'url' } } });
  expect(changesIn(root)).toEqual(['changed API_URL: [secret] → (not seen): production/web']);
});

test('a chart that does not render is exit 2', () => {
  expect(objenv(write(root, { 'values.json': '{' }), 'diff --base main')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('production/web cannot be read'),
  });
});

test('two environments have their deployed values side by side, and show explains one', () => {
  expect(succeeded(objenv(root, 'diff staging production'))).toMatch(
    /staging\/web +production\/web[^]*POOL_SIZE +5 \(default\) +30/,
  );
  expect(succeeded(objenv(root, 'show --deployment web -e staging'))).toMatch(
    /API_URL .*staging.env:2\nAPI_KEY +\(unknown\) +it is set elsewhere/,
  );
  expect(objenv(root, 'show --deployment web').stderr).toContain('production/web, staging/web');
});
