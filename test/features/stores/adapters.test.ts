import { join } from 'node:path';
import { Environment, v } from 'objectified-environments';
import {
  awsParameterStore,
  azureKeyVault,
  command,
  googleSecretManager,
  loadEnvironment,
  renamed,
  vault,
} from 'objectified-environments/stores';
import { folder } from '../../support/files';
import { nodeInBackground, succeeded } from '../../support/project';
import { NO_METADATA } from './stand-ins/clients.cjs';
import { ECHO, firstTimes, serve } from './stand-ins/http.cjs';
import { STAND_INS } from './stand-ins/index.cjs';
import { TOKEN, vaultStandIn } from './stand-ins/vault.cjs';

const MANY = Object.fromEntries(Array.from({ length: 48 }, (_, index) => [`NAME_${index}`, `value ${index}`]));
const STORED = { ...MANY, LITERAL: ' ${NAME_1} "é"\n', BYTES: Buffer.from('é'), UNDECLARED: 'unused' };
const LOADED = { values: { ...MANY, LITERAL: STORED.LITERAL, BYTES: 'é' } };
const NAMES = [...Object.keys(LOADED.values), 'ABSENT', 'with.dot'];

const LATE = /no answer within 3000 ms/;
const COMMON = { denied: /access is denied/, hanging: LATE, empty: /reply is not what/ };
const HTTP = {
  ...COMMON,
  throttled: /throttled/,
  garbage: /reply is not what|client failed/,
  unreachable: /cannot be reached \(ECONNREFUSED\)/,
};
const AWS = { ...HTTP, anonymous: /credentials are missing, wrong or expired/, strange: /refused \(HTTP 400\)/ };
const OUTCOMES = {
  'awsSecretsManager({ secret })': { ...AWS, absent: /no such secret/, text: /not a JSON object/ },
  'awsSecretsManager({ prefix })': {
    ...AWS,
    partial: /for partial\/\S+, it cannot be decrypted/,
    binary: /not UTF-8/,
    paged: LOADED,
    flaky: LOADED,
  },
  awsParameterStore: AWS,
  vault: {
    ...HTTP,
    huge: /limit of 4 MiB/,
    flaky: LOADED,
    reset: LOADED,
    moved: LOADED,
  },
  // Over gRPC, this SDK retries until it is stopped.
  googleSecretManager: {
    ...COMMON,
    anonymous: /credentials are missing/,
    throttled: LATE,
    unreachable: LATE,
    disabled: /disabled/,
    binary: /not UTF-8/,
  },
  azureKeyVault: {
    ...HTTP,
    anonymous: /credential is missing or was refused/,
    absent: /refused \(HTTP 404\)/,
    empty: /client failed/,
    flaky: LOADED,
  },
};

describe.each(Object.entries(OUTCOMES))('%s', (adapter, outcomes) => {
  const expected = Object.entries({ shop: LOADED, ...outcomes });
  let results;

  beforeAll(async () => {
    const server = await STAND_INS[adapter](STORED);
    const closed = await serve(() => undefined);
    closed.close();
    const places = expected.map(([place, outcome]) => ({
      place,
      url: place === 'unreachable' ? closed.url : server.url,
      timeout: outcome === LATE ? 3000 : 30_000,
    }));
    try {
      // The server stays up meanwhile, so a request that was left open would keep the program from ending.
      const given = JSON.stringify({ adapter, names: NAMES, places });
      const run = await nodeInBackground(__dirname, ['--no-warnings', 'load-from.cjs', given], NO_METADATA);
      results = JSON.parse(succeeded(run));
      expect(run.stderr).toBe('');
    } finally {
      server.close();
    }
  });

  test.each(expected.map(([place, outcome], index) => [place, outcome, index]))('%s', (_, outcome, index) => {
    const failure = {
      message: expect.stringMatching(outcome === LOADED ? '' : outcome),
      exposed: expect.not.stringContaining(ECHO),
    };
    expect(results[index]).toEqual(outcome === LOADED ? LOADED : failure);
  });
});

