import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, read, write } from '../support/files';
import { app, appEnvironment, objenv, project, succeeded } from '../support/project';

const GUARD = "import 'objectified-environments/server-only';";
const READER = { 'src/reader.ts': 'readPublicSettings();' };

const manifest = (dependency, more = {}) => ({ type: 'module', devDependencies: { [dependency]: '*' }, ...more });
const fresh = (dependency, files = {}) =>
  project({
    'package.json': manifest(dependency),
    'tsconfig.json': { extends: './.generated/tsconfig.json' },
    'index.html': '',
    ...files,
  });
const codes = (root) => JSON.parse(succeeded(objenv(root, 'check --all --json'))).warnings.map(({ code }) => code);

/** The lines that were printed for each file. */
const linesByFile = (output) =>
  Object.fromEntries(
    Array.from(output.matchAll(/^In ([^\s,]+).*:\n((?: {2}.*\n)+)/gm), ([, path, lines]) => [path, lines]),
  );

describe.each([
  ['Vite', 'vite', 'src/environments'],
  ['Next.js', 'next', 'src/environments'],
  ['SvelteKit', '@sveltejs/kit', 'src/lib/server/environments'],
  ['Nuxt', 'nuxt', 'server/environments'],
  ['Astro', 'astro', 'src/environments'],
  ['React Router', '@react-router/dev', 'app/.server/environments'],
])('%s', (name, dependency, folder) => {
  test("init guards the classes, and prints the manual's lines, which satisfy check", () => {
    const root = fresh(dependency, READER);
    const printed = linesByFile(succeeded(objenv(root, 'init')));
    expect(read(root, folder, 'AppEnvironment.ts')).toContain(GUARD);
    expect(read(root, folder, 'index.ts')).toContain("from './registry';");
    expect(succeeded(objenv(root, 'public'))).toBe('{}\n');
    expect(codes(root)).toContain('framework-page');

    const section = read(CHECKOUT, 'docs/frameworks.md').split(`\n## ${name}\n`)[1].split('\n## ')[0];
    const { 'package.json': script = '', ...files } = printed;
    if (script) expect(section).toContain(JSON.parse(`{${script}}`).build);
    for (const [path, lines] of Object.entries(files)) {
      expect(section).toContain(`// ${path}\n`);
      for (const line of lines.split('\n').filter((text) => !text.includes('// ')))
        expect(section).toContain(line.trim());
    }
    write(root, files);
    expect(codes(root)).toEqual([]);
    expect(Object.keys(linesByFile(succeeded(objenv(root, 'init'))))).toEqual(script ? ['package.json'] : []);
  });
});

test.each([
  ['@sveltejs/kit', 'src/lib/server', ['src/routes/+page.server.ts', 'src/routes/+server.ts'], 'src/lib/shared.ts'],
  ['nuxt', 'server', ['server/api/a.ts'], 'app/utils/shared.ts'],
  ['astro', 'src', ['src/pages/a.ts', 'src/middleware.ts'], 'src/lib/shared.ts'],
  ['@react-router/dev', 'app/.server', ['app/db.server.ts'], 'app/routes/home.tsx'],
])('migrate in %s moves the reads of server code alone', (dependency, home, serverFiles, clientFile) => {
  const code = 'export const a = process.env.A;\n';
  const client = `import '../db.server';\n${code}`;
  const root = fresh(dependency, {
    ...Object.fromEntries(serverFiles.map((path) => [path, code])),
    [clientFile]: client,
  });
  expect(succeeded(objenv(root, 'migrate --write --allow-dirty'))).toMatch(/needs these lines too[^]*OBJENV_VALIDATE/);
  expect(read(root, home, 'environments/AppEnvironment.ts')).toContain(GUARD);
  expect(succeeded(objenv(root, 'public'))).toBe('{}\n');
  for (const path of serverFiles) expect(read(root, path)).toContain('objenv.vars.A');
  expect(read(root, clientFile)).toBe(client);
});

