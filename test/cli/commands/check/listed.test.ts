import cases from '../../../cases/listed-deployments.json';
import { listing, workload } from '../../../support/deployments';
import { read, write } from '../../../support/files';
import { objenv, project, succeeded } from '../../../support/project';

const check = (root, flags = '', options = {}) => objenv(root, `check --all${flags}`, options);
const SOUND = 'APP_ENV=production\nAPI_URL=https://api.shop.example';
const web = (from, more = {}) => ({ web: { from, setElsewhere: ['API_KEY'], ...more } });
const sound = (files, from = Object.keys(files)) => ({
  deployments: web(['sound.env', ...from]),
  files: { 'sound.env': SOUND, ...files },
});
const compose = (service) => ({ 'compose.yaml': `name: shop\nservices:\n  app:\n    ${service}` });

const more = [
  {
    why: 'A pipe whose first program fails',
    ...sound({}, [{ run: 'cat absent | cat' }]),
    cannotRun: 'printed nothing[^]*absent',
  },
  {
    why: 'Two lists that Helm would not merge',
    ...sound({ 'a.yaml': 'env: [A=1]', 'b.yaml': 'env: [B=1]' }, ['a.yaml#env', 'b.yaml#env']),
    cannotRun: 'Helm would drop A',
  },
  {
    why: 'A word that Helm takes for false',
    ...sound({ 'a.yaml': 'env: { TZ: NO }' }, ['a.yaml#env']),
    cannotRun: 'TZ .*in quotes',
  },
  {
    why: 'A number that Helm rewrites',
    ...sound({ 'a.yaml': 'env: { POOL_SIZE: 10485760 }' }, ['a.yaml#env']),
    cannotRun: 'in quotes',
  },
  {
    why: 'A here-document that never ends',
    ...sound({ Dockerfile: 'FROM node\nRUN cat <<EOF\nENV POOL_SIZE=0' }),
    cannotRun: 'never ends',
  },
  { why: 'One that ends', ...sound({ Dockerfile: 'FROM node\nRUN cat <<EOF\nENV POOL_SIZE=0\nEOF\n' }) },
  {
    why: 'An ARG of another stage is empty',
    ...sound({ Dockerfile: 'FROM node\nARG U=x://a\nFROM node\nENV API_URL=$U' }),
    fails: 'Missing\\s+API_URL',
  },
  {
    why: 'YAML that starts with a brace',
    ...sound({ 'a.yaml': '{ kind: ConfigMap, data: { POOL_SIZE: "0" } }' }),
    fails: 'POOL_SIZE',
  },
  {
    why: 'A name that Compose passes through',
    deployments: web(['compose.yaml']),
    files: compose('environment: [APP_ENV=production, API_URL]'),
  },
  {
    why: 'An env_file in git is read',
    ...sound({ ...compose('env_file: [{ path: a.env }]'), 'a.env': 'POOL_SIZE=0', '.git/': '' }, ['compose.yaml']),
    fails: 'a.env:1',
  },
  {
    why: 'A stage by its name',
    ...sound({ Dockerfile: 'FROM node AS a\nENV POOL_SIZE=0\nFROM node' }, ['Dockerfile#a']),
    fails: 'POOL_SIZE',
  },
  {
    why: 'A stage that is not there',
    ...sound({ Dockerfile: 'FROM node AS run' }, ['Dockerfile#rnu']),
    cannotRun: 'no stage rnu',
  },
  { why: 'An ARG does not persist', ...sound({ Dockerfile: 'FROM node\nARG POOL_SIZE=0' }) },
  { why: 'An ARG with no default is unknown', ...sound({ Dockerfile: 'FROM node\nARG N\nENV POOL_SIZE=$N' }) },
  {
    why: 'An ARG from before FROM',
    ...sound({ Dockerfile: 'ARG N=0\nFROM node\nARG N\nENV POOL_SIZE="${N:-1}"' }),
    fails: 'Dockerfile:4',
  },
  {
    why: 'Lines that go on, as Windows saves them',
    ...sound({ Dockerfile: '\uFEFFFROM node\r\nENV TZ="a b" \\\r\n  # Note\r\n  POOL_SIZE=\'0\'\r\n' }),
    fails: 'POOL_SIZE',
  },
  {
    why: 'A null takes a value away',
    ...sound({ 'a.yaml': 'env:\n  API_URL: null' }, ['a.yaml#env']),
    fails: 'Missing\\s+API_URL',
  },
  {
    why: 'A list in a custom resource',
    ...sound({ 'a.yaml': 'kind: App\nspec:\n  env:\n    - { name: POOL_SIZE, value: "0" }' }, ['a.yaml#spec.env']),
    fails: 'POOL_SIZE',
  },
  {
    why: 'A misspelt value in such a list',
    ...sound({ 'a.yaml': 'env:\n  - { name: POOL_SIZE, vaule: "0" }' }, ['a.yaml#env']),
    cannotRun: 'POOL_SIZE',
  },
  {
    why: 'A number that YAML may change',
    ...sound({ 'a.yaml': 'env:\n  POOL_SIZE: 010' }, ['a.yaml#env']),
    cannotRun: 'in quotes',
  },
  {
    why: 'JSON with comments',
    ...sound({ 'a.jsonc': '{ // Note\n"vars": { "POOL_SIZE": 0, } }' }, ['a.jsonc#vars']),
    fails: 'POOL_SIZE',
  },
  {
    why: 'A long number keeps its digits',
    ...sound({ 'a.json': '{ "POOL_SIZE": 1234567890123456789 }' }),
    fails: '1234567890123456789',
  },
  { why: 'TOML with no table named', ...sound({ 'fly.toml': 'app = "a"' }), cannotRun: 'fly.toml#env' },
  { why: 'A systemd unit', ...sound({ 'a.service': '[Service]\nEnvironment=A=b' }), cannotRun: 'systemd unit' },
  {
    why: 'A template',
    ...sound({ 'a.yaml': '{{- if .Values.on }}\nkind: Pod\n{{- end }}' }),
    cannotRun: 'Render it first',
  },
  {
    why: 'A program that is missing',
    ...sound({}, [{ run: 'no-such-helm template' }]),
    cannotRun: 'production/web[^]*not installed',
  },
  { why: 'A command that prints nothing', ...sound({}, [{ run: 'true' }]), cannotRun: 'printed nothing' },
  { why: 'A command that never stops printing', ...sound({}, [{ run: 'yes' }]), cannotRun: '4 MiB' },
  { why: 'A command that hangs', ...sound({}, [{ run: 'sleep 100 | cat' }]), cannotRun: 'within 30 seconds' },
  { why: 'A misspelt field', deployments: { web: { form: [] } }, cannotRun: 'Did you mean from' },
  { why: 'A dashboard', deployments: { web: { setElsewhere: ['APP_ENV', 'API_URL', 'API_KEY'] } } },
  {
    why: 'Nothing names the environment',
    deployments: { web: { setElsewhere: ['API_URL', 'API_KEY'] } },
    fails: 'Nothing names',
  },
  { why: 'A name that has no class', ...sound({ 'a.env': 'APP_ENV=prodution' }), fails: 'Did you mean production' },
  {
    why: 'A name from an unseen key',
    ...sound({
      'a.yaml': workload(
        '{ name: NODE_ENV, value: production }',
        '{ name: APP_ENV, valueFrom: { configMapKeyRef: { name: a, key: b } } }',
      ),
    }),
    fails: 'APP_ENV has a value that cannot be seen',
  },
  {
    why: 'A name in setElsewhere that nothing declares',
    ...sound({}),
    deployments: web(['sound.env'], { setElsewhere: ['API_KEY', 'GONE'] }),
    warns: 'GONE is in setElsewhere',
  },
  {
    why: 'A name that the code reads itself',
    ...sound({ 'a.env': 'OLD=1', 'src/main.ts': 'console.log(process.env.OLD);' }, ['a.env']),
  },
  {
    why: 'A name that another value is built from',
    ...sound({ 'a.yaml': workload('{ name: COUNT, value: "3" }', '{ name: POOL_SIZE, value: $(COUNT) }') }),
  },
  {
    why: 'A committed file that is not listed',
    deployments: web(['a.env']),
    files: { 'a.env': 'APP_ENV=production', '.env.production': SOUND },
    fails: 'API_URL',
  },
  {
    why: 'Secrets that a tool fills in',
    ...sound({
      'a.env': 'API_URL=ENC[AES256_GCM,data:a,type:str]\nsops_version=3',
      'a.yaml': workload('{ name: POOL_SIZE, value: "vault:secret/data/a#b" }'),
    }),
  },
  {
    why: "A template's missing value",
    ...sound({ 'a.yaml': workload('{ name: API_URL, value: "https://a.example/%!s(<nil>)" }') }),
    fails: 'API_URL has what a template',
  },
  {
    why: 'A misspelt value key',
    ...sound({ 'a.yaml': workload('{ name: POOL_SIZE, vaule: "3" }') }),
    fails: 'POOL_SIZE has a field',
  },
  {
    why: 'A misspelt ConfigMap',
    ...sound({
      'a.yaml': `${workload()}\n      envFrom: [{ configMapRef: { name: setings } }]\n---\nkind: ConfigMap\nmetadata: { name: settings }`,
    }),
    fails: 'setings[^]*settings',
  },
  { why: "Compose's references are unknown", ...sound(compose('environment: { API_URL: "${URL}", POOL_SIZE: 5 }')) },
  {
    why: 'An env_file excuses nothing',
    deployments: web(['compose.yaml']),
    files: compose('env_file: [{ path: a.env }]\n    environment: [APP_ENV=production]'),
    fails: 'API_URL',
  },
  {
    why: "Compose's own tags",
    ...sound(compose('environment: !override { A: b }')),
    cannotRun: 'docker compose config',
  },
  {
    why: 'A value that Compose never passes on',
    ...sound({ ...compose('image: shop'), '.env': 'POOL_SIZE=30' }, ['compose.yaml']),
    warns: 'POOL_SIZE, which the service is never given',
  },
];

