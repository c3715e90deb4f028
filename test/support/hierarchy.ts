import { node, project } from './project';

const DECLARED =
  'POOL_SIZE: v.integer().min(1).default(5), CACHE_URL: v.url().optional(), API_KEY: v.string().secret().optional()';
const CLASSES = {
  LocalEnvironment: 'extends AppEnvironment { static deployed = false; }',
  ProductionEnvironment: 'extends AppEnvironment { static deployed = true; }',
  Development: 'extends LocalEnvironment {}',
  Test: 'extends LocalEnvironment { static isolated = true; }',
  Staging: 'extends ProductionEnvironment {}',
  Production: 'extends ProductionEnvironment {}',
};

const MAIN = `const result = { warnings: [] };
process.emitWarning = (message) => result.warnings.push(message);
try {
  const { vars, context, constructor } = require('./src/environments').objenv;
  const is = Object.fromEntries(process.argv.slice(2).map((name) => [name, context.is(name)]));
  Object.assign(result, { class: constructor.name, name: context.name, isLocal: context.isLocal, is, gives: { ...vars } });
} catch (error) {
  Object.assign(result, { refuses: error.issues?.map(({ name }) => name), message: error.message });
}
console.log(JSON.stringify(result, (_, value) => value ?? null));`;

/** The app of cases/hierarchy.json. */
export function hierarchy({ classes = {}, declared = DECLARED, files = {}, folders = [], options = {} }) {
  const all = Object.entries({ ...CLASSES, ...classes }).map(([path, code]) => [
    ...`environments/${path}`.split('/').slice(-2),
    code,
  ]);
  const listed = (level) =>
    all.filter(([at, name]) => at === level && !name.endsWith('Environment')).map(([, name]) => name);
  return project({
    '.git/': '',
    'main.js': MAIN,
    'src/environments/index.js': `const { bindEnvironment, defineResources, Environment, v } = require('objectified-environments');
      class AppEnvironment extends Environment.withVariables({ ${declared} }) {}
      ${all.map(([, name, code]) => `class ${name} ${code}`).join('\n')}
      const registry = { environments: { ${listed('environments')} }, hosts: { ${listed('hosts')} } };
      exports.objenv = bindEnvironment(registry, ${JSON.stringify({ envFiles: 'app', strictName: true, ...options })});`,
    ...files,
    ...Object.fromEntries(folders.map((name) => [`${name}/`, ''])),
  });
}

export function expectCase({ process: env, ...given }) {
  const result = JSON.parse(node(hierarchy(given), ['main.js', ...Object.keys(given.is ?? {})], { env }).stdout);
  if (given.throws) return expect(result.message).toMatch(new RegExp(given.throws));
  const expected = ['class', 'name', 'isLocal', 'is', 'gives', 'refuses'].filter((key) => key in given);
  expect(result).toMatchObject(Object.fromEntries(expected.map((key) => [key, given[key]])));
  if (given.refuses) return;
  expect(result.message).toBeUndefined();
  if (!given.mayWarn) expect(result.warnings).toEqual(given.warns ? [expect.stringMatching(given.warns)] : []);
}
