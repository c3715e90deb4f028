import { stringify } from 'yaml';
import { cases } from '../../../cases/kubernetes.json';
import { write } from '../../../support/files';
import { app, appEnvironment, objenv } from '../../../support/project';

const root = app({
  'AppEnvironment.ts': appEnvironment('DB: v.url().secret(), WORKERS: v.integer(), POD: v.string().optional()'),
});

const object = (kind, name, rest) => ({ apiVersion: 'v1', kind, metadata: { name }, ...rest });
const pod = (...containers) => ({ template: { spec: { containers } } });
const deployment = (container) => object('Deployment', 'shop', { spec: pod({ name: 'web', ...container }) });
const secret = (name, stringData) => object('Secret', name, { stringData });
const configMap = (name, data) => object('ConfigMap', name, { data });
const yaml = (...documents) => documents.map((document) => `---\n# Source: a.yaml\n${stringify(document)}`).join('');
const GOOD = [
  { name: 'DB', value: 'x://y' },
  { name: 'WORKERS', value: '1' },
];

function check(input, flags = '') {
  const { status, stdout, stderr } = objenv(root, `check --json -e production --from -${flags}`, { input });
  return { status, stderr, ...(stdout && JSON.parse(stdout)) };
}

test("follows a chart's container, and skips other kinds, empty documents and Helm's tests", () => {
  const chart = yaml(
    object('Service', 'shop', { spec: { ports: [] } }),
    null,
    configMap('first', { WORKERS: 'outranked', APP_ENV: 'production' }),
    configMap('second', { ERS: '2' }),
    configMap('unused', { WORKERS: 'bad', DB: 'bad' }),
    object('Secret', 'db', { data: { host: Buffer.from('db').toString('base64') } }),
    deployment({
      envFrom: [{ configMapRef: { name: 'first' } }, { prefix: 'WORK', configMapRef: { name: 'second' } }],
      env: [
        { name: 'HOST', valueFrom: { secretKeyRef: { name: 'db', key: 'host' } } },
        { name: 'DB', value: 'postgres://$(HOST)/shop' },
        { name: 'OTHER', valueFrom: { configMapKeyRef: { name: 'first', key: 'absent', optional: true } } },
      ],
    }),
    {
      kind: 'Pod',
      metadata: { name: 't', annotations: { 'helm.sh/hook': 'test' } },
      spec: { containers: [{ name: 'wget' }] },
    },
  );
  expect(check(chart)).toMatchObject({ status: 0, issues: [], problems: [], warnings: [], skipped: [] });
  expect(objenv(root, 'check --from -', { input: chart }).stdout).toContain('Production would start');
});

test.each([
  ['$(LATER)', '"$(LATER)"'],
  ['$$(EARLIER)', '"$(EARLIER)"'],
  ['$(EARLIER)x', '"1x"'],
  ['$(LOGIN)', 'is not valid'],
])('expands %s as Kubernetes does', (value, reported) => {
  const env = [GOOD[0], { name: 'EARLIER', value: '1' }, { name: 'WORKERS', value }, { name: 'LATER', value: '2' }];
  const { issues } = check(
    yaml(secret('s', { LOGIN: 'hunter2' }), deployment({ env, envFrom: [{ secretRef: { name: 's' } }] })),
  );
  expect(issues).toMatchObject([{ name: 'WORKERS', message: expect.stringContaining(reported) }]);
  expect(issues[0].message).not.toContain('hunter2');
});

test('what is not in the input is reported as not checked', () => {
  const env = [
    { name: 'DB', valueFrom: { secretKeyRef: { name: 'db', key: 'url' } } },
    { name: 'POD', valueFrom: { fieldRef: { fieldPath: 'metadata.name' } } },
  ];
  const elsewhere = { ...secret('db', { url: 'bad' }), metadata: { name: 'db', namespace: 'other' } };
  const workload = deployment({ env, envFrom: [{ secretRef: { name: 'sealed' } }] });
  workload.metadata.namespace = 'shop';
  const { status, skipped } = check(yaml(elsewhere, workload));
  expect([status, skipped.map(({ name }) => name)]).toEqual([0, ['DB', 'WORKERS', 'POD', 'Secret sealed', 'APP_ENV']]);
  expect(check(yaml(deployment({ env }))).issues).toMatchObject([{ name: 'WORKERS', kind: 'missing' }]);
});

test('fails on what Kubernetes would refuse', () => {
  const env = [
    ...GOOD,
    { name: 'A', valueFrom: { configMapKeyRef: { name: 'c', key: 'a' } } },
    { name: 'B', value: 80 },
  ];
  expect(check(yaml(configMap('c', {}), deployment({ env })))).toMatchObject({
    status: 1,
    problems: [{ code: 'missing-key' }, { code: 'unquoted' }],
  });
});