test.each([...cases.cases, ...more])(
  '$why',
  ({ deployments, files, class: className, fails, cannotRun, warns }: never) => {
    const root = listing({ [className ?? 'Production']: deployments }, files);
    const { status, output } = check(root, fails || cannotRun || warns ? '' : ' --strict');
    expect([status, output]).toEqual([
      fails ? 1 : cannotRun ? 2 : 0,
      expect.stringMatching(fails ?? cannotRun ?? warns ?? /^ok \w+\/web/m),
    ]);
    if (warns) expect(check(root, ' --strict').status).toBe(1);
  },
);

test('each deployment has a line, and a class without a list has a note', () => {
  const root = listing({ Production: { ...web(['a.env']), worker: { from: ['a.env'] } } }, { 'a.env': SOUND });
  expect(check(root).stdout).toMatch(
    /^ok production\/web: 3 variables checked, 1 not seen \(API_KEY\)\.\nfailed production\/worker\n[^]*note No deployment of Staging/,
  );
  const { ok, deployments } = JSON.parse(check(root, ' --json').stdout);
  expect([ok, deployments.map((one) => [one.name, one.ok, one.issues.length])]).toEqual([
    false,
    [
      ['web', true, 0],
      ['worker', false, 1],
    ],
  ]);
});

test('a command runs once, and its errors are masked', () => {
  const script =
    "require('fs').appendFileSync('runs', 'x'); console.error('bad ' + process.env.CI_TOKEN + ', API_KEY: Zq8vN2mR7tLp'); process.exit(1)";
  const from = [{ run: 'node print.cjs' }];
  const root = listing({ Production: { web: { from }, worker: { from } } }, { 'print.cjs': script });
  const { output } = check(root, '', { env: { CI_TOKEN: 'b3Yc9Hd6Fg1J' } });
  expect([output.match(/bad \[secret\], API_KEY: \[secret\]/g).length, read(root, 'runs')]).toEqual([2, 'x']);
  objenv(write(root, { runs: '' }), 'check');
  expect(read(root, 'runs')).toBe('');
});

