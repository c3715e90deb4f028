import { cpSync, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, folder, write } from '../support/files';
import { CLI, exec, git, node, project, succeeded } from '../support/project';

/** The last release whose core differed from today's. Copies of it meet this one in users' processes. */
const OLDER_COMMIT = 'ac68b9b';

let older;
beforeAll(() => {
  older = folder();
  succeeded(git(CHECKOUT, 'archive', '--output', join(older, 'source.tar'), OLDER_COMMIT));
  succeeded(exec(older, 'tar', ['-xf', 'source.tar']));
  symlinkSync(join(CHECKOUT, 'node_modules'), join(older, 'node_modules'));
  // Its declaration files take most of the build's time, and are not needed here.
  write(older, { 'scripts/build/types.mjs': 'export function buildTypes() {}' });
  succeeded(node(older, ['scripts/build.mjs']));
});

const APP = {
  'store.json': { LOGIN: 'Zq8vN2mR7tLp4WxK' },
  '.env': 'HOST=laptop',
  '.env.test': 'HOST=tests\nLOGIN=for-tests',
  'src/environments/index.js': `const { bindEnvironment, Environment, v } = require('objectified-environments');
    class App extends Environment.withVariables({
      HOST: v.string(), LOGIN: v.string().secret(), PORT: v.port().default(3000),
      SECONDS: v.duration().transform((ms) => ms / 1000).default(30),
    }) {
      copied = this.vars.LOGIN;
      printed() { return JSON.stringify(this); }
      publicSettings() { return { host: this.vars.HOST }; }
    }
    class Development extends App {
      static secretStores = () => [{ name: 'file', load: async () => JSON.parse(require('fs').readFileSync('store.json')) }];
    }
    class Test extends App { static isolated = true; }
    exports.objenv = bindEnvironment({ environments: { Development, Test } });`,
  'show.js': "console.log(Object.values(require('./src/environments').objenv.vars).join());",
  'reload.js': `require('./src/environments');
    require('fs').writeFileSync('store.json', '{ "LOGIN": "rotated" }');
    require('objectified-environments/stores').reloadVariables().then((names) => console.log(names.join(), process.env.LOGIN));`,
};

describe.each(['command', 'app'])('with an older %s', (olderSide) => {
  let run;
  beforeAll(() => {
    const root = project(APP);
    if (olderSide === 'app') {
      rmSync(join(root, 'node_modules/objectified-environments'));
      symlinkSync(older, join(root, 'node_modules/objectified-environments'));
    }
    const cli = olderSide === 'app' ? CLI : join(older, 'dist/cli.js');
    run = (words) => succeeded(node(root, [cli, ...words.split(' ')]));
  });

  test('run starts the app, and an isolated test under it', () => {
    expect(run('run -- node show.js')).toBe('laptop,Zq8vN2mR7tLp4WxK,3000,30\n');
    expect(run('run -- env NODE_ENV=test node show.js')).toBe('tests,for-tests,3000,30\n');
  });

  test('the command constructs the class, and masks its secret', () => {
    expect(run('check')).toContain('Development would start');
    const shown = run('show --values --json');
    expect(shown).toContain('printed');
    expect(shown).not.toContain('Zq8vN2mR');
  });

  test('a reload under run follows the store', () => {
    expect(run('run -- node reload.js')).toBe('LOGIN rotated\n');
  });
});

test('a part from an older copy works, and each copy masks the secrets that the other has read', () => {
  const root = project({
    'node_modules/db/index.js': `const { currentEnvironment, Environment, readVariables, v } = require('objectified-environments');
      class Database extends Environment.withVariables({ DB: v.url().secret(), CERT: v.string().requiredWhen(({ DB }) => !DB) }) {
        poolSize() { return 5; }
      }
      module.exports = {
        Database,
        describe: () => currentEnvironment(Database).poolSize() + ' ' + currentEnvironment(Database).vars.DB,
        readOwn: () => readVariables({ OLDER: v.string().secret() }),
        redact: require('objectified-environments/node').redactSecrets,
      };`,
    'main.js': `const { bindEnvironment, Environment, readVariables, v } = require('objectified-environments');
      const db = require('db');
      class Development extends Environment.including(db.Database).withVariables({ BOUND: v.string().secret() }) {
        poolSize() { return super.poolSize() * 2; }
      }
      db.readOwn();
      bindEnvironment({ environments: { Development } });
      readVariables({ NEWER: v.string().secret() });
      const line = [process.env.OLDER, process.env.NEWER, process.env.BOUND].join(' ');
      const redactors = [db.redact, require('objectified-environments/node').redactSecrets];
      if (process.argv[2]) redactors.reverse();
      console.log(db.describe(), ...redactors.map((redact) => redact(line)));`,
  });
  const copy = join(root, 'node_modules/db/node_modules/objectified-environments');
  mkdirSync(copy, { recursive: true });
  for (const name of ['package.json', 'dist']) cpSync(join(older, name), join(copy, name), { recursive: true });
  const env = { DB: 'x://db', OLDER: 'Zq8vN2mR', NEWER: '7tLp4WxK', BOUND: 'R7tLq8vN' };
  for (const order of [[], ['reversed']])
    expect(node(root, ['main.js', ...order], { env }).output).toBe(`10 x://db${' [secret]'.repeat(6)}\n`);
});