// Only what the real Vault cannot be made to do is here. test/toolchains/checks/vault.mjs has the rest.
describe('vault', () => {
  const load = (options) =>
    vault({ path: 'shop', ...options }).load({ names: ['A'], signal: new AbortController().signal });
  let server;
  beforeEach(async () => (server = await vaultStandIn({ A: 'a' })));
  afterEach(() => server.close());

  test('takes its defaults from the process', async () => {
    Object.assign(process.env, { VAULT_ADDR: `${server.url}/`, VAULT_TOKEN: `${TOKEN}\n`, VAULT_NAMESPACE: 'team' });
    expect(await load({ path: '/shop/a b' })).toEqual({ A: 'a' });
    expect(server.requests).toMatchObject([
      { url: '/v1/secret/data/shop/a%20b', headers: { 'x-vault-namespace': 'team' } },
    ]);
  });

  test('sends no token on to another origin', async () => {
    const other = await vaultStandIn({ A: 'a' });
    const loading = load({ address: server.url, token: TOKEN, path: `moved/${new URL(other.url).port}` });
    await expect(loading.finally(other.close)).rejects.toThrow(/another origin/);
    expect(other.requests).toEqual([]);
  });

  test.each([
    ['denied', 1],
    ['throttled', 3],
  ])('%s is tried %d times', async (path, count) => {
    await expect(load({ address: server.url, token: TOKEN, path })).rejects.toThrow(`Vault secret/${path}: `);
    expect(server.requests).toHaveLength(count);
  });

  test.each([
    [429, { 'retry-after': '1' }, 2],
    [503, {}, 5],
  ])('waits out a %d with %j, and loads on try %d', async (status, headers, tries) => {
    const times = [];
    const busy = await serve(() =>
      times.push(Date.now()) < tries ? [status, { errors: [] }, headers] : [200, { data: { data: { A: 'a' } } }],
    );
    class Development extends Environment.withVariables({ A: v.string() }) {
      static secretStores = () => [vault({ path: 'shop', address: busy.url, token: TOKEN })];
    }
    const loading = loadEnvironment({ environments: { Development } }, { source: {}, timeout: 30_000 });
    expect((await loading.finally(busy.close)).vars.A).toBe('a');
    expect(times.at(-1) - times[0]).toBeGreaterThanOrEqual(1000);
  });

  test('goes on renewing a token after one stray 403', async () => {
    const isFirst = firstTimes();
    const renewing = await serve(({ url }) => {
      if (!url.endsWith('renew-self')) return [200, { data: { data: { A: 'a' } } }];
      return isFirst(url) ? [403, {}] : [200, { auth: { lease_duration: 3600 } }];
    });
    const script = `const { Environment, v } = require('objectified-environments');
      const { loadEnvironment, vault, watchVariables } = require('objectified-environments/stores');
      class Development extends Environment.withVariables({ A: v.string() }) {
        static secretStores = () => [vault({ path: 'shop', address: '${renewing.url}', token: 'made-up' })];
      }
      loadEnvironment({ environments: { Development } }, { envFiles: false }).then(() => watchVariables({ every: '1h' }));
      setTimeout(() => undefined, 4000);`;
    expect(await nodeInBackground(__dirname, ['-e', script]).finally(renewing.close)).toMatchObject({ output: '' });
    expect(renewing.requests.filter(({ url }) => url.endsWith('renew-self'))).toHaveLength(2);
  });

  test('says what is missing before it asks', async () => {
    for (const name of ['VAULT_ADDR', 'VAULT_TOKEN']) delete process.env[name];
    await expect(load({ token: TOKEN })).rejects.toThrow(/Set VAULT_ADDR in the process/);
    expect(() => load({ adress: server.url })).toThrow(/Did you mean address\?/);
    expect(server.requests).toEqual([]);
  });
});