test.each([
  ['a group that no deployment activates', "QUEUE: v.url().group('worker')", '', /the group worker/, 1],
  [
    'a secret that a store may give',
    'MAIL_KEY: v.string().secret()',
    'static secretStores = () => [];',
    /MAIL_KEY: a secret store may/,
    0,
  ],
  ['no other value from a store', 'MAIL_URL: v.url()', 'static secretStores = () => [];', /Missing\s+MAIL_URL/, 1],
  ['a forbidden name that is set', 'API_KEY: v.forbidden()', '', /API_KEY must not be set/, 1],
  [
    'a condition on an unseen value',
    'ID: v.string().requiredWhen((vars) => !!vars.API_KEY)',
    '',
    /ID may be needed/,
    1,
  ],
  [
    'a declaration that depends on the process',
    "...(process.env.APP_ENV === 'production' && { MAIL_URL: v.url() })",
    '',
    /Missing\s+MAIL_URL/,
    1,
  ],
])('it reports %s', (_, variables, members, pattern, expected) => {
  const root = listing({ Production: web(['a.env']) }, { 'a.env': SOUND }, { variables, members });
  const { status, output } = check(root, ' --strict');
  expect([status, output]).toEqual([expected, expect.stringMatching(pattern)]);
});

test('plain ES modules are loaded with each deployment’s own variables', () => {
  const root = project({
    'package.json': { type: 'module' },
    'src/environments/Production.js': `import { Environment, v } from 'objectified-environments';
export class Production extends Environment.withVariables(process.env.TIER === 'eu' ? { EU: v.string() } : {}) {
  static deployments = { us: { from: ['us.env'] }, eu: { from: ['eu.env'] } };
}`,
    'src/environments/index.js': `import { bindEnvironment } from 'objectified-environments';\nimport { Production } from './Production.js';
bindEnvironment({ environments: { Production } }, { name: process.env.STAGE });`,
    'us.env': 'STAGE=production\nTIER=us',
    'eu.env': 'STAGE=production\nTIER=eu',
  });
  expect(check(root).stdout).toMatch(/^ok production\/us[^]*failed production\/eu[^]*Missing\s+EU/);
  expect(succeeded(objenv(root, 'check --from us.env', { env: { STAGE: 'test' } }))).toContain(
    'Production would start',
  );
});

