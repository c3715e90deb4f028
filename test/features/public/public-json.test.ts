import fc from 'fast-check';
import { bindEnvironment, createEnvironment, Environment, readVariables, v } from 'objectified-environments';
import { publicJson, publicScript } from 'objectified-environments/public';
import { loadEnvironment } from 'objectified-environments/stores';
import { overrideVariables } from 'objectified-environments/testing';
import { exposed, thrownBy } from '../../support/errors';
import { folder } from '../../support/files';

const SECRET = 'hunter2/sword fish+é';

function registryOf(declarations, settings) {
  class Development extends Environment.withVariables(declarations) {
    publicSettings() {
      return settings(this.vars);
    }
  }
  return { environments: { Development } };
}
const jsonOf = (settings, declarations = {}, options = {}) =>
  publicJson(createEnvironment(registryOf(declarations, settings), { source: {}, ...options }));

test('text stays text, and never looks like markup or a replacement pattern', () => {
  const awkward = fc.string({
    unit: fc.constantFrom('</script>', '<!--', '$&', "$'", '\u2028', '\0', 'é', '\ud83d', '"', '\\'),
  });
  fc.assert(
    fc.property(awkward, (text) => {
      const json = jsonOf(() => ({ [text]: [text] }));
      expect(JSON.parse(json)).toEqual({ [text]: [text] });
      expect(json).toMatch(/^[^<>&$\u0080-\uffff]*$/);
    }),
    { seed: 5, numRuns: 200 },
  );
});

test('publicScript wraps it, and an unset variable is left out', () => {
  const environment = createEnvironment(
    registryOf({ A: v.url().optional() }, ({ A }) => ({ A, n: [1.5, null] })),
    { source: {} },
  );
  expect(publicScript(environment)).toBe('<script type="application/json" id="objenv">{"n":[1.5,null]}</script>');
});

test.each([
  ['whole', (A) => A],
  ['inside other text', (A) => `Bearer ${A}!`],
  ['URL-encoded', (A) => `https://x.example/?${new URLSearchParams({ A })}`],
  ["as a URL's password", (A) => Object.assign(new URL('https://u@x.example'), { password: A }).href],
  ['in Base64', (A) => Buffer.from(A).toString('base64')],
  ['in Base64 with other text', (A) => Buffer.from(`user:${A}`).toString('base64url')],
  ['as a key', (A) => ({ [A]: { [A]: 1 } })],
])('a secret that is there %s is refused, and not shown', (_, use) => {
  const error = thrownBy(() =>
    jsonOf(({ A }) => ({ list: [1, { deep: use(A) }] }), { A: v.string().secret() }, { source: { A: SECRET } }),
  );
  expect(error).toMatchObject({
    code: 'OBJENV_PUBLIC_SETTINGS',
    message: expect.stringContaining('publicSettings().list[1].deep holds the secret A.'),
  });
  expect(exposed(error)).not.toContain('hunter2');
});

test.each([
  ['SENTRY_DSN', v.string(), SECRET, false],
  ['SENTRY_DSN', v.string().public(), 'https://0123456789abcdef0@sentry.example/1', true],
  ['NEXT_PUBLIC_MAPS_KEY', v.string(), SECRET, true],
  ['VITE_TOKEN', v.string(), SECRET, true],
  ['PUBLIC_KEY', v.string(), SECRET, true],
  ['VITE_TOKEN', v.string().secret(), SECRET, false],
  ['PUBLIC_KEY', v.string().public(), '-----BEGIN PRIVATE KEY-----', false],
  ['API', v.url(), 'https://user:hunter2@api.example', false],
  ['PIN', v.integer().secret(), '4711', false],
  ['USE_TOKEN', v.boolean(), 'true', true],
])('whether %s may be sent %#', (name, declaration, text, isAllowed) => {
  const send = () => jsonOf((vars) => ({ value: vars[name] }), { [name]: declaration }, { source: { [name]: text } });
  if (isAllowed) expect(`${JSON.parse(send()).value}`).toBe(text);
  else expect(send).toThrow(`holds the secret ${name}`);
});

test('so is a secret from a reference, from the process, from a store or from a test', async () => {
  const directory = folder({ '.env': `DB_PASSWORD=${SECRET}\nA=x\${DB_PASSWORD}` });
  expect(() => jsonOf(({ A }) => ({ A }), { A: v.string().public() }, { directory })).toThrow('secret DB_PASSWORD');
  process.env.OTHER_TOKEN = SECRET;
  expect(() => jsonOf(() => ({ a: process.env.OTHER_TOKEN }))).toThrow('secret OTHER_TOKEN');

  const registry = registryOf({ A: v.string().public(), B: v.string() }, ({ A, B }) => ({ A, B }));
  registry.environments.Development.secretStores = () => [
    { name: 'store', load: async () => ({ A: 'open', B: 'stored' }) },
  ];
  await expect(loadEnvironment(registry, { source: {} }).then(publicJson)).rejects.toThrow('().B holds the secret B');

  const bound = bindEnvironment(
    registryOf({ A: v.string().secret().optional() }, ({ A }) => ({ A })),
    { source: {} },
  );
  expect(publicJson(bound)).toBe('{}');
  using _override = overrideVariables({ A: 'overridden' });
  expect(() => publicJson(bound)).toThrow('secret A');
});

test("the keys of a secret's JSON are no secret", () => {
  const source = { A: '{"project":"hunter2"}' };
  expect(jsonOf(() => ({ project: 'shop' }), { A: v.json().secret() }, { source })).toBe('{"project":"shop"}');
});

const cycle = [];
cycle.push(cycle);
test.each([
  [new Date()],
  [new Map()],
  [NaN],
  [-0],
  [1n],
  [() => 1],
  [[undefined]],
  [cycle],
  [{ toJSON: () => 1 }],
  [Promise.resolve()],
])('a value that JSON would change is refused %#', (value) =>
  expect(() => jsonOf(() => ({ value }))).toThrow(/^publicSettings\(\)\.value\S* is .*, which JSON would change/),
);

test('mistakes are named', () => {
  expect(() => jsonOf(async () => ({}))).toThrow(/publicSettings\(\) is a promise/);
  expect(() => jsonOf((vars) => vars)).toThrow(/instance of a class/);
  expect(() => jsonOf(() => undefined)).toThrow(/must return an object/);
  expect(() => publicJson(new Environment())).toThrow(/has no publicSettings/);
  for (const declare of [
    () => v.string().secret().public(),
    () => v.string().public().secret(),
    () => v.array(v.string().secret()).public(),
  ])
    expect(declare).toThrow(/both secret\(\) and public\(\)/);
});

test('public() also unmasks a secret-looking name', () => {
  expect(readVariables({ MAPS_KEY: v.string().public() }, { source: { MAPS_KEY: 'open' } }).toJSON()).toEqual({
    MAPS_KEY: 'open',
  });
});

test('a short secret of another program is refused only whole', () => {
  process.env.POSTGRES_PASSWORD = 'example';
  expect(jsonOf(() => ({ api: 'https://example.com' }))).toContain('example.com');
  expect(() => jsonOf(() => ({ api: 'example' }))).toThrow('secret POSTGRES_PASSWORD');
});
