import { Environment, readVariables, v } from 'objectified-environments';
import { loadEnvironment, vault } from 'objectified-environments/stores';
import { join } from 'node:path';
import { serve } from '../features/stores/stand-ins/http.cjs';
import { thrownBy } from '../support/errors';
import { folder, write } from '../support/files';
import { app, CLI, node, project } from '../support/project';

const nested = (depth, open = '[', close = ']') => open.repeat(depth) + close.repeat(depth);
const inSmallHeap = (root, words) => node(root, ['--max-old-space-size=512', CLI, ...words.split(' ')]);

describe('check --from', () => {
  const MAP = 'kind: ConfigMap\nmetadata: {name: a}\ndata:\n  A: b\n';
  let root;
  beforeAll(() => (root = app()));
  const check = (values) => inSmallHeap(write(root, { values }), 'check -e development --from values');

  test.each([
    ['a list of 2 MB', `${MAP}items:\n${'- item\n'.repeat(300_000)}`],
    ['100,000 blank lines', MAP.replace('data:', `data:${'\n'.repeat(100_000)}`)],
    ['20,000 ConfigMaps', Array.from({ length: 20_000 }, (_, at) => MAP.replace(': a', `: a${at}`)).join('---\n')],
  ])('takes %s', (_, input) => {
    expect(check(input)).toMatchObject({ status: 0, stderr: '' });
  });

  test.each([
    ['JSON', `{"A": ${nested(50_000)}}`, /levels/],
    ['YAML in brackets', `${MAP}x: ${nested(50_000)}`, /levels/],
    ['YAML by dashes', `${MAP}x:\n  ${'- '.repeat(50_000)}a`, /levels/],
    ['a large file', `${MAP}x: ${'a'.repeat(5 << 20)}`, /4 MiB/],
  ])('names the limit that %s is past', (_, input, limit) => {
    expect(check(input)).toMatchObject({ status: 2, stderr: expect.stringMatching(limit) });
  });
});

describe.each(['extract', 'migrate'])('%s', (command) => {
  const run = (source) => inSmallHeap(project({ 'app.js': 'process.env.PORT;', 'data.js': source }), command);
  const DATA = `module.exports = [${'{ id: 1 },'.repeat(1_000_000)}];`;

  test('passes over a large file that never mentions the environment', () => {
    const { status, output } = run(DATA);
    expect([status, output]).toEqual([0, expect.stringContaining('PORT')]);
    expect(output).not.toContain('data.js');
  });

  test.each([
    ['size', DATA, /data\.js[^]*1 MiB/],
    ['nesting', `x = ${nested(20_000)};`, /data\.js[^]*nested past the limit/],
    ['a chain', `x = 1${' + 1'.repeat(50_000)};`, /data\.js[^]*nested past the limit/],
  ])('names a file that does, and is past the limit of %s', (_, source, limit) => {
    const { output } = run(`${source}\nprocess.env.HIDDEN;`);
    expect(output).toMatch(limit);
    expect(output).not.toContain('RangeError');
  });
});

test.each([v.json(), v.array(), v.array(v.json())])('a value that nests too deeply is invalid', (X) => {
  const { issues } = thrownBy(() => readVariables({ X }, { source: { X: nested(50_000) } }));
  expect(issues).toMatchObject([{ name: 'X', message: expect.stringMatching(/levels/) }]);
});

test('a reply that nests too deeply is refused', async () => {
  const server = await serve(() => [200, `{"data":{"data":{"A":${nested(50_000)}}}}`]);
  class Development extends Environment.withVariables({ A: v.string() }) {
    static secretStores = () => [vault({ path: 'shop', address: server.url, token: 'made-up' })];
  }
  const loading = loadEnvironment({ environments: { Development } }, { source: {} });
  await expect(loading.finally(server.close)).rejects.toThrow(/Vault.*levels/);
});

test('NAME_FILE takes 1 MiB', () => {
  const root = folder({ fits: 'a'.repeat(1 << 20), large: 'a'.repeat((1 << 20) + 1) });
  const read = (file) => readVariables({ A: v.string().secret() }, { source: { A_FILE: join(root, file) } }).A;
  expect(read('fits')).toHaveLength(1 << 20);
  expect(() => read('large')).toThrow(/1 MiB/);
});
