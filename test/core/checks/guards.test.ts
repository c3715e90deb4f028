import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { app, appEnvironment, node, objenv, project } from '../../support/project';

const PROGRAM = `const { bindEnvironment, Environment } = require('objectified-environments');
class App extends Environment {
  bucket() { return this.mustImplement(); }
  get region() {
    // No region is safe { to guess }.
    return this.mustImplement();
  }
  async queue() { await this.mustImplement(); }
  overridden() { return this.mustImplement(); }
  replacedByField() { return this.mustImplement(); }
  inCondition() { if (this.context.is('qa')) { return this.mustImplement(); } return 1; }
  afterReturn() { if (this.context.is('production')) return 1; return this.mustImplement(); }
  asFallback() { return process.env.BUCKET ?? this.mustImplement(); }
  called() { console.log('called'); }
  usesGuard() { return this.bucket() === 'a'; }
}
class Production extends App {
  overridden() { return 1; }
  replacedByField = () => 1;
}
bindEnvironment({ environments: { Production } }, { name: 'production' });
console.log('started');`;

test.each([
  ['as written', undefined],
  ['in a minified bundle', { minify: true }],
  ['in a minified bundle without class fields', { minify: true, target: 'es2020' }],
])('a deployment refuses the guards that are left, %s', (_, options) => {
  const root = project({ 'main.js': PROGRAM });
  const path = join(root, 'main.js');
  if (options)
    buildSync({ entryPoints: [path], outfile: path, allowOverwrite: true, bundle: true, platform: 'node', ...options });
  const { status, stdout, stderr } = node(root, ['main.js']);
  expect([status, stdout]).toEqual([1, '']);
  expect(stderr).toContain('Production does not implement bucket(), region, queue(), which will throw');
});

test('run warns of a guard, and check gives it once, as an error', () => {
  const root = app({ 'AppEnvironment.ts': appEnvironment('', 'region(): string { return this.mustImplement(); }') });
  expect(objenv(root, 'run -- echo ran')).toMatchObject({
    stdout: 'ran\n',
    stderr: expect.stringContaining('Development does not implement region()'),
  });
  expect(objenv(root, 'run -e production -- echo ran')).toMatchObject({ status: 1, stdout: '' });
  expect(JSON.parse(objenv(root, 'check -e production --json').stdout)).toMatchObject({
    issues: [],
    problems: [{ code: 'unimplemented' }],
    warnings: [],
  });
});
