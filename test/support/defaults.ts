import { join } from 'node:path';
import { folder } from './files';
import { CLI, exec, project } from './project';

const DECLARED =
  "DATABASE_URL: v.url().secret(), BUCKET: v.string().default('scratch'), SKIP_LOGIN: v.boolean().default(false), API_KEY: v.string().secret().optional()";
const BARE = {
  LocalEnvironment: 'extends AppEnvironment {}',
  ProductionEnvironment: 'extends AppEnvironment {}',
  Development: 'extends LocalEnvironment {}',
  Test: 'extends LocalEnvironment {}',
  Staging: 'extends ProductionEnvironment {}',
  Production: 'extends ProductionEnvironment {}',
};
const INIT = {
  LocalEnvironment: 'extends AppEnvironment { static deployed = false; }',
  ProductionEnvironment: 'extends AppEnvironment { static deployed = true; }',
  Test: 'extends LocalEnvironment { static isolated = true; }',
};

const MAIN = `const result = { warnings: [] };
process.emitWarning = (message) => result.warnings.push(message);
try {
  const { objenv } = require('./src/environments');
  Object.assign(result, { class: objenv.constructor.name, gives: { ...objenv.vars }, isLocal: objenv.context?.isLocal });
} catch (error) {
  result.report = error.message;
}
result.process = { ...process.env };
console.log('RESULT ' + Buffer.from(JSON.stringify(result)).toString('hex'));`;

function indexOf(as, { declared = DECLARED, classes = {}, options = {} }) {
  const head = "const { bindEnvironment, Environment, readVariables, v } = require('objectified-environments');";
  if (as === 'variables')
    return `${head}\nexports.objenv = { vars: readVariables({ ${declared} }, ${JSON.stringify(options)}) };`;
  const all = Object.entries({ ...BARE, ...(as === 'init' && INIT), ...classes })
    .filter(([, code]) => code)
    .map(([path, code]) => [...`environments/${path}`.split('/').slice(-2), code]);
  const listed = (level) => all.flatMap(([at, name]) => (at === level && !name.endsWith('Environment') ? name : []));
  const given = { ...(as === 'init' && { envFiles: 'app', strictName: true }), ...options };
  return `${head}
    class AppEnvironment extends Environment.withVariables({ ${declared} }) {}
    ${all.map(([, name, code]) => `class ${name} ${code}`).join('\n')}
    const registry = { environments: { ${listed('environments')} }, users: { ${listed('users')} }, hosts: { ${listed('hosts')} } };
    exports.objenv = bindEnvironment(registry, ${JSON.stringify(given)});`;
}

/** An app of cases/defaults.json. `as` is bare, init or variables. */
export function defaultApp(as, given) {
  const { files = {}, folders = [], isCheckout = true } = given;
  return project({
    ...(isCheckout && { '.git/': '' }),
    'main.js': MAIN,
    'src/environments/index.js': indexOf(as, given),
    ...files,
    ...Object.fromEntries(folders.map((name) => [`${name}/`, ''])),
  });
}

/** Gives the class and its values, or the report, with the warnings and what process.env then has. */
export function startApp(root, { process: env = {}, command = 'node main.js', fromElsewhere = false } = {}) {
  const words = command
    .replace(/\bobjenv /g, `node ${CLI} `)
    .replace('main.js', join(root, 'main.js'))
    .split(' ');
  const cwd = fromElsewhere ? folder(fromElsewhere === true ? {} : fromElsewhere) : root;
  const { output } = exec(cwd, words[0], words.slice(1), { env });
  const [, hex] = /RESULT (\w+)/.exec(output) ?? [];
  return hex ? JSON.parse(Buffer.from(hex, 'hex').toString()) : { report: output, warnings: [] };
}
