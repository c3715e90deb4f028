// "check --from", on what the real Compose, Helm and API server print and refuse.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, workspace } from '../lib/install.mjs';
import { API_SERVER, kubernetesName, withApiServer } from '../lib/kubernetes.mjs';
import { run, succeed } from '../lib/processes.mjs';
import { createProject, OBJENV, writeFiles } from '../lib/project.mjs';

const KEY = 'Zq8vN2mR7tLp4WxK';
const ROOT = `import { Environment, v } from 'objectified-environments';
export class AppEnvironment extends Environment.withVariables({
  API_KEY: v.string(),
  REDIS_PORT: v.port().default(6379),
  API_URL: v.url().optional(),
  PRICE: v.oneOf('$5').optional(),
}) {}`;
const CHECK = [...OBJENV, 'check', '-e', 'production', '--from'];

const createShop = (name, files) =>
  createProject(name, { language: 'js', files: { 'src/environments/AppEnvironment.js': ROOT, ...files } });

/** Checks what a command prints. Its warnings are on the other stream, as in a real pipe. */
const piped = (command, flags, options) =>
  run(['sh', '-c', `${command} | "$@"`, 'sh', ...CHECK, '-', ...flags], options);

function expectVerdict({ status, output }, expected, pattern) {
  assert.equal(status, expected, output);
  assert.match(output, pattern);
  assert(!output.includes(KEY), 'The output has a secret in it.');
}

const COMPOSE_FILE = `services:
  app:
    image: shop
    env_file: live.env
    environment:
      REDIS_PORT: \${REDIS_PORT:-6380}
      API_URL:
  db:
    image: postgres
    environment: [REDIS_PORT=6379, API_KEY=${KEY}]
`;

async function checkCompose(name) {
  const cwd = await createShop(name, { 'compose.yaml': COMPOSE_FILE });
  const app = ['--container', 'app'];
  for (const command of ['docker-compose config', 'docker-compose config --format json']) {
    writeFiles(cwd, { 'live.env': `export API_KEY=${KEY} # live\nPRICE='$5'\n` });
    expectVerdict(await piped(command, app, { cwd }), 0, /Production would start/);
    expectVerdict(await piped(command, app, { cwd, env: { REDIS_PORT: 'nope' } }), 1, /Invalid\s+REDIS_PORT/);
    expectVerdict(await piped(command, [], { cwd }), 2, /--container with one of these: app, db/);
    writeFiles(cwd, { 'live.env': '' });
    expectVerdict(await piped(command, app, { cwd }), 1, /Missing\s+API_KEY/);
  }
  expectVerdict(await run([...CHECK, 'compose.yaml', ...app], { cwd }), 2, /docker compose config \| objenv check/);
  expectVerdict(
    await piped('docker-compose config --no-interpolate --no-env-resolution', app, { cwd }),
    0,
    /no fault in what can be seen/,
  );
}

async function checkHelm(name, cluster) {
  const cwd = await createShop(name);
  const options = { cwd, env: cluster.env };
  await succeed(['helm', 'create', 'chart'], options);
  const path = 'chart/templates/deployment.yaml';
  const env =
    '          env: {{ toJson .Values.env }}\n          envFrom:\n            - secretRef:\n                name: {{ .Values.secret }}\n';
  writeFiles(cwd, {
    [path]: readFileSync(join(cwd, path), 'utf8').replace(/^ +imagePullPolicy:/m, `${env}$&`),
    'chart/templates/secret.yaml': `apiVersion: v1\nkind: Secret\nmetadata: { name: keys }\nstringData: { API_KEY: ${KEY} }\n`,
  });
  const port = (value) => ({ name: 'REDIS_PORT', value });
  const trials = [
    [{ secret: 'keys', env: [port('6380')] }, 0, /would start/],
    [{ secret: null, env: [] }, 1, /names no object/],
    [{ secret: 'keys', env: [port(6380)] }, 1, /Put it in quotes/],
    [{ secret: 'keys', env: [port('1'), port('2')] }, 1, /REDIS_PORT is twice/],
  ];
  for (const [index, [values, status, pattern]] of trials.entries()) {
    writeFiles(cwd, { 'values.json': values });
    const installed = await run(
      ['helm', 'install', `shop-${index}`, 'chart', '-f', 'values.json', '--create-namespace', '-n', `shop-${index}`],
      options,
    );
    assert.equal(installed.status, status, installed.output);
    expectVerdict(await piped('helm template chart -f values.json', ['--strict'], options), status, pattern);
  }
}

