import { node, project, succeeded } from '../../support/project';

function appWith(main, files = {}) {
  return project({
    '.git/': '',
    'app.js': `const { Environment, v } = require('objectified-environments');
      class App extends Environment.withVariables({ SEEN: v.string().public().optional() }) {}
      class Development extends App {
        static secretStores = () => [{ name: 'sdk', load: async () => ({ SEEN: process.env.AWS_PROFILE }) }];
      }
      const registry = { environments: { Development, Staging: class extends App {}, Production: class extends App {} } };
      module.exports = { registry, ...require('objectified-environments'), ...require('objectified-environments/stores') };`,
    'main.js': `const { registry, bindEnvironment, createEnvironment, loadEnvironment, reloadVariables } = require('./app');
      const show = (...values) => console.log(values.map(String).join());
      const child = (env) => require('child_process').fork('child.js', { env: { ...process.env, ...env } });
      (async () => { ${main} })();`,
    'child.js': `const { registry, loadEnvironment } = require('./app');
      loadEnvironment(registry).then(({ context }) => console.log(context.name, process.env.NODE_ENV, process.env.AWS_PROFILE));`,
    ...files,
  });
}
const outputOf = (main, files) => succeeded(node(appWith(main, files), ['main.js']));

test("a store's SDK gets the file's key, and a reload follows the file", () => {
  const main = `await loadEnvironment(registry);
    show(objenv.vars.SEEN, process.env.AWS_PROFILE, process.env.TZ);
    require('fs').writeFileSync('.env', 'AWS_PROFILE=second');
    await reloadVariables();
    show(objenv.vars.SEEN, process.env.AWS_PROFILE, process.env.TZ);`;
  expect(outputOf(main, { '.env': 'AWS_PROFILE=first\nTZ=UTC' })).toBe('first,first,UTC\nsecond,second,undefined\n');
});

test('an instance that is not bound exports nothing for libraries', () => {
  const main =
    "createEnvironment(registry, { name: 'production' }); show(process.env.NODE_ENV, process.env.AWS_PROFILE);";
  expect(outputOf(main, { '.env.production': 'AWS_PROFILE=live' })).toBe('undefined,undefined\n');
});

describe('what production has exported', () => {
  const files = { '.env.production': 'AWS_PROFILE=live' };
  const bind = "bindEnvironment(registry, { name: 'production' });";

  test('is withdrawn when another environment is bound', () => {
    const main = `${bind} bindEnvironment(registry, { name: 'staging' }); show(process.env.NODE_ENV, process.env.AWS_PROFILE);`;
    expect(outputOf(main, files)).toBe('undefined,undefined\n');
  });

  test.each([
    [{}, 'development undefined undefined'],
    [{ APP_ENV: 'staging' }, 'staging undefined undefined'],
    [{ APP_ENV: 'production' }, 'production production live'],
  ])('is no choice of environment for a child with %j', (env, output) => {
    expect(outputOf(`${bind} child(${JSON.stringify(env)});`, files)).toBe(`${output}\n`);
  });
});