test('an older project keeps its folder, and check names all that it lacks', () => {
  const classes = { 'AppEnvironment.ts': appEnvironment('KEY: v.string().secret()') };
  const root = app(classes, { 'package.json': manifest('@sveltejs/kit'), ...READER });
  objenv(root, 'init');
  expect(existsSync(join(root, 'src/lib'))).toBe(false);
  expect(codes(root)).toEqual(['client-guard', 'framework-start', 'framework-page', 'framework-build']);
  expect(objenv(root, 'check --all').stdout).toMatch(
    /frameworks\.md#sveltekit has what to add to src\/hooks\.server\.ts/,
  );
  write(root, { 'package.json': manifest('@sveltejs/kit', { scripts: { build: 'OBJENV_VALIDATE=lazy vite build' } }) });
  expect(codes(root)).not.toContain('framework-build');
});

test('a folder that the framework guards needs no import', () => {
  const root = fresh('@sveltejs/kit');
  succeeded(objenv(root, 'init'));
  write(root, { 'src/lib/server/environments/AppEnvironment.ts': appEnvironment('') });
  expect(codes(root)).toEqual(['framework-start']);
});

test('Vite gets no warning for classes that are meant for the browser, nor in a server', () => {
  expect(codes(app({}, { 'package.json': manifest('vite'), 'index.html': '' }))).toEqual([]);
  const server = project({ 'package.json': manifest('vite') });
  succeeded(objenv(server, 'init --ts'));
  expect(read(server, 'src/environments/AppEnvironment.ts')).not.toContain(GUARD);
});

test.each([
  ['@sveltejs/kit', 'src/lib/server', '$lib/api', 'src/lib/api.ts'],
  ['@sveltejs/kit', 'src/lib/server', '#lib/api.ts', 'src/lib/api.ts'],
  ['nuxt', 'server', '#shared/api', 'shared/api.ts'],
  ['nuxt', 'server', '~~/shared/api', 'shared/api.ts'],
])('in a fresh clone of %s, classes in %s can import %s', (dependency, home, alias, path) => {
  const imports = { '#lib/*': './src/lib/*' };
  const root = fresh(dependency, {
    'package.json': manifest(dependency, { imports }),
    [path]: "export const api = 'a';",
  });
  succeeded(objenv(root, 'init'));
  const source = `import { api } from '${alias}';\n${appEnvironment('', 'publicSettings() { return { api }; }')}`;
  write(root, { [`${home}/environments/AppEnvironment.ts`]: source });
  expect(succeeded(objenv(root, 'public'))).toBe('{"api":"a"}\n');
});

test('a JavaScript project gets JavaScript lines, though it has TypeScript installed', () => {
  const devDependencies = { '@sveltejs/kit': '*', typescript: '*' };
  const root = project({ 'package.json': { type: 'module', devDependencies }, 'jsconfig.json': {} });
  const { 'src/hooks.server.js': lines } = linesByFile(succeeded(objenv(root, 'init')));
  expect(lines).toContain("from './lib/server/environments/index.js';\n  export const handle = ");
});

test('Next.js with its routes at the root is told to add the lines there', () => {
  const printed = linesByFile(succeeded(objenv(fresh('next', { 'app/layout.jsx': '' }), 'init')));
  expect(printed['instrumentation.ts']).toContain("import('./src/environments')");
  expect(printed['app/layout.jsx']).toContain("from '../src/environments';");
});

