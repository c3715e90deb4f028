import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { read } from '../support/files';
import { app, appEnvironment, objenv, subclass, succeeded } from '../support/project';
import { inTerminal, terminalTest } from '../support/terminal';

const json = (root, words, options) => JSON.parse(objenv(root, `${words} --json`, options).stdout);

describe('rules', () => {
  const LIVE_KEY = 'Only production has the live key';
  const classes = {
    'AppEnvironment.ts': appEnvironment(
      "KEY: v.string().secret(), QUEUE: v.url().group('worker')",
      "made = require('node:fs').writeFileSync('constructed', '');",
    ),
    'ProductionEnvironment.ts': `import { AppEnvironment } from './AppEnvironment';
      export abstract class ProductionEnvironment extends AppEnvironment.withRules({
        '${LIVE_KEY}': ({ KEY }, context) => KEY.startsWith('sk_live_') === context.is('production'),
        'The queue uses TLS': ({ QUEUE }) => QUEUE.startsWith('amqps:'),
      }) {}`,
  };
  const KEY = 'sk_live_Zq8vN2mR7tLp';
  const pod = (container) => ({
    apiVersion: 'v1',
    kind: 'Pod',
    metadata: { name: 'a' },
    spec: { containers: [container] },
  });
  const root = app(classes, {
    'live.json': { KEY },
    'unknown.json': pod({ env: [{ name: 'KEY', valueFrom: { secretKeyRef: { name: 'shop', key: 'KEY' } } }] }),
    'covered.json': pod({ envFrom: [{ secretRef: { name: 'shop' } }] }),
  });

  test.each([
    'check -e staging',
    'check -e staging --from live.json',
    'run -e staging -- echo ran',
    'setup -e staging',
  ])('%s refuses a broken one, and constructs nothing', (words) => {
    const { status, output } = objenv(root, words, { env: { KEY } });
    expect([status, output]).toEqual([1, expect.stringContaining(`KEY: breaks the rule "${LIVE_KEY}"`)]);
    expect(output).not.toMatch(/Zq8vN2mR|^ran/m);
    expect(existsSync(join(root, 'constructed'))).toBe(false);
  });

  test('check lists those that it cannot judge, unless the report has their variable', () => {
    const skipped = (words) =>
      json(root, `check -e staging${words}`).skipped.filter(({ reason }) => /rule/.test(reason));
    expect(skipped('').map(({ name }) => name)).toEqual(['The queue uses TLS']);
    for (const file of ['unknown.json', 'covered.json']) {
      expect(skipped(` --from ${file}`)[0]).toEqual({ name: LIVE_KEY, reason: expect.stringContaining('KEY') });
      expect(objenv(root, `check -e staging --from ${file}`).status).toBe(0);
    }
  });

  test('show and diff list them', () => {
    expect(json(root, 'show -e production', { env: { KEY } }).rules).toEqual([
      { name: LIVE_KEY, class: 'ProductionEnvironment', status: 'holds' },
      { name: 'The queue uses TLS', class: 'ProductionEnvironment', status: 'skipped' },
    ]);
    expect(objenv(root, 'show -e staging', { env: { KEY } }).stdout).toMatch(
      /has the live key +broken[^]*would not start/,
    );
    expect(json(root, 'diff development staging').rules.at(-1)).toEqual({
      name: 'The queue uses TLS',
      sides: [null, { class: 'ProductionEnvironment', source: expect.stringContaining('amqps:') }],
    });
    expect(json(root, 'diff staging production').rules).toEqual([]);
  });

  terminalTest('setup asks again for an answer that breaks one', async () => {
    const own = app(classes);
    await inTerminal(own, 'setup -e staging', async ({ type, waitFor }) => {
      await waitFor(/hidden/);
      type(KEY);
      await waitFor(/breaks the rule[^]*hidden/);
      type('sk_test_Zq8vN2mR7tLp');
      await waitFor(/exit=0/);
    });
    expect(read(own, '.env.staging.local')).not.toContain('live');
  });

  test('migrate adds to a class that has them', () => {
    const own = app(
      {
        'AppEnvironment.ts': appEnvironment('A: v.port().default(1)').replace(
          '}) {',
          '}).withRules({ Low: ({ A }) => A < 9 }) {',
        ),
      },
      { 'src/main.ts': "console.log(process.env.REGION ?? 'eu');" },
    );
    succeeded(objenv(own, 'migrate --write --allow-dirty'));
    expect(json(own, 'show')).toMatchObject({
      variables: [{ name: 'A' }, { name: 'REGION' }],
      rules: [{ name: 'Low' }],
    });
  });
});

