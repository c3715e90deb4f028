import { read, write } from '../../../support/files';
import { git, objenv, succeeded } from '../../../support/project';
import { migrate, oldApp } from './support';

const APP = 'src/environments/AppEnvironment.js';

test('the diff is an ordinary one, which git applies', () => {
  const files = {
    'app.js': "// Starts.\nconst os = require('os');\n\nconst port = process.env.PORT || 3000;\nos.x(port);\n",
  };
  const [root, twin] = [oldApp(files), oldApp(files)];
  const output = succeeded(objenv(root, 'migrate'));
  expect(output).toContain(
    '\n-const port = process.env.PORT || 3000;\n+const port = objenv.vars.PORT;\n os.x(port);\n',
  );
  succeeded(git(write(root, { patch: output }), 'apply', '-p0', 'patch'));
  for (const { file } of migrate(twin).files) expect(read(root, file)).toBe(read(twin, file));
});

test('the diff masks secrets, on changed lines and beside them, and nothing else', () => {
  const root = oldApp({
    'package.json': '{"scripts":{"start":"TOKEN=hunter8 node app.js"}}',
    '.env': 'DB_PASSWORD=hunter9',
    'app.js': [
      "require('dotenv').config({ processEnv: process.env, DOTENV_KEY: 'hunter0' /* was hunter0! */ });",
      "connect({ user: process.env.U, pass: 'hunter1', host: 'plain.example' });",
      "if (process.env.ADMIN_TOKEN === 'hunter2') open(); // The password is hunter3",
      "send(process.env.GREETING || `hello`, process.env.AUTH_HEADER || 'Bearer hunter5', 'hunter9');",
      "const apiKey = lookUp('hunter6'), other = 'hunter7x9f8a7s6d5f4g';",
      'const pin = Number(process.env.DOOR || 98765432), most = Number(process.env.MAX_TOKENS || 500);',
      'config.secret = `hunter4',
      'hunter4`;',
    ].join('\n'),
  });
  const output = succeeded(objenv(root, 'migrate --write --allow-dirty --dir settings'));
  expect(output).not.toMatch(/hunter|98765432/);
  expect(output).toContain("+connect({ user: objenv.vars.U, pass: '[secret]', host: 'plain.example' });");
  expect(output).toMatch(/default\('hello'\),[^]*default\(500\),/);
  expect(read(root, 'settings/AppEnvironment.js')).toContain('DOOR: v.number().default(98765432).secret(),');
});

test('a name that holds a secret becomes one, and a name that speaks of one does not', () => {
  const secrets = ['AUTH_HEADER', 'BOOTSTRAP_AUTHORIZATION', 'GCP_CREDENTIALS', 'PROXY_BASIC_AUTH'];
  const others = ['CORS_CREDENTIALS', 'CLIENT_KEY_HEADER_NAME', 'AUTHORIZATION_URL', 'TOKEN_ISSUER', 'USE_API_KEY'];
  const root = oldApp({ 'app.js': [...secrets, ...others].map((name) => `use(process.env.${name});`).join('\n') });
  migrate(root);
  expect(read(root, APP).match(/\w+(?=: .*secret\(\))/g)).toEqual(secrets);
});

test('a long list of places is cut short unless it is asked for, and no heading is empty', () => {
  const root = oldApp({ 'app.js': 'process.env[name];\n'.repeat(20) });
  const [short, long] = ['migrate', 'migrate --verbose'].map((command) => succeeded(objenv(root, command)));
  expect([short, long].map((text) => text.match(/app\.js:/g).length)).toEqual([3, 20]);
  expect(short).toContain('and 17 more, which --verbose lists');
  expect(short).not.toContain('Notes');
  expect(migrate(root).left).toHaveLength(20);
});

test('the report ends with the next steps, and takes none of them', () => {
  const root = oldApp({ 'app.js': "require('dotenv').config();\nprocess.env.A.trim();\nif (process.env.B) go();" });
  expect(succeeded(objenv(root, 'migrate --write --allow-dirty'))).toMatch(
    /Next steps\n +1\. These look required.*: A\.\n +2\. Each deployment needs APP_ENV.*\n +3\. .*static isolated = false.*\n\nMoved/,
  );
  expect(read(root, 'src/environments/ProductionEnvironment.js')).not.toContain('static');
});

test('--json has the keys of earlier releases', () => {
  const report = migrate(oldApp({ 'app.js': 'process.env.A;' }));
  expect([Object.keys(report).join(' '), Object.keys(report.variables[0]).join(' ')]).toEqual([
    'written files moved variables schemas left followingTests unparsed notes',
    'name type looksRequired differences',
  ]);
});