describe('the steps fit the version and the folders', () => {
  const installed = (dependency, version, files = {}) =>
    fresh(dependency, { [`node_modules/${dependency}/package.json`]: { version }, ...files });
  const filesFor = (root) => Object.keys(linesByFile(succeeded(objenv(root, 'init')))).slice(0, -1);
  const SRC_DIR = "// srcDir: 'old',\nexport default defineNuxtConfig({ srcDir: './web/' });";

  test.each([
    ['next', '14.2.0', { 'next.config.js': '' }, ['next.config.js', 'src/instrumentation.ts', 'src/app/layout.tsx']],
    ['next', '15.0.0', { 'pages/index.tsx': '' }, ['instrumentation.ts', 'pages/_document.tsx', 'pages/_app.tsx']],
    [
      'next',
      '16.0.0',
      { 'app/(a)/layout.js': '', 'app/(a)/b/layout.js': '', 'app/[locale]/layout.tsx': '', 'pages/api/c.ts': '' },
      ['instrumentation.ts', 'app/(a)/layout.js', 'app/[locale]/layout.tsx'],
    ],
    ['nuxt', '3.9.0', { 'nuxt.config.ts': SRC_DIR }, ['web/server/plugins/objenv.ts']],
    ['nuxt', '4.0.0', { 'nuxt.config.ts': SRC_DIR }, ['server/plugins/objenv.ts']],
    [
      'nuxt',
      '3.20.0',
      { 'nuxt.config.ts': "export default { srcDir: 'web', future: { compatibilityVersion: 4 } };" },
      ['server/plugins/objenv.ts'],
    ],
    ['nuxt', '4.0.0', { 'nuxt.config.ts': "export default { serverDir: 'api' };" }, ['api/plugins/objenv.ts']],
    [
      '@react-router/dev',
      '7.0.0',
      { 'react-router.config.ts': 'export default { appDirectory: "src" };' },
      ['src/entry.server.tsx', 'src/root.tsx'],
    ],
  ])('%s %s with %j', (dependency, version, files, expected) => {
    expect(filesFor(installed(dependency, version, files))).toEqual(expected);
  });

  test('before an install, package.json gives the version', () => {
    const root = fresh('', { 'package.json': { type: 'module', dependencies: { '@sveltejs/kit': '^2.5.0' } } });
    expect(succeeded(objenv(root, 'init'))).toContain("import type { Handle } from '@sveltejs/kit';");
  });

  test.each(['13.5.0', '99.0.0'])('Next.js %s is said not to be covered', (version) => {
    expect(succeeded(objenv(installed('next', version), 'init'))).toContain(
      `Next.js ${parseInt(version)} is not covered`,
    );
  });

  test.each([
    ['nuxt', 'srcDir', { 'nuxt.config.ts': "export default { srcDir: resolve('web') };" }],
    ['@react-router/dev', 'appDirectory', { 'react-router.config.ts': 'export default { appDirectory };' }],
    ['astro', 'srcDir', { 'astro.config.mjs': "export default { srcDir: 'web' };" }],
    ['@sveltejs/kit', 'files', { 'svelte.config.js': "export default { kit: { files: { src: 'web' } } };" }],
  ])('init says so when it cannot follow the folders that %s has from %s', (dependency, option, files) => {
    expect(succeeded(objenv(fresh(dependency, files), 'init'))).toContain(`your ${option} option sets are not covered`);
  });

  test('check knows that Next.js 14 ignores instrumentation.ts without its option', () => {
    const root = installed('next', '14.2.0', { 'src/instrumentation.ts': "import('./environments');" });
    succeeded(objenv(root, 'init'));
    expect(objenv(root, 'check --all').stdout).toMatch(/does not check its variables[^]*next\.config\.mjs/);
    write(root, { 'next.config.mjs': 'export default { experimental: { instrumentationHook: true } };' });
    expect(codes(root)).toEqual([]);
  });

  test("migrate tells server code from client code under Nuxt 3's srcDir", () => {
    const code = 'export const a = process.env.A;\n';
    const files = { 'nuxt.config.ts': SRC_DIR, 'web/server/api/a.ts': code, 'web/utils/a.ts': code };
    const root = installed('nuxt', '3.9.0', files);
    succeeded(objenv(root, 'migrate --write --allow-dirty'));
    expect(read(root, 'web/server/api/a.ts')).toContain("from '../environments");
    expect(read(root, 'web/utils/a.ts')).toBe(code);
  });
});
