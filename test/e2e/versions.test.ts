import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { version } from '../../package.json';
import { CHECKOUT, read, write } from '../support/files';
import { app, node, objenv } from '../support/project';

const ADVICE = /has met (?:9\.9\.9|\d[\d.]*) of itself\. Install just one version/;

let root;
beforeAll(() => {
  root = app({}, { '.git/': '' });
  const other = join(root, 'node_modules/tool/node_modules/objectified-environments');
  for (const name of ['dist', 'package.json']) cpSync(join(CHECKOUT, name), join(other, name), { recursive: true });
  for (const name of readdirSync(join(other, 'dist')).filter((entry) => /\.m?js$/.test(entry)))
    write(other, {
      [`dist/${name}`]: read(other, 'dist', name).replaceAll('\\\n', '').replaceAll(`"${version}"`, '"9.9.9"'),
    });
  write(root, { 'node_modules/tool/index.js': "require('objectified-environments').readVariables({});" });
});

test.each([
  ['objectified-environments', 'tool'],
  ['tool', 'objectified-environments'],
])('%s and then %s are refused in one process', (...names) => {
  expect(node(root, ['-e', names.map((name) => `require('${name}');`).join('')]).stderr).toMatch(ADVICE);
});

test("the stamp is package.json's version", () => {
  expect(objenv(root, '--version').stdout.trim()).toBe(version);
});

test('a program of another version is refused under run', () => {
  expect(node(root, ['-e', "require('tool')"]).status).toBe(0);
  expect(objenv(root, ['run', '--', 'node', '-e', "require('tool')"]).stderr).toMatch(ADVICE);
});
