import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { browserName, CHROMIUM, renderFiles } from '../lib/browser.mjs';
import { tool, versionOf } from '../lib/install.mjs';
import { recipe, RECIPES } from '../lib/page.mjs';
import { eventually, freePort, run, succeed, withServer } from '../lib/processes.mjs';
import { BUNDLED, createProject, OBJENV, STRICT, writeFiles } from '../lib/project.mjs';
import { assertNothingPrivate, assertShown, AWKWARD, filesUnder, SECRET, UNREACHED } from '../lib/served.mjs';

const VITE = [process.execPath, tool('vite/bin/vite.js')];
const POLICY = { 'content-security-policy': "default-src 'none'; script-src 'self'" };
const FILES = {
  'index.html': `<!doctype html><html><head><meta charset="utf-8"></head><body>
    <script>document.body.dataset.inline = 1;</script>
    <script type="module" src="/src/main.ts"></script><script type="module" src="/src/probe.ts"></script></body></html>`,
  'src/probe.ts': `import { readPublicSettings } from 'objectified-environments/browser';
    document.body.dataset.read = encodeURIComponent(JSON.stringify(readPublicSettings()));`,
  'src/server.ts': "import { objenv } from './environments'; console.log(objenv.apiUrl());",
};

async function checkOneBuild(cwd) {
  const output = await succeed([...VITE, 'build', '--mode', 'staging'], { cwd, env: { SESSION_SECRET: SECRET } });
  assert.doesNotMatch(output, UNREACHED);
  assert.match(readFileSync(join(cwd, 'dist/index.html'), 'utf8'), /api\.staging\.example/);
  for (const name of ['staging', 'production']) {
    await succeed([...OBJENV, 'public', '--html', 'dist/index.html'], {
      cwd,
      env: { APP_ENV: name, MAPS_KEY: AWKWARD },
    });
    const built = filesUnder(join(cwd, 'dist'));
    const scripts = Object.entries(built).map(([path, text]) => [path, ['text/javascript', text]]);
    assertShown(
      await renderFiles({ ...Object.fromEntries(scripts), '/': ['text/html', built['/index.html']] }, POLICY),
      name,
    );
    assertNothingPrivate(Object.values(built));
  }
}

async function checkDevServer(cwd) {
  const port = await freePort();
  await withServer([...VITE, '--host', '127.0.0.1', '--port', `${port}`], { cwd }, port, async (url) => {
    let page;
    const shows = (text) =>
      eventually(
        async () => (page = await (await fetch(url)).text()).includes(text),
        () => page,
      );
    await shows('api.development.example');
    writeFiles(cwd, { '.env.development': 'MAPS_KEY=from-file' });
    await shows('from-file');
    const path = 'src/environments/AppEnvironment.ts';
    writeFiles(cwd, { [path]: readFileSync(join(cwd, path), 'utf8').replace('https://api.', 'https://edited.') });
    await shows('edited.development.example');
    assert.equal((await fetch(`${url}/src/main.ts`)).status, 200);
    assert.doesNotMatch(await (await fetch(`${url}/${path}`)).text(), /SESSION_SECRET/);
  });
}

async function checkGuard(cwd) {
  await succeed([...VITE, 'build', '--ssr', 'src/server.ts', '--outDir', 'out'], { cwd });
  const env = { APP_ENV: 'staging', SESSION_SECRET: SECRET };
  assert.match(await succeed([process.execPath, 'out/server.js'], { cwd, env }), /staging\.example/);

  const leak = "import { registry } from './environments/registry'; console.log(registry);";
  for (const probe of ["import './leak';", "new Worker(new URL('./leak.ts', import.meta.url), { type: 'module' });"]) {
    writeFiles(cwd, { 'src/probe.ts': probe, 'src/leak.ts': leak });
    const { status, output } = await run([...VITE, 'build'], { cwd });
    assert.notEqual(status, 0);
    assert.match(
      output,
      /src\/leak\.ts is client code, and imports src\/environments\/registry\.ts.*readPublicSettings/,
    );
  }

  const config = recipe(RECIPES.vite)['vite.config.ts'].replace('objenv()', 'objenv({ inBuild: false })');
  writeFiles(cwd, { 'src/probe.ts': '', 'vite.config.ts': config });
  await succeed([...VITE, 'build'], { cwd });
  assert.doesNotMatch(readFileSync(join(cwd, 'dist/index.html'), 'utf8'), /id="objenv"/);
}

async function checkBuildWithoutPage(cwd) {
  const config = recipe(RECIPES.vite)['vite.config.ts'].replace(
    'plugins:',
    "build: { rolldownOptions: { input: 'src/main.ts' } }, plugins:",
  );
  const outputWith = (text) => {
    writeFiles(cwd, { 'vite.config.ts': text });
    return succeed([...VITE, 'build'], { cwd });
  };
  assert.match(await outputWith(config), UNREACHED);
  assert.doesNotMatch(await outputWith(config.replace('objenv()', 'objenv({ inBuild: false })')), UNREACHED);
}

async function checkVite(name) {
  const files = { ...recipe(RECIPES.publicSettings), ...recipe(RECIPES.vite), ...FILES };
  const compilerOptions = { ...BUNDLED, skipLibCheck: true };
  const cwd = await createProject(name, { compilerOptions, files });
  writeFiles(cwd, { 'tsconfig.json': { compilerOptions, include: ['src', 'vite.config.ts'] } });
  await succeed([process.execPath, tool('typescript/bin/tsc')], { cwd });
  await checkOneBuild(cwd);
  await checkDevServer(cwd);
  await checkGuard(cwd);
  await checkBuildWithoutPage(cwd);
}

async function checkOwnServer(name) {
  const files = { ...recipe(RECIPES.publicSettings), ...recipe(RECIPES.ownServer) };
  const cwd = await createProject(name, { compilerOptions: { ...STRICT, rootDir: 'src', outDir: 'out' }, files });
  await succeed([process.execPath, tool('typescript/bin/tsc')], { cwd });
  const page = await succeed([process.execPath, 'out/page.js'], { cwd, env: { SESSION_SECRET: SECRET } });
  assert.match(page, /id="objenv">\{"apiUrl":"https:\/\/api\.development\.example"\}<\/script><\/head>/);
}

export const vite = [
  {
    name: 'vite',
    needs: [CHROMIUM],
    version: async () => `Vite ${versionOf('vite')}, ${await browserName()}`,
    check: checkVite,
  },
  { name: 'own-server', version: () => `publicScript in Node ${process.versions.node}`, check: checkOwnServer },
];
