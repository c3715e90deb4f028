import { join } from 'node:path';
import { awsParameterStore, command, googleSecretManager, vault } from 'objectified-environments/stores';
import { folder } from '../support/files';
import { nodeInBackground, succeeded } from '../support/project';
import { NO_METADATA } from './stand-ins/clients.cjs';
import { ECHO, serve } from './stand-ins/http.cjs';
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
    absent: /no secret at that path/,
    sealed: /sealed/,
    huge: /limit of 4 MiB/,
    flaky: LOADED,
    moved: LOADED,
  },
  // This SDK retries until it is stopped.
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

describe('vault', () => {
  const load = (options) =>
    vault({ path: 'shop', ...options }).load({ names: ['A'], signal: new AbortController().signal });
  let server;
  beforeEach(async () => (server = await vaultStandIn({ A: 'a' })));
  afterEach(() => server.close());

  test('takes its defaults from the process, and reads version 1', async () => {
    Object.assign(process.env, { VAULT_ADDR: `${server.url}/`, VAULT_TOKEN: `${TOKEN}\n`, VAULT_NAMESPACE: 'team' });
    expect(await load({ mount: 'kv', version: 1, path: '/shop/a b' })).toEqual({ A: 'a' });
    expect(server.requests).toMatchObject([{ url: '/v1/kv/shop/a%20b', headers: { 'x-vault-namespace': 'team' } }]);
  });

  test('logs in with a service account', async () => {
    const kubernetesTokenFile = join(folder({ token: `${ECHO}-jwt\n` }), 'token');
    const options = { address: server.url, kubernetesTokenFile };
    expect(await load({ ...options, kubernetesRole: 'shop' })).toEqual({ A: 'a' });
    await expect(load({ ...options, kubernetesRole: 'other' })).rejects.toThrow(/login as other was refused/);
    await expect(load({ ...options, kubernetesRole: 'shop', kubernetesTokenFile: 'absent' })).rejects.toThrow(
      /no service account token/,
    );
  });

  test('sends no token on to another origin', async () => {
    const other = await vaultStandIn({ A: 'a' });
    const loading = load({ address: server.url, token: TOKEN, path: `moved/${new URL(other.url).port}` });
    await expect(loading.finally(other.close)).rejects.toThrow(/another origin/);
    expect(other.requests).toEqual([]);
  });

  test.each([
    ['denied', 1],
    ['sealed', 1],
    ['throttled', 3],
  ])('%s is tried %d times', async (path, count) => {
    await expect(load({ address: server.url, token: TOKEN, path })).rejects.toThrow(`Vault secret/${path}: `);
    expect(server.requests).toHaveLength(count);
  });

  test('says what is missing before it asks', async () => {
    for (const name of ['VAULT_ADDR', 'VAULT_TOKEN']) delete process.env[name];
    await expect(load({ token: TOKEN })).rejects.toThrow(/Set VAULT_ADDR/);
    expect(() => load({ adress: server.url })).toThrow(/Did you mean address\?/);
    expect(server.requests).toEqual([]);
  });

  test('asks for a token where no agent has added one', async () => {
    await expect(load({ address: server.url })).rejects.toThrow(/set VAULT_TOKEN/);
  });
});

describe('as the services document it', () => {
  const ask = (store, ...names) => store.load({ names, signal: AbortSignal.timeout(9000) });

  test("Vault: an agent needs no token, auth may be mounted anywhere, and OpenBao's variables count", async () => {
    const seen = [];
    const server = await serve(({ url, headers }) => {
      seen.push([url, headers['x-vault-token'], headers['x-vault-namespace']]);
      if (headers['x-vault-request'] !== 'true') return [412, {}];
      return [200, { auth: { client_token: 'issued' }, data: { data: { A: 'a' } } }];
    });
    try {
      Object.assign(process.env, { VAULT_ADDR: server.url, BAO_TOKEN: 'of-bao', BAO_NAMESPACE: 'team' });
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
    expect(() => awsParameterStore({ getParameters }, { path: 'arn:aws:s3:::shop' })).toThrow(/no ARN of the form/);
  });

  test('Google: a location names regional secrets', async () => {
    const client = { accessSecretVersion: async ({ name }) => [{ payload: { data: name } }] };
    expect(await ask(googleSecretManager(client, { project: 'shop', location: 'europe-west1' }), 'A')).toEqual({
      A: 'projects/shop/locations/europe-west1/secrets/A/versions/latest',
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

test("Google's client over REST: an absent secret is missing, and a damaged one fails", async () => {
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
  };
  const server = await serve(({ url }) => replies[/secrets\/(\w+)/.exec(url)[1]]);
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
  ]);
  expect(output).not.toContain(ECHO);
});