describe('as the services document it', () => {
  const ask = (store, ...names) => store.load({ names, signal: AbortSignal.timeout(9000) });

  test("Vault: auth may be mounted anywhere, and OpenBao's variables and namespaces count", async () => {
    const seen = [];
    const server = await serve(({ url, headers }) => {
      seen.push([url, headers['x-vault-token'], headers['x-vault-namespace']]);
      if (headers['x-vault-request'] !== 'true') return [412, {}];
      return [200, { auth: { client_token: 'issued' }, data: { data: { A: 'a' } } }];
    });
    try {
      Object.assign(process.env, {
        HOME: folder({}),
        VAULT_ADDR: server.url,
        BAO_TOKEN: 'of-bao',
        BAO_NAMESPACE: 'team',
      });
      expect(await ask(vault({ path: 'agent' }), 'A')).toEqual({ A: 'a' });
      Object.assign(process.env, { VAULT_ADDR: '', BAO_ADDR: server.url });
      await ask(vault({ path: 'bao' }), 'A');
      const kubernetesTokenFile = join(folder({ token: 'jwt' }), 'token');
      await ask(vault({ path: 'pod', kubernetesRole: 'shop', kubernetesMount: 'k8s/eu', kubernetesTokenFile }), 'A');
    } finally {
      server.close();
    }
    expect(seen).toEqual([
      ['/v1/secret/data/agent', undefined, undefined],
      ['/v1/secret/data/bao', 'of-bao', 'team'],
      ['/v1/auth/k8s/eu/login', undefined, 'team'],
      ['/v1/secret/data/pod', 'issued', 'team'],
    ]);
  });

  test('Parameter Store: a path may be an ARN, and a name that cannot exist is not asked for', async () => {
    const path = 'arn:aws:ssm:eu-west-1:123456789012:parameter/shop';
    const getParameters = jest.fn(async ({ Names }) => ({
      Parameters: Names.map((ARN) => ({ Name: '/other', ARN, Value: ARN })),
    }));
    expect(await ask(awsParameterStore({ getParameters }, { path }), 'AWS_A', 'A B')).toEqual({
      AWS_A: `${path}/AWS_A`,
    });
    expect(await ask(awsParameterStore({ getParameters }, { path: '/' }), 'AWS_A', 'ssm_b', 'C')).toEqual({ C: '/C' });
    expect(() => awsParameterStore({ getParameters }, { path: 'arn:aws:s3:::shop' })).toThrow(/not an ARN of the form/);
  });

  test('Google: a location names regional secrets', async () => {
    const client = { accessSecretVersion: async ({ name }) => [{ payload: { data: name } }] };
    expect(await ask(googleSecretManager(client, { project: 'shop', location: 'europe-west1' }), 'A')).toEqual({
      A: 'projects/shop/locations/europe-west1/secrets/A/versions/latest',
    });
  });

  test('Parameter Store: a key may be the ARN of a parameter that another account shares', async () => {
    const key = 'arn:aws:ssm:eu-west-1:123456789012:parameter/other/db';
    const getParameters = async ({ Names }) => ({
      Parameters: Names.map((ARN) => ({ Name: '/other/db', Value: ARN })),
    });
    expect(await ask(renamed(awsParameterStore({ getParameters }, { path: '/shop' }), { A: key }), 'A')).toEqual({
      A: key,
    });
  });

  describe('a key that is never going to be found', () => {
    const google = googleSecretManager({ accessSecretVersion: () => Promise.reject({ code: 5 }) }, { project: 'shop' });
    const azure = azureKeyVault({ getSecret: () => Promise.reject({ code: 'SecretNotFound' }) });

    test.each([
      [google, 'projects/shop/secrets/db'],
      [google, 'db/versions/3'],
      [azure, 'https://shop.vault.azure.net/secrets/db'],
      [azure, 'db.password'],
      [command('printf', ['{}']), '/db'],
    ])('is refused %#', async (store, key) => {
      for (const keys of [{ A: key }, () => key])
        await expect(ask(renamed(store, keys), 'A')).rejects.toThrow(`it has nothing at ${key}.`);
    });

    test("is absent if the variable's own name is the cause", async () => {
      expect(
        await ask(
          renamed(azure, (name) => name.toLowerCase()),
          'A',
          'WITH.DOT',
        ),
      ).toEqual({});
    });
  });

  test('a number keeps its digits, and stays a number inside an object', async () => {
    const printed = '{"A":1.10,"B":"1.10","C":{"price":19.90,"ids":[12345678901234567890,"1.10"]}}';
    expect(await ask(command('printf', ['%s', printed]), 'A', 'B', 'C')).toEqual({
      A: '1.10',
      B: '1.10',
      C: '{"price":19.90,"ids":[12345678901234567890,"1.10"]}',
    });
  });

  test("a program may print Infisical's array", async () => {
    const printed = JSON.stringify([
      { key: 'A', value: '"a"', type: 'shared' },
      { key: 'B', value: 'b' },
    ]);
    expect(await ask(command('printf', ['%s', printed]), 'A', 'C')).toEqual({ A: '"a"' });
  });
});