/** The manifests on which the check and the API server must agree. */
async function checkAgreement(name, cluster) {
  const cwd = await createShop(name);
  const { cases } = JSON.parse(readFileSync(join(checkout, 'test/cases/manifests.json'), 'utf8'));
  for (const { why, exit, yaml } of cases) {
    writeFiles(cwd, { 'shop.yaml': yaml });
    const applied = await run(['kubectl', 'apply', '--dry-run=server', '-f', 'shop.yaml'], { cwd, env: cluster.env });
    const checked = await run([...CHECK, 'shop.yaml'], { cwd });
    assert.deepEqual(
      [applied.status === 0, checked.status === 0],
      [exit === 0, exit === 0],
      `${why}\n${applied.output}\n${checked.output}`,
    );
  }
}

const DEPLOYMENT = `apiVersion: apps/v1
kind: Deployment
metadata: { name: shop }
spec:
  selector: { matchLabels: { app: shop } }
  template:
    metadata: { labels: { app: shop } }
    spec:
      containers:
        - name: web
          image: shop
          envFrom:
            - configMapRef: { name: settings }
          env:
            - { name: API_KEY, valueFrom: { secretKeyRef: { name: keys, key: api } } }
            - { name: API_URL, valueFrom: { configMapKeyRef: { name: absent, key: url, optional: true } } }
`;

async function checkScript(name, { env, kubectl }) {
  const cwd = await createShop(name, { 'shop.yaml': DEPLOYMENT });
  const inShop = (...words) => kubectl('--namespace', 'shop', ...words);
  await kubectl('create', 'namespace', 'shop');
  await inShop('apply', '-f', join(cwd, 'shop.yaml'));
  await inShop('create', 'configmap', 'settings', '--from-literal=REDIS_PORT=nope');
  await succeed([...OBJENV, 'generate', 'script', '--kubernetes', 'deployment/shop', '--namespace', 'shop'], { cwd });
  const PATH = `${join(workspace, 'node_modules/.bin')}:${process.env.PATH}`;
  const script = () => run(['scripts/check-kubernetes-production.sh'], { cwd, env: { ...env, PATH } });

  expectVerdict(await script(), 1, /secrets "keys" not found/);
  await inShop('create', 'secret', 'generic', 'keys', `--from-literal=api=${KEY}`);
  expectVerdict(await script(), 1, /REDIS_PORT: .*ConfigMap settings/);
  await inShop('patch', 'configmap', 'settings', '--patch', '{"data":{"REDIS_PORT":"6380"}}');
  expectVerdict(await script(), 0, /^skipped API_URL[^]*would start/);
  await inShop('create', 'configmap', 'absent', '--from-literal=url=nope');
  expectVerdict(await script(), 1, /Invalid\s+API_URL/);
  expectVerdict(await piped('kubectl get configmap -l app=none -o json', [], { cwd, env }), 2, /empty list/);
}

// A build from source may not know its version.
const versionFrom =
  (title, ...command) =>
  async () =>
    `${title} ${/\d+\.\d+\.\d+/.exec(await succeed(command))?.[0] ?? ''}`.trim();
const inCluster = (check) => (name) => withApiServer((cluster) => check(name, cluster));

export const checkFrom = [
  {
    name: 'compose',
    needs: [['docker-compose']],
    version: versionFrom('Compose', 'docker-compose', 'version'),
    check: checkCompose,
  },
  {
    name: 'helm',
    needs: [['helm'], ...API_SERVER],
    version: versionFrom('Helm', 'helm', 'version'),
    check: inCluster(checkHelm),
  },
  { name: 'kubernetes-yaml', needs: API_SERVER, version: kubernetesName, check: inCluster(checkAgreement) },
  { name: 'kubernetes-script', needs: API_SERVER, version: kubernetesName, check: inCluster(checkScript) },
];