test('--container picks among several, and another file may hold the objects', () => {
  const job = object('CronJob', 'nightly', {
    spec: { jobTemplate: { spec: pod({ name: 'web', envFrom: [{ secretRef: { name: 's' } }] }) } },
  });
  const input = yaml(object('StatefulSet', 'shop', { spec: pod({ name: 'web', env: GOOD }, { name: 'proxy' }) }), job);
  write(root, { 'secret.json': secret('s', { DB: 'x://y', WORKERS: 'bad' }) });
  expect(check(input)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('statefulset/shop/proxy, cronjob/nightly/web'),
  });
  expect(check(input, ' --container nope').stderr).toContain('There is no container nope');
  expect(check(input, ' --container shop/web').status).toBe(0);
  expect(check(input, ' --container proxy').issues).toHaveLength(2);
  expect(check(input, ' --container nightly/web --from secret.json').issues).toMatchObject([
    { name: 'WORKERS', kind: 'invalid' },
  ]);
});

test('without a workload, every ConfigMap and Secret counts', () => {
  expect(
    check(yaml(configMap('a', { WORKERS: '1' }), object('Service', 's'), secret('b', { DB: 'x://y' }))).status,
  ).toBe(0);
});

test.each([
  ['yes', 1],
  ['1_000', 1],
  ['"yes"', 0],
])('a value of %s is judged as YAML 1.1 reads it', (written, status) => {
  const input = yaml(deployment({ env: [...GOOD, { name: 'POD', value: 'HERE' }] })).replace('HERE', written);
  expect(check(input).status).toBe(status);
});

describe('as the cluster would', () => {
  const shop = app({
    'AppEnvironment.ts': appEnvironment(
      'API_KEY: v.string(), REDIS_PORT: v.port().default(6379), API_URL: v.url().optional()',
    ),
  });
  const checkShop = (input) => objenv(shop, 'check -e production --from -', { input });
  const KEY = { name: 'API_KEY', value: 'Zq8vN2mR7tLp4WxK' };
  const redis = (spec, metadata = {}) => ({
    ...object('Service', 'redis', { spec: { ports: [{ port: 6379 }], ...spec } }),
    metadata: { name: 'redis', ...metadata },
  });
  const fromKeys = (key) =>
    deployment({ env: [{ name: 'API_KEY', valueFrom: { secretKeyRef: { name: 'keys', key } } }] });
  const sealed = object('SealedSecret', 'keys', { spec: { encryptedData: { API_KEY: 'AgB' } } });

  test.each(cases)('$why', ({ yaml: input, exit }) => {
    const { status, output } = checkShop(input);
    expect({ status, output }).toMatchObject({ status: exit === 0 ? 0 : 1 });
    expect(output).not.toMatch(/Zq8v|sk_live/);
  });

  test.each([
    ['a headless Service', [redis({ clusterIP: 'None' }), deployment({ env: [KEY] })]],
    ['an external name', [redis({ type: 'ExternalName' }), deployment({ env: [KEY] })]],
    [
      'a Service elsewhere',
      [redis({}, { namespace: 'a' }), { ...deployment({ env: [KEY] }), metadata: { name: 's', namespace: 'b' } }],
    ],
    [
      "the container's own value",
      [redis(), deployment({ env: [KEY, { name: 'REDIS_PORT', value: '$(REDIS_SERVICE_PORT)' }] })],
    ],
    [
      'a Service that is not in the input',
      [deployment({ env: [KEY, { name: 'REDIS_PORT', value: '$(CACHE_SERVICE_PORT)' }] })],
    ],
    ['a Knative Service, which has no links', [redis(), object('Service', 'shop', { spec: pod({ env: [KEY] }) })]],
    ['an Argo Rollout', [object('Rollout', 'shop', { spec: pod({ name: 'web', env: [KEY] }) })]],
    ["a SealedSecret's key", [sealed, fromKeys('API_KEY')]],
  ])('passes %s', (_, documents) => {
    expect(checkShop(yaml(...documents))).toMatchObject({ status: 0, stdout: expect.stringContaining('would start') });
  });

  test.each([
    [[object('Service', 'shop', { spec: pod({ env: [] }) })], /Missing\s+API_KEY/],
    [[sealed, fromKeys('OTHER')], /needs the key OTHER/],
    [
      [{ ...sealed, spec: { encryptedData: { B: '' } } }, deployment({ envFrom: [{ secretRef: { name: 'keys' } }] })],
      /Missing\s+API_KEY/,
    ],
    [
      [deployment({ envFrom: [{ secretRef: { name: 'earlier' } }], env: [{ name: 'API_KEY', value: '' }] })],
      /It is blank/,
    ],
    [[deployment({ env: [{ ...KEY, valueFrom: { fieldRef: {} } }] })], /both value and valueFrom/],
    [[deployment({ env: [KEY, { name: 'A=B' }] })], /needs a name/],
    [[deployment({ env: { API_KEY: 'x' } })], /env of web must be a list/],
    [[deployment({ env: [KEY], envFrom: [{ secretKeyRef: { name: 's' } }] })], /either configMapRef or secretRef/],
    [[deployment({ env: [KEY] }), configMap('unused', { 'A B': 'x' })], /a key in data/],
    [[deployment({ env: [KEY] }), configMap('unused', { A: { B: 'x' } })], /only text as the value of A/],
    [[deployment({ env: [{ name: 'API_KEY', value: 'changeme' }] })], /API_KEY is a placeholder/],
  ])('fails case %#', (documents, message) => {
    expect(checkShop(yaml(...documents))).toMatchObject({ status: 1, stdout: expect.stringMatching(message) });
  });

  test.each([
    ['\tA: hunter2', /line 4: it is indented with a tab/],
    ['\u00a0\u00a0A: hunter2', /line 4: it has a no-break/],
    ['  A:\u00a0hunter2', /line 4: it has a no-break/],
    ['  A: {{ .Values.hunter2 }}', /line 4: it has a template/],
    ['  A: "hunter2', /a quote or bracket is not closed/],
  ])('names the fault in %j', (line, message) => {
    const { status, stderr } = checkShop(`apiVersion: v1\nkind: ConfigMap\ndata:\n${line}\n`);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(stderr).not.toContain('hunter');
  });
});

