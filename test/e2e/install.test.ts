import { cpSync, existsSync, lstatSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, folder, read, write } from '../support/files';
import { exec, git, node, succeeded } from '../support/project';

// The user's own npm settings, such as a proxy, but not those of the script that runs these tests.
const npmSettings = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => /proxy|cert|registry/i.test(name)),
);
const npm = (cwd, ...parameters) => succeeded(exec(cwd, 'npm', parameters, { env: npmSettings }));
const npx = (cwd, command) => succeeded(exec(cwd, 'npx', ['--no', '--', ...command.split(' ')]));

function installed(specifier) {
  const root = folder({ 'package.json': { name: 'app' } });
  npm(root, 'install', '--prefer-offline', specifier);
  return root;
}

function tellTheStory(root) {
  npx(root, 'objenv init');
  write(root, {
    'src/deep/timeout.js': 'module.exports = () => objenv.remoteTimeoutSeconds();',
    'src/main.js': "require('./environments');\nconsole.log(require('./deep/timeout')());",
  });
  const before = succeeded(node(root, ['src/main.js']));
  const [, path] = /created +(\S+)/.exec(npx(root, 'objectified-environments generate user'));
  write(root, { [path]: read(root, path).replace(/^ {2}\/\/ (?!Override)/gm, '  ') });
  return [
    before,
    succeeded(node(root, ['src/main.js'])),
    succeeded(node(root, ['src/main.js'], { env: { NODE_ENV: 'production' } })),
  ];
}

describe('from npm pack', () => {
  let root;
  beforeAll(() => {
    const destination = folder();
    const tarball = npm(CHECKOUT, 'pack', '--ignore-scripts', '--silent', '--pack-destination', destination).trim();
    root = installed(join(destination, tarball));
  });

  test('install, init, run, override', () => {
    expect(tellTheStory(root)).toEqual(['5\n', '60\n', '5\n']);
    expect(npx(root, 'objenv about')).toMatch(/\wDevelopment {2}← chosen/);
    expect(npx(root, 'objenv check --all')).toContain('All 5 classes');
    expect(npx(root, 'objenv extract')).toContain('0 places');
    expect(npx(root, 'objenv run -- echo ran')).toBe('ran\n');
  });

  test('the ESM and CommonJS copies share one singleton, and each binds classes of the other', () => {
    write(root, {
      'both.mjs': `
        import { createRequire } from 'node:module';
        import * as esm from 'objectified-environments';
        import { overrideSettings } from 'objectified-environments/testing';
        const cjs = createRequire(import.meta.url)('objectified-environments');
        class Development extends cjs.Environment.withVariables({ N: esm.v.array(cjs.v.port()) }) { label = this.context.name + this.vars.N; answer() {} }
        const bound = esm.bindEnvironment({ environments: { Development } }, { source: { N: '1' } });
        overrideSettings({ answer: () => 42 });
        console.log(esm.v === cjs.v, cjs.currentEnvironment() === bound, bound.label, cjs.currentEnvironment().answer());
        cjs.readVariables({ N: esm.v.port() }, { source: { N: 'x' }, onInvalid: (error) => console.log(error.issues[0].kind) });`,
    });
    expect(succeeded(node(root, ['both.mjs']))).toBe('false true development1 42\ninvalid\n');
  });

  test('the install is at most 4.5 MB, and has the licences of what it bundles', () => {
    const modules = join(root, 'node_modules');
    const sizes = readdirSync(modules, { recursive: true }).map((path) => lstatSync(join(modules, path)).size);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(4_500_000);
    expect(read(modules, 'objectified-environments/dist/vendor/LICENSES.txt')).toMatch(
      /@babel\/parser[^]*Copyright[^]*\njs-yaml /,
    );
  });

  test.each(['cjs', 'mjs'])(
    'in a .%s file, every entry throws the same classes, and their stacks reach the caller',
    (extension) => {
      const load = extension === 'cjs' ? 'require' : 'await import';
      write(root, {
        [`errors.${extension}`]: `
        const { EnvFileError, Environment, InvalidVariablesError, ObjenvError, parseEnvFile, v } = ${load}('objectified-environments');
        const { loadEnvironment, SecretStoreError } = ${load}('objectified-environments/stores');
        const thrown = (action) => { try { action(); } catch (error) { return error; } };
        const unparsed = thrown(() => parseEnvFile('junk'));
        loadEnvironment({ environments: { Development: Environment.withVariables({ A: v.date() }) } }).catch((invalid) =>
          console.log(unparsed instanceof EnvFileError, invalid instanceof InvalidVariablesError,
            new SecretStoreError('a', 'b') instanceof ObjenvError, unparsed.stack));`,
      });
      const output = succeeded(node(root, [`errors.${extension}`]));
      expect(output).toMatch(new RegExp(`^true true true [^]*?at parseAssignments \\([^]*errors\\.${extension}:\\d`));
    },
  );

  test('two builds of one version keep their transpiled classes apart', () => {
    const cli = 'node_modules/objectified-environments/dist/cli.js';
    const other = cli.replace('cli.js', 'other-build.js');
    write(root, { [other]: `${read(root, cli)}// Another build.\n`, 'typed/package.json': {} });
    succeeded(node(join(root, 'typed'), [join(root, cli), 'init', '--ts']));
    for (const build of [cli, other]) succeeded(node(join(root, 'typed'), [join(root, build), 'check']));
    rmSync(join(root, other));
    expect(readdirSync(join(root, 'node_modules/.cache'))).toHaveLength(2);
  });

  test('the main entry is ASCII, since one other character doubles what Node keeps of its source', () => {
    for (const file of ['index.js', 'index.mjs'])
      expect(read(root, `node_modules/objectified-environments/dist/${file}`).match(/[^\t\n -~]/g)).toBeNull();
  });

  test('the main entry loads no other package', () => {
    expect(
      succeeded(node(root, ['-p', "require('objectified-environments'); Object.keys(require.cache).join()"])).trim(),
    ).toBe(join(root, 'node_modules/objectified-environments/dist/index.js'));
  });
});

test('from a git URL', () => {
  const repository = folder();
  const files = succeeded(git(CHECKOUT, 'ls-files', '-z', '--cached', '--others', '--exclude-standard')).split('\0');
  for (const file of files.filter((name) => name && existsSync(join(CHECKOUT, name))))
    cpSync(join(CHECKOUT, file), join(repository, file));
  for (const command of ['init', 'add .', 'commit -m snapshot']) succeeded(git(repository, ...command.split(' ')));
  expect(tellTheStory(installed(`git+file://${repository}`))).toEqual(['5\n', '60\n', '5\n']);
}, 300_000);

test('the demo shows different answers, and exits', () => {
  const output = npm(CHECKOUT, 'run', 'demo');
  expect(output).toMatch(/development +\{"timeout":5,.*\n.*acid_burn +\{"timeout":60,/);
  expect(output).toMatch(/staging +\{.*"FakeMailer"\}\nproduction +\{.*"HttpMailer"\}/);
  expect(output).toMatch(/breaks the rule "Tests use a database on this machine"[^]*Production has 3 variables to fix/);
  expect(output).toMatch(/from a store\s+\{ STRIPE_KEY: '\[secret\]', PORT: 3000 \} holds a key of 10 characters/);
});