describe('an abstract member', () => {
  const members = 'region(): string { return "eu"; } zone = "a"; protected createMailer() { return {}; }';
  const root = app({
    'AppEnvironment.ts': appEnvironment(
      '',
      'abstract region(): string; abstract readonly zone: string; protected abstract createMailer(): object; abstract maybe?(): string;',
    ),
    'LocalEnvironment.ts': subclass('LocalEnvironment', 'AppEnvironment', members),
  });

  test('fails check where it is not implemented', () => {
    expect(objenv(root, 'check').status).toBe(0);
    const messages = json(root, 'check -e production').problems.map(({ message }) => message);
    expect(messages).toEqual(
      ['region()', 'zone', 'createMailer()'].map((label) =>
        expect.stringContaining(`Production does not implement ${label}, a guard of AppEnvironment (src/`),
      ),
    );
    expect(json(root, 'check --all').problems).toHaveLength(6);
  });

  test('is shown as not implemented', () => {
    expect(objenv(root, 'show -e staging').stdout).toMatch(/region\(\) +not implemented +AppEnvironment/);
    expect(objenv(root, 'show -e staging --values').stdout).toMatch(/region\(\) +throws: Staging does not implement/);
    expect(objenv(root, 'diff test staging').stdout).toMatch(/region\(\) +"eu" +not implemented/);
  });
});

test.each([
  '(values) => values.MODE === "tls" && values.TSL',
  '({ MODE, TSL }) => MODE && TSL',
  'function (all) { const { TSL } = all; return all?.["MODE"] ?? TSL; }',
])('check names what the test %s reads and no class declares', (condition) => {
  const declarations = `MODE: v.string().optional(), CERT: v.string().requiredWhen(${condition})`;
  const root = app({ 'AppEnvironment.ts': appEnvironment(declarations) });
  for (const words of ['check', 'check --all'])
    expect(json(root, words).warnings).toEqual([
      { code: 'undeclared-read', message: expect.stringContaining('test of CERT reads TSL, which no class declares') },
    ]);
});

test('check --all names an override of a @once method', () => {
  const importing = (source) => `import { once } from 'objectified-environments/decorators';\n${source}`;
  const root = app({
    'AppEnvironment.ts': importing(appEnvironment('', '@once pool() { return {}; }')),
    'Production.ts': subclass('Production', 'ProductionEnvironment', 'pool() { return { size: 9 }; }'),
    'Staging.ts': importing(subclass('Staging', 'ProductionEnvironment', '@once pool() { return { size: 2 }; }')),
    'Test.ts': subclass('Test', 'LocalEnvironment', 'pool() { return super.pool(); }'),
  });
  expect(json(root, 'check --all')).toMatchObject({
    ok: true,
    warnings: [{ code: 'once-override', message: expect.stringMatching(/^Production\.pool\(\).*Put @once on it too/) }],
  });
});

test('--values calls no method that returns nothing', () => {
  const act = (name) => `require('node:fs').writeFileSync('called', '${name}')`;
  const root = app({
    'AppEnvironment.ts': appEnvironment(
      '',
      `async clearUploads() { await ${act('clearUploads')}; }
       early() { if (Math.random() > 2) return; [1].map(() => { return ${act('early')}; }); return undefined; }
       typed(): Promise<void> { return Promise.resolve(${act('typed')}); }
       field = (): void => ${act('field')};
       inherited(): void {}
       label() { return this.context.name; }`,
    ),
    'Production.ts': subclass('Production', 'ProductionEnvironment', `inherited() { return ${act('inherited')}; }`),
  });
  expect(objenv(root, 'diff staging production').stdout).toMatch(/label\(\)[^]*calls every other setting/);
  expect(objenv(root, 'diff staging production --values').stdout).toMatch(/label\(\) +'staging' +'production'/);
  expect(objenv(root, 'show -e production --values').stdout).toContain('clearUploads()');
  expect(existsSync(join(root, 'called')) && read(root, 'called')).toBe(false);
});
