import { join } from 'node:path';
import { CLI, exec, project } from './project';

/** The app of cases/isolation.json. */
export const CLASSES = `const { Environment, v } = require('objectified-environments');
class AppEnvironment extends Environment.withVariables({
  DATABASE_URL: v.url().secret().formerly('PG_URL'),
  BASE_URL: v.url().default('http://localhost:3000'),
  SKIP_LOGIN: v.boolean().default(false),
  API_KEY: v.string().secret().optional(),
}) {}
class Development extends AppEnvironment {}
class Test extends AppEnvironment { static isolated = true; }
class Staging extends AppEnvironment { static strict = true; }
class Production extends Staging { static isolated = true; }
exports.registry = { environments: { Development, Test, Staging, Production } };`;

const MAIN = `const result = { warnings: [] };
process.emitWarning = (message) => result.warnings.push(message);
try {
  const { objenv } = require('./src/environments');
  Object.assign(result, { class: objenv.constructor.name, vars: { ...objenv.vars } });
} catch (error) {
  Object.assign(result, { refused: error.issues.map(({ name }) => name), report: error.message });
}
console.log('RESULT ' + Buffer.from(JSON.stringify(result)).toString('hex'));`;

export function shop(files, options = {}, classes = CLASSES) {
  return project({
    'src/environments/registry.js': classes,
    'src/environments/index.js': `exports.objenv = require('objectified-environments').bindEnvironment(require('./registry').registry, ${JSON.stringify(options)});`,
    'main.js': MAIN,
    ...files,
  });
}

/** Gives the class, the values and the warnings, or else the names that were refused and the report. */
export function start(root, env, command = 'node main.js', cwd = root) {
  const words = command.replaceAll('objenv', `node ${CLI}`).replace('main.js', join(root, 'main.js')).split(' ');
  const { output } = exec(cwd, words[0], words.slice(1), { env });
  expect(output).toContain('RESULT');
  return JSON.parse(Buffer.from(/RESULT (\w+)/.exec(output)[1], 'hex').toString());
}
