import { runInNewContext } from 'node:vm';
import { buildSync } from 'esbuild';
import { write } from '../../support/files';
import { node, project, succeeded } from '../../support/project';

const root = project();

function bundled(contents, options = {}) {
  const stdin = { contents, resolveDir: root };
  const settings = { stdin, bundle: true, write: false, globalName: 'bundle', logLevel: 'silent', ...options };
  return buildSync(settings).outputFiles[0].text;
}

function readerOn(element) {
  const getElementById = jest.fn((id) => (id === 'objenv' ? element : null));
  const code = bundled("export * from 'objectified-environments/browser';");
  return {
    read: runInNewContext(`${code}; bundle.readPublicSettings`, { document: { getElementById } }),
    getElementById,
  };
}

test('a browser reads the element once, and freezes the result', () => {
  const { read, getElementById } = readerOn({ textContent: '{"list":[{"a":"\\u003c"}]}' });
  expect(read()).toEqual({ list: [{ a: '<' }] });
  expect([read() === read(), Object.isFrozen(read().list[0]), getElementById.mock.calls.length]).toEqual([
    true,
    true,
    1,
  ]);
});

test('the JSON is read as the page has it, so that a layout renders the same text', () => {
  const code = bundled("export * from 'objectified-environments/browser';");
  const document = { getElementById: () => ({ textContent: '{"a":"\\u003c"}' }) };
  expect(runInNewContext(`${code}; bundle.readPublicJson()`, { document })).toBe('{"a":"\\u003c"}');
});

test('a page without the element is told how to add it', () => {
  expect(readerOn(null).read).toThrow(/publicScript\(objenv\).*Vite plugin.*objenv public --html/);
});

test("a server gets the bound environment's checked settings", () => {
  write(root, {
    'render.js': `const { bindEnvironment, Environment, v } = require('objectified-environments');
      const { readPublicSettings } = require('objectified-environments/browser');
      require('objectified-environments/server-only');
      class Development extends Environment.withVariables({ A: v.string(), B: v.string().secret() }) {
        publicSettings() { return { a: this.vars.A }; }
      }
      const attempt = () => { try { return readPublicSettings().a; } catch (error) { return error.code; } };
      const bound = (source) => bindEnvironment({ environments: { Development } }, { source }) && attempt();
      console.log(attempt(), bound({ A: 'open', B: 'hidden' }), bound({ A: 'hidden', B: 'hidden' }));`,
  });
  expect(succeeded(node(root, ['render.js']))).toBe('OBJENV_NOT_BOUND open OBJENV_PUBLIC_SETTINGS\n');
});

test('the server-only entry fails a bundle for the browser, and no other', () => {
  const code = "import 'objectified-environments/server-only'; export const a = 1;";
  expect(() => bundled(code)).toThrow(/CLIENT CODE IMPORTS THE ENVIRONMENT CLASSES/);
  for (const options of [{ platform: 'node' }, { conditions: ['workerd', 'module'] }])
    expect(bundled(code, options)).toContain('a = 1');
});
