// The packed package's smoke test, for any system. It needs only Node, and a folder in which the package is installed.
// Usage: node test/toolchains/smoke.mjs FOLDER
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

const installed = resolve(process.argv[2]);
const IS_WINDOWS = process.platform === 'win32';
const SECRET = 'Zq8vN2mR7tLp4WxKb3Yc9Hd6';

function writeFiles(folder, files) {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text, { mode: 0o755 });
  }
}

function node(cwd, parameters, env) {
  const { status, stdout, stderr } = spawnSync(process.execPath, parameters, {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
  });
  return { status, output: stdout + stderr };
}

function objenv(cwd, parameters, expected = 0) {
  const { status, output } = node(cwd, [
    join(installed, 'node_modules/objectified-environments/dist/cli.js'),
    ...parameters,
  ]);
  assert.equal(status, expected, `objenv ${parameters.join(' ')}:\n${output}`);
  return output;
}

const withCrlf = (files) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [path, text.replace(/\r?\n/g, '\r\n')]));

const MANIFEST = '{\n  "type": "module"\n}\n';
const ROOT_CLASS = 'src/environments/AppEnvironment.js';

function checkNewApp(cwd) {
  writeFiles(cwd, withCrlf({ 'package.json': MANIFEST }));
  assert.match(objenv(cwd, ['init', '--js']), /src\/environments\/index\.js/);
  assert.match(readFileSync(join(cwd, 'src/environments/index.js'), 'utf8'), /bindEnvironment\(registry\)/);
  const rootClass = readFileSync(join(cwd, ROOT_CLASS), 'utf8').replace(
    '  PORT:',
    '  API_TOKEN: v.string().secret(),\n$&',
  );
  const files = {
    [ROOT_CLASS]: rootClass,
    '.env': `PORT=4100\nAPI_TOKEN=${SECRET}\n`,
    'src/main.js':
      "import { objenv } from './environments/index.js';\nconsole.log(objenv.port(), objenv.uploadBucket());\n",
    'show port.cmd': '@echo off\necho port %PORT% for %1\n',
    'dist/clean.js': 'export {};\n',
  };
  writeFiles(cwd, { ...withCrlf(files), 'show port.sh': '#!/bin/sh\necho "port $PORT for \\"$1\\""\n' });

  // From another folder, as a service starts, so that the file is found from the package.
  const start = (env) => node(join(cwd, '..'), [join(cwd, 'src/main.js')], env);
  assert.match(start().output, /^4100 uploads-local$/m);
  assert.match(
    start({ Port: '4200' }).output,
    IS_WINDOWS ? /^4200 /m : /^4100 /m,
    'Only Windows ignores the case of a name.',
  );
  const refused = start({ APP_ENV: 'production' });
  assert.equal(refused.status, 1, refused.output);
  assert.match(refused.output, /Production has 2 variables to fix\.\s+Missing\s+API_TOKEN/);

  objenv(cwd, ['check']);
  assert.match(objenv(cwd, ['check', '-e', 'production'], 1), /API_TOKEN/);
  assert.match(
    objenv(cwd, ['run', '--', IS_WINDOWS ? 'show port.cmd' : './show port.sh', 'two words']),
    /port 4100 for "two words"/,
  );
  objenv(cwd, ['run', '--', 'node', '-e', 'process.exit(7)'], 7);

  objenv(cwd, ['scan', 'dist']);
  writeFiles(cwd, withCrlf({ 'dist/my assets/app.js': `// built\nconst token = '${SECRET}';\n` }));
  const found = objenv(cwd, ['scan', 'dist'], 1);
  assert.match(found, /dist\/my assets\/app\.js:2/);
  assert(!found.includes(SECRET), 'scan printed the secret.');
}

function checkMigration(cwd) {
  const source = "const region = process.env.REGION ?? 'eu';\nconsole.log(`region ${region}`);\n";
  writeFiles(cwd, withCrlf({ 'package.json': MANIFEST, 'src/my jobs/main.js': source }));
  objenv(cwd, ['migrate', '--write', '--allow-dirty']);
  const moved = readFileSync(join(cwd, 'src/my jobs/main.js'), 'utf8');
  assert.match(moved, /from ['"]\.\.\/environments\/index\.js['"][^]*objenv\.vars\.REGION/);
  assert.doesNotMatch(moved, /(?<!\r)\n/, 'A line lost its CRLF.');
  assert.match(node(cwd, [join('src', 'my jobs', 'main.js')]).output, /^region eu$/m);
  assert.match(node(cwd, [join('src', 'my jobs', 'main.js')], { REGION: 'us' }).output, /^region us$/m);
}

const projects = mkdtempSync(join(installed, 'My Projects '));
checkNewApp(join(projects, 'new app'));
checkMigration(join(projects, 'old app'));
console.log(`The smoke test passed on ${process.platform}, in Node ${process.versions.node}.`);
