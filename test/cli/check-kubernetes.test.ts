import { stringify } from 'yaml';
import { write } from '../support/files';
import { app, appEnvironment, objenv } from '../support/project';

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
