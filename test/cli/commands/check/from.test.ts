import { cases as deployments } from '../../../cases/deployments.json';
import { cases as manifests } from '../../../cases/manifests.json';
import { write } from '../../../support/files';
import { app, appEnvironment, objenv } from '../../../support/project';

const KEY = 'Zq8vN2mR7tLp4WxK';
const root = app({
  'AppEnvironment.ts': appEnvironment(
    "API_KEY: v.string(), REDIS_PORT: v.port().default(6379), API_URL: v.url().optional(), PRICE: v.oneOf('$5', 'yes').optional()",
  ),
});
const check = (input, flags = '') => objenv(root, `check -e production --from - ${flags}`.trim(), { input });

test.each([...deployments, ...manifests])('$why', ({ yaml, flags, exit, says = '' }) => {
  const { status, output } = check(yaml, flags);
  expect({ passes: status === 0, output }).toEqual({ passes: exit === 0, output: expect.stringMatching(says) });
  expect(output).not.toMatch(/Zq8v|TypeError|Secret null|^\s+at /m);
});

describe('Compose', () => {
  const service = (lines) => `services:\n  app:\n    image: shop\n    ${lines.join('\n    ')}\n`;
  const withKey = (...lines) => service(['environment:', `  API_KEY: ${KEY}`, ...lines]);

  test.each([
    ['a doubled $', withKey('  PRICE: $$5')],
    ['a plain yes and a number', withKey('  PRICE: yes', '  REDIS_PORT: 6380')],
    ['a list', service(['environment:', `  - API_KEY=${KEY}==`])],
    ['a name that Compose found unset', `name: shop\n${withKey('  API_URL: null')}`],
    [
      'a reference outside the environment',
      `# ours\r\n\r\n${withKey('ports: ["${PORT}:80"]').replaceAll('\n', '\r\n')}`,
    ],
  ])('takes %s', (_, input) => {
    expect(check(input)).toMatchObject({ status: 0, stdout: expect.stringContaining('would start') });
  });

  test.each([
    ['a reference', withKey('  API_URL: ${URL}')],
    ['a reference', withKey('  API_URL: $$$URL')],
    ['a name that takes its value from the shell', withKey('  API_URL:')],
    ['extends', withKey('extends: base')],
    ['include', `include: [more.yaml]\n${withKey()}`],
  ])('leaves %s to Compose', (cause, input) => {
    const { status, stderr } = check(input);
    expect([status, stderr]).toEqual([2, expect.stringContaining(`has ${cause}, which only Compose can resolve`)]);
    expect(stderr).toContain('docker compose config | objenv check --from - --container app');
  });

  test('a later file beats an earlier one, for the chosen service', () => {
    write(root, { 'live.yaml': service(['environment: { REDIS_PORT: nope }']), 'db.yaml': 'services:\n  db: {}' });
    expect(check(withKey(), '--from live.yaml --from db.yaml --container app').stdout).toMatch(/Invalid\s+REDIS_PORT/);
    expect(check(withKey(), '--container web').stderr).toContain('There is no service web');
  });
});

describe('other YAML', () => {
  test.each([
    `env:\n  API_KEY: ${KEY}\n`,
    `---\n# values\nenv:\n\n  # ours\n  API_KEY: ${KEY}\n`,
    `API_KEY: ${KEY}\nenv:\n- a\n`,
    `services:\n  - type: web\n    API_KEY: ${KEY}\n`,
  ])('%j is refused as nested', (input) => {
    expect(check(input)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/is not flat: (env|services) holds/),
    });
  });

  test.each([
    `API_KEY: ${KEY}\nAPI_URL:\nREDIS_PORT: 1\n`,
    `  API_URL:\n  API_KEY: ${KEY}\n`,
    `---\nAPI_KEY: |-\n  ${KEY}\n`,
    `API_KEY=${KEY}\nNOTE="\nenv:\n  a: b"\n`,
  ])('%j is flat', (input) => {
    expect(check(input).status).toBe(0);
  });
});

test('one note names the .env lines that other readers take differently, and fails nothing', () => {
  const input = `export API_KEY=${KEY}\nREDIS_PORT=1 # ours\nAPI_URL="http://a:\${REDIS_PORT}" # too\nPRICE='$5'\n`;
  const { status, stdout } = check(input, '--strict');
  expect(status).toBe(0);
  expect(stdout.match(/^note.*/gm)).toEqual([
    expect.stringMatching(/export \(.*line 1\); a comment after the value \(.*lines 2, 3\); a reference \(.*line 3\)/),
  ]);
  expect(JSON.parse(check(`API_KEY="${KEY} #1"`, '--json').stdout)).toMatchObject({ ok: true, notes: [] });
});

describe('Kubernetes', () => {
  const configMap = (name, data) => `apiVersion: v1\nkind: ConfigMap\nmetadata: { name: ${name} }\ndata: ${data}\n`;

  test('two objects with no --- between them are refused', () => {
    expect(check(configMap('a', '{ REDIS_PORT: nope }') + configMap('b', `{ API_KEY: ${KEY} }`))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('line 5: a second object starts there'),
    });
  });

  test.each([
    [{}, 0],
    [{ metadata: { labels: {} } }, 0],
    [{ data: { OTHER: '{{ .API_KEY }}' } }, 1],
    [{ data: { OTHER: '{{ .API_KEY }}' }, mergePolicy: 'Merge' }, 0],
  ])("an ExternalSecret's template %j gives %d", (template, status) => {
    const spec = { data: [{ secretKey: 'API_KEY' }], target: { template } };
    expect(check(JSON.stringify({ kind: 'ExternalSecret', metadata: { name: 'shop' }, spec })).status).toBe(status);
  });
});

test('a reference that Kubernetes would leave as text gets a warning', () => {
  const env = [
    { name: 'API_KEY', value: 'a$(LATER)' },
    { name: 'LATER', value: KEY },
  ];
  const pod = { kind: 'Pod', metadata: { name: 'shop' }, spec: { containers: [{ name: 'web', env }] } };
  expect(check(JSON.stringify(pod)).stdout).toMatch(/^warning .*API_KEY keeps \$\(LATER\) as text/m);
});

test('a .env file may start with many blank CRLF lines', () => {
  expect(check(`${'\r\n'.repeat(60)}API_KEY=${KEY}\r\n`).status).toBe(0);
});
