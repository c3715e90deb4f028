import os from 'node:os';
import { createEnvironment, Environment, EnvironmentMissingError, ObjenvError } from 'objectified-environments';
import selection from '../../cases/selection.json';
import { thrownBy } from '../../support/errors';
import { folder } from '../../support/files';
import { warningsDuring } from '../../support/warnings';

const classes = (...names) =>
  Object.fromEntries(
    names.map((name) => [
      name,
      class extends Environment {
        key = name;
      },
    ]),
  );
const registry = {
  environments: classes('Development', 'Test', 'Production', 'PreProd', 'QA'),
  users: classes('AcidBurnDevelopment', 'JoeDevelopment', 'JoséDevelopment'),
  hosts: classes('TheGibsonDevelopment', 'Web01Production', 'Web01EuExampleComProduction', '_3f2a9cProduction'),
  userHosts: classes('AcidBurnTheGibsonDevelopment'),
};
const create = (options) => createEnvironment(registry, { source: {}, ...options });

describe('the shared cases', () => {
  test.each(selection.cases.filter(({ winner }) => winner))(
    '$name, $user, $host: $winner',
    ({ winner, ...options }) => {
      expect(create(options).key).toBe(winner);
    },
  );

  test.each(selection.cases.filter(({ winner }) => !winner))('$name has no class', ({ name, user, host }) => {
    expect(() => create({ name, user, host })).toThrow(EnvironmentMissingError);
  });
});

test.each(['NFC', 'NFD'])('a user in %s matches', (form) => {
  expect(create({ user: 'JOSÉ'.normalize(form) }).key).toBe('JoséDevelopment');
});

test('an IP address is tried only whole', () => {
  const hosts = classes('_10Development', '_10001Development');
  const key = (host) => createEnvironment({ ...registry, hosts }, { source: {}, host }).key;
  expect([key('10.0.0.1'), key('10.0.0.2')]).toEqual(['_10001Development', 'Development']);
});

test('a user with no letters matches no override', () => {
  expect(
    createEnvironment(
      {
        ...registry,
        users: {
          Development: class {
            key = 'wrong';
          },
        },
      },
      { source: {}, user: '---' },
    ).key,
  ).toBe('Development');
});

describe('the name', () => {
  test.each([
    [{}, undefined, 'development'],
    [{ NODE_ENV: ' Production ' }, undefined, 'production'],
    [{ NODE_ENV: 'production', APP_ENV: 'qa' }, undefined, 'qa'],
    [{ NODE_ENV: 'production', APP_ENV: ' ' }, '', 'production'],
    [{ NODE_ENV: 'test', APP_ENV: 'qa' }, undefined, 'qa'],
    [{ NODE_ENV: 'test', APP_ENV: 'production' }, 'production', 'production'],
  ])('of %j and the option %j is %s', (source, name, expected) => {
    const { result } = warningsDuring(() => create({ source, name, strictName: false }));
    expect(result.context.name).toBe(expected);
  });

  test('production is refused in a test process', () => {
    expect(() => create({ source: { NODE_ENV: 'test', APP_ENV: 'Production' } })).toThrow(
      /NODE_ENV=test with APP_ENV=production/,
    );
  });

  test('may come from a file, which then leads to its own files', () => {
    const directory = folder({
      '.env': 'APP_ENV=production',
      '.env.local': 'APP_ENV=qa',
      '.env.qa': 'OBJENV_USER=ann',
    });
    expect(create({ directory }).context).toMatchObject({ name: 'qa', user: 'ann' });
  });

  test('a file never takes a process out of test', () => {
    expect(create({ directory: folder({ '.env': 'APP_ENV=production' }), source: { NODE_ENV: 'test' } }).key).toBe(
      'Test',
    );
  });
});

describe('the user and host', () => {
  test('come from the system, not from USER or HOSTNAME', () => {
    expect(create({ source: { USER: 'joe', HOSTNAME: '0.0.0.0' } }).context).toMatchObject({
      user: os.userInfo().username,
      host: os.hostname(),
    });
  });

  test('variables beat the system, and options beat variables', () => {
    const source = { OBJENV_USER: 'joe', OBJENV_HOST: 'h' };
    expect(create({ source }).context).toMatchObject({ user: 'joe', host: 'h' });
    expect(create({ source, user: null, host: 'other' }).context).toMatchObject({ user: null, host: 'other' });
  });

  test('fall back to variables where the account cannot be looked up', () => {
    jest.spyOn(os, 'userInfo').mockImplementation(() => {
      throw new Error('ENOENT');
    });
    expect(create({ source: { USER: ' ', LOGNAME: 'joe', USERNAME: 'ann' } }).key).toBe('JoeDevelopment');
    expect(create({}).context.user).toBeNull();
  });
});

test('the context knows local environments and other spellings', () => {
  const { context } = create({ name: 'pre_prod' });
  expect([
    context.isLocal,
    context.is('qa', 'PreProd'),
    context.is('prod'),
    create({ name: 'test' }).context.isLocal,
  ]).toEqual([false, true, false, true]);
});

test('a missing class is explained in full', () => {
  const error = thrownBy(() => create({ source: { NODE_ENV: 'prodution' }, user: 'joe', host: 'web.example' }));
  expect(error).toBeInstanceOf(ObjenvError);
  expect(error.code).toBe('OBJENV_ENVIRONMENT_MISSING');
  expect(error.message)
    .toBe(`There is no class for the environment "prodution" (from NODE_ENV in the source option). Did you mean production?
  User: joe. Host: web.example.
  Tried: userHosts.JoeWebExampleProdution, userHosts.JoeWebProdution, hosts.WebExampleProdution, hosts.WebProdution, users.JoeProdution, environments.Prodution
  Known: development, test, production, preprod, qa
  If its class file exists, add it to the registry: objenv sync
  To create it, run: objenv generate environment prodution`);
});

test.each([
  [undefined, /expected \{ environments/],
  [classes('Development'), /expected \{ environments/],
  [{ environments: [class {}] }, /environments must be an object/],
  [{ environments: { Development: undefined } }, /environments\.Development is not a class/],
  [{ environments: { Development: () => ({}) } }, /environments\.Development is not a class/],
  [{ environments: classes('Development'), user: {} }, /Did you mean users\?/],
  [
    { environments: classes('Development', 'PreProd', 'Preprod') },
    /PreProd and environments\.Preprod match the same name/,
  ],
])('malformed registry %#', (malformed, message) => {
  expect(() => createEnvironment(malformed, { source: {} })).toThrow(message);
});

test.each([
  [{ envFile: ['.env'] }, /no option called envFile\. Did you mean envFiles\?/],
  [{ envFiles: '.env' }, /envFiles option must be/],
  [{ groups: [1] }, /groups option must be/],
  [{ validate: 'never' }, /eager or lazy/],
])('the options %j are refused', (options, message) => {
  expect(() => create(options)).toThrow(message);
});