describe('large and awkward input that is valid', () => {
  const inNamespace = (namespace, env) => ({ ...deployment({ env }), metadata: { name: 'shop', namespace } });

  test('a workload in two namespaces is chosen by its namespace', () => {
    const chart = yaml(inNamespace('eu', GOOD), inNamespace('us', []));
    expect(check(chart).stderr).toContain('eu/deployment/shop/web, us/deployment/shop/web');
    expect(check(chart, ' --container eu/deployment/shop').status).toBe(0);
    expect(check(chart, ' --container us/deployment/shop/web').status).toBe(1);
  });

  test("a workload's name alone chooses its only container", () => {
    const other = object('Deployment', 'admin', { spec: pod({ name: 'web' }) });
    expect(check(yaml(deployment({ env: GOOD }), other), ' --container shop').status).toBe(0);
  });

  test('wrapped quoted values keep their text, and blocks are left alone', () => {
    const wrapped = (name) => `---\nkind: ConfigMap\nmetadata: {name: ${name}}\ndata:
  NOTE: |\n    it's: "open\n    \u00a0a: [\n  POD: "one\ntwo"\n  WORKERS: '2'\n  DB: "x://\\\ny"\n`;
    expect(check(wrapped('a') + wrapped('b'))).toMatchObject({ status: 0, issues: [] });
  });

  test('an anchor may be used often, but may not explode', () => {
    const services = Array.from({ length: 150 }, (_, index) => `  s${index}: {environment: *env}`).join('\n');
    const compose = `x-env: &env {DB: 'x://y', WORKERS: '1'}\nservices:\n${services}`;
    expect(check(compose, ' --container s7').status).toBe(0);
    const levels = Array.from({ length: 9 }, (_, at) => `x-${at + 1}: &a${at + 1} [${Array(9).fill(`*a${at}`)}]`);
    expect(check(`x-0: &a0 [1]\n${levels.join('\n')}\n${compose}`).stderr).toContain('more than 2,000,000 values');
  });

  test('a .env file may hold a kubeconfig', () => {
    expect(check('POD="\napiVersion: v1\nkind: Config"\nDB=x://y\nWORKERS=1\n').status).toBe(0);
  });

  test('no line of a wrapped secret is printed as a name', () => {
    const result = check(
      'DB=x://y\nWORKERS=1\nPOD=QUJDREVGR0hJSktMTU5PUFFSU1RVVldYWVphYmNkZWZnaGlqa2xtbm9wcXJzdHV2d3h5ejAxMjM0\nNTY3ODlaeXh3dlF1cg==\n',
    );
    expect(result.warnings).toHaveLength(1);
    expect(JSON.stringify(result)).not.toContain('NTY3ODla');
  });

  test('a value that was encoded twice is named as such', () => {
    const input = yaml(secret('db', { DB: btoa('postgres://app:hunter2@db/shop'), WORKERS: '1' }));
    const { status, output } = objenv(root, 'check -e production --from -', { input });
    expect([status, output]).toEqual([1, expect.stringMatching(/DB: .*\n.*decoded from Base64/)]);
    expect(output).not.toContain('hunter2');
  });
});
