import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { browserName, CHROMIUM, quietPage } from '../lib/browser.mjs';
import { FULL_STACK_APPS } from '../lib/full-stack-apps.mjs';
import { tool, versionOf, workspace } from '../lib/install.mjs';
import { recipe, RECIPES } from '../lib/page.mjs';
import { eventually, freePort, run, succeed, withServer } from '../lib/processes.mjs';
import { copyFixture, OBJENV, writeFiles } from '../lib/project.mjs';
import { assertNothingPrivate, assertShown, AWKWARD, filesUnder, SECRET, UNREACHED } from '../lib/served.mjs';

const NODE = tool('node-22/bin/node');
const GUARD = "import 'objectified-environments/server-only';";

const command = ([program, ...words]) => [NODE, tool(program), ...words];
const textOf = (...path) => (existsSync(join(...path)) ? readFileSync(join(...path), 'utf8') : '');
const build = (app, cwd) =>
  run(command(app.build), { cwd, env: { OBJENV_VALIDATE: 'lazy', MAPS_KEY: AWKWARD }, seconds: 600 });

async function warningCodes(cwd) {
  const output = await succeed([...OBJENV, 'check', '--json'], { cwd, env: { SESSION_SECRET: SECRET } });
  return JSON.parse(output).warnings.map(({ code }) => code);
}

/** A fresh clone, in which the framework has generated nothing yet, after `init` and the manual's recipe. */
async function createApp(app, name) {
  const cwd = join(workspace, name);
  const dependencies = Object.fromEntries(app.packages.map((each) => [each, versionOf(each)]));
  const manifest = { private: true, type: 'module', dependencies };
  writeFiles(cwd, { 'package.json': manifest, 'tsconfig.json': app.tsconfig });
  copyFixture(app.name, cwd);
  const printed = await succeed([...OBJENV, 'init'], { cwd });
  assert(textOf(cwd, app.classes, 'AppEnvironment.ts').startsWith(GUARD), printed);
  assert((await warningCodes(cwd)).includes('framework-start'));

  const { 'app/entry.server.tsx': firstLines, ...files } = recipe(app.recipe);
  const scripts = JSON.parse(`{${/"build": .*/.exec(printed)[0]}}`);
  writeFiles(cwd, {
    ...files,
    'package.json': { ...JSON.parse(textOf(cwd, 'package.json')), scripts },
    [`${app.classes}/AppEnvironment.ts`]: Object.values(recipe(RECIPES.publicSettings))[0],
  });
  if (app.reveal) {
    await succeed(command(app.reveal), { cwd });
    writeFiles(cwd, { 'app/entry.server.tsx': firstLines + textOf(cwd, 'app/entry.server.tsx') });
  }
  assert.deepEqual(await warningCodes(cwd), []);
  return cwd;
}

async function checkPages(app, cwd, url, environment) {
  const sent = await (await fetch(url)).text();
  assert(sent.includes(`The API is at https://api.${environment}.example.`), `The server did not render it:\n${sent}`);
  assert(sent.includes(`<p>${SECRET.length}</p>`), `The server's code did not get the secret:\n${sent}`);
  assertShown(await quietPage(url), environment);
  const others = await Promise.all(['/still/', '/absent'].map(async (path) => (await fetch(url + path)).text()));
  assertNothingPrivate([sent, ...others, ...Object.values(filesUnder(join(cwd, app.served)))]);
  // As the manual says, a prerendered page stays as it was built.
  if (environment === 'staging') assertShown(await quietPage(`${url}/still/`), 'production');
}

async function checkOneBuild(app, name) {
  const cwd = await createApp(app, name);
  const built = await build(app, cwd);
  assert.equal(built.status, 0, built.output);
  assert.doesNotMatch(built.output, /objectified-environments|ObjenvWarning/);

  const server = [...(app.host ? command([app.host]) : [NODE]), app.server];
  const optionsFor = (port, env) => ({ cwd, env: { HOST: '127.0.0.1', PORT: `${port}`, ...env } });
  for (const environment of ['staging', 'production']) {
    const port = await freePort();
    const options = optionsFor(port, { APP_ENV: environment, SESSION_SECRET: SECRET, MAPS_KEY: AWKWARD });
    await withServer(server, options, port, (url) => checkPages(app, cwd, url, environment));
  }

  // It is sent no request, so it must end by itself.
  const refused = await run(server, { ...optionsFor(await freePort(), { APP_ENV: 'production' }), seconds: 30 });
  assert.equal(refused.status, 1, refused.output);
  assert.match(refused.output, /Production has 1 variable to fix\.\s+Missing\s+SESSION_SECRET/);

  writeFiles(cwd, app.leak);
  const leaked = await build(app, cwd);
  assert.notEqual(leaked.status, 0, leaked.output);
  assert.match(leaked.output, app.refusal);
}

async function checkDevServer(app, cwd) {
  const port = await freePort();
  const options = { cwd, env: { SESSION_SECRET: SECRET }, seconds: 300 };
  await withServer([...command(app.develop), '--port', `${port}`], options, port, async (url) => {
    let page;
    await eventually(
      async () => (page = await (await fetch(url)).text()).includes('The API is at https://api.development.example.'),
      () => page,
    );
    assert.match(page, /id="objenv">\{"apiUrl":"https:\/\/api\.development\.example"\}/);
  });
}

/** The plugin is quiet beside the recipe, and speaks up once nothing writes the element. */
async function checkPlugin(app, cwd) {
  const config = textOf(cwd, app.viteConfig).replace('plugins: [', 'plugins: [objenv(), ');
  writeFiles(cwd, { [app.viteConfig]: `import { objenv } from 'objectified-environments/vite';\n${config}` });
  const quiet = await build(app, cwd);
  assert.equal(quiet.status, 0, quiet.output);
  assert.doesNotMatch(quiet.output, UNREACHED);

  for (const path of Object.keys(recipe(app.recipe))) {
    const text = textOf(cwd, path).replace(/^import \{ (?:publicScript|readPublicJson) \}.*$/m, '');
    writeFiles(cwd, {
      [path]: text.replace('publicScript(objenv)', 'objenv.apiUrl()').replace('readPublicJson()', "''"),
    });
  }
  const warned = await build(app, cwd);
  assert.equal(warned.status, 0, warned.output);
  assert.match(warned.output, UNREACHED);
}

async function checkTools(app, name) {
  const cwd = await createApp(app, name);
  await checkDevServer(app, cwd);
  // With the types that the development server has generated.
  await succeed(command(['typescript/bin/tsc', '--project', app.typeChecked ?? '.']), { cwd });
  if (app.viteConfig) await checkPlugin(app, cwd);
}

export const fullStack = FULL_STACK_APPS.flatMap((app) => {
  const version = () => `${app.recipe[1]} ${versionOf(app.packages[0])}`;
  return [
    {
      name: `${app.name}-build`,
      needsLinuxX64: true,
      needs: [CHROMIUM],
      version: async () => `${version()}, ${await browserName()}`,
      check: (name) => checkOneBuild(app, name),
    },
    { name: `${app.name}-tools`, isSlow: true, needsLinuxX64: true, version, check: (name) => checkTools(app, name) },
  ];
});