describe('check --from', () => {
  const env = ['{ name: APP_ENV, value: production }', '{ name: API_URL, value: "https://a.example" }'];
  const root = listing(
    {},
    {
      'open.yaml': `${workload(...env)}\n      envFrom: [{ secretRef: { name: shop } }]`,
      'test.yaml': workload('{ name: NODE_ENV, value: test }'),
      'knative.yaml': `apiVersion: serving.knative.dev/v1\nkind: Service\nmetadata: { name: a }\nspec: { template: { spec: { containers: [{ env: [${env}] }] } } }`,
      'fly.toml': '[env]\nAPI_KEY = "Zq8vN2mR7tLp"\nOLD = "1"',
    },
  );

  test('does not say "would start" of what it has not seen', () => {
    expect(succeeded(objenv(root, 'check --from open.yaml'))).toMatch(
      /^ok Production has no fault in what can be seen/m,
    );
    expect(objenv(root, 'check --from open.yaml --strict').status).toBe(1);
  });

  test('fails a workload that is not deployed, unless -e says so', () => {
    expect([
      objenv(root, 'check --from test.yaml').status,
      objenv(root, 'check --from test.yaml -e test').status,
    ]).toEqual([1, 0]);
  });

  test('takes a path, warns of an unread name, and knows what Knative sets', () => {
    expect(succeeded(objenv(root, 'check --from knative.yaml --from fly.toml#env'))).toContain(
      'OLD is set in fly.toml#env, but nothing',
    );
    expect(succeeded(objenv(root, 'show PORT --from knative.yaml'))).toContain('PORT: 8080');
  });
});