test("Google's client over REST: an absent secret is missing, a damaged one fails, and a passing fault is retried", async () => {
  const refusal = (code, status) => [code, { error: { code, status, message: ECHO } }];
  // The check value of CRC-32C is that of these nine digits.
  const payload = (text) => [200, { payload: { data: btoa(text), dataCrc32c: `${0xe3069283}` } }];
  const replies = {
    good: payload('123456789'),
    damaged: payload('123456780'),
    absent: refusal(404, 'NOT_FOUND'),
    denied: refusal(403, 'PERMISSION_DENIED'),
    disabled: refusal(400, 'FAILED_PRECONDITION'),
    proxied: [404, `<html>${ECHO}</html>`],
    throttled: refusal(429, 'RESOURCE_EXHAUSTED'),
    unavailable: refusal(503, 'UNAVAILABLE'),
  };
  const isFirst = firstTimes();
  const server = await serve(({ url }) => {
    const reply = replies[/secrets\/(\w+)/.exec(url)[1]];
    return reply[0] >= 429 && !isFirst(url) ? replies.good : reply;
  });
  const script = `const { SecretManagerServiceClient } = require('@google-cloud/secret-manager');
    const { sslCreds, ...options } = require('./stand-ins/clients.cjs').googleOptions('${server.url}');
    const client = new SecretManagerServiceClient({ ...options, fallback: true, protocol: 'http' });
    const store = require('objectified-environments/stores').googleSecretManager(client, { project: 'shop' });
    const ask = (name) => store.load({ names: [name], signal: new AbortController().signal }).catch(({ message }) => message);
    Promise.all(${JSON.stringify(Object.keys(replies))}.map(ask)).then((results) => console.log(JSON.stringify(results)));`;
  const output = succeeded(await nodeInBackground(__dirname, ['-e', script], NO_METADATA).finally(server.close));
  expect(JSON.parse(output)).toEqual([
    { good: '123456789' },
    expect.stringContaining('checksum'),
    {},
    expect.stringContaining('access is denied'),
    expect.stringContaining('disabled or destroyed'),
    expect.stringContaining('any proxy'),
    { throttled: '123456789' },
    { unavailable: '123456789' },
  ]);
  expect(output).not.toContain(ECHO);
});

test("Google's client: an expired login is named as such", async () => {
  const server = await serve(() => [400, { error: 'invalid_grant', error_description: ECHO }]);
  const script = `const { SecretManagerServiceClient } = require('@google-cloud/secret-manager');
    const { sslCreds, ...options } = require('./stand-ins/clients.cjs').googleOptions('${server.url}');
    const authClient = new (require('google-auth-library').OAuth2Client)({ endpoints: { oauth2TokenUrl: '${server.url}/token' } });
    authClient.setCredentials({ refresh_token: 'made-up' });
    const client = new SecretManagerServiceClient({ ...options, authClient, fallback: true, protocol: 'http' });
    const { googleSecretManager } = require('objectified-environments/stores');
    // Over gRPC, the login is sent only with TLS, so that failure is given as the SDK words it.
    const failure = Object.assign(new Error('2 UNKNOWN: Getting metadata from plugin failed with error: invalid_grant'), { code: 2 });
    for (const one of [client, { accessSecretVersion: () => Promise.reject(failure) }])
      googleSecretManager(one, { project: 'shop' }).load({ names: ['A'], signal: new AbortController().signal })
        .catch(({ message }) => console.log(message));`;
  const output = succeeded(await nodeInBackground(__dirname, ['-e', script], NO_METADATA).finally(server.close));
  expect(output.match(/the login has expired/g)).toHaveLength(2);
  expect(output).not.toContain(ECHO);
});
