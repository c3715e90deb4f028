import assert from 'node:assert/strict';
import { browserName, pageText } from '../lib/browser.mjs';
import { esbuild, webpack } from '../lib/bundle.mjs';
import { ACID_BURN, BAD_PORT, expectCore, reportIn } from '../lib/expectations.mjs';
import { tool } from '../lib/install.mjs';
import { recipe, RECIPES } from '../lib/page.mjs';
import { askServer, freePort, succeed } from '../lib/processes.mjs';
import { BUNDLED, createProject, writeFiles } from '../lib/project.mjs';

const workerd = tool('@cloudflare/workerd-linux-64/bin/workerd');
// The export conditions that Wrangler bundles with.
const WRANGLER = { format: 'esm', conditions: ['workerd', 'worker', 'browser'] };

function withoutNode(code) {
  assert.equal(
    /.{0,40}(?:["']node:|getBuiltinModule|\brequire\().{0,40}/.exec(code)?.[0],
    undefined,
    'The bundle holds the Node build.',
  );
  return code;
}

async function createTypedProject(name, heading) {
  const cwd = await createProject(name, {
    compilerOptions: { ...BUNDLED, types: [] },
    fixtures: ['probes', 'portable'],
    files: recipe(heading),
  });
  // With no Node types, as in any project for the web.
  await succeed([process.execPath, tool('typescript/bin/tsc')], { cwd });
  return cwd;
}

async function askWorker(cwd, script, variables) {
  const port = await freePort();
  const bindings = Object.entries(variables).map(
    ([name, value]) => `(name = "${name}", ${typeof value === 'string' ? 'text' : 'json'} = "${value}")`,
  );
  // The date is before Node's modules became the default, so there is no `process` to lean on.
  const worker = `modules = [(name = "main", esModule = embed "${script}")], compatibilityDate = "2025-01-01", bindings = [${bindings.join(', ')}]`;
  writeFiles(cwd, {
    'config.capnp': `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [(name = "main", worker = (${worker}))],
  sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")],
);`,
  });
  return askServer([workerd, 'serve', '--verbose', 'config.capnp'], { cwd }, port, '/');
}

async function checkWorker(name) {
  const cwd = await createTypedProject(name, RECIPES.worker);
  withoutNode(await esbuild(cwd, 'src/worker.ts', 'worker.js', WRANGLER));
  withoutNode(await esbuild(cwd, 'src/probe-worker.mjs', 'probe.js', WRANGLER));
  const answer = async (script, variables) => {
    const { code, body, output } = await askWorker(cwd, script, variables);
    assert.equal(code, 200, output);
    return body;
  };
  assert.deepEqual(JSON.parse(await answer('worker.js', ACID_BURN)), { bucket: 'uploads-local', timeout: 60 });
  assert.deepEqual(
    JSON.parse(await answer('worker.js', { APP_ENV: 'production', UPLOAD_BUCKET: 'bound', PORT: 8080 })),
    { bucket: 'bound', timeout: 5 },
  );
  const refused = await askWorker(cwd, 'worker.js', { APP_ENV: 'production', PORT: 'eighty' });
  assert.equal(refused.code, 500);
  assert.match(refused.output.replaceAll('\\n', '\n'), BAD_PORT);
  expectCore(reportIn(await answer('probe.js', {})));
}

async function checkBrowser(name) {
  const cwd = await createTypedProject(name, RECIPES.browser);
  const app = withoutNode(await esbuild(cwd, 'src/browser.ts', 'app.js', { format: 'esm' }));
  assert.equal(await pageText(app, ACID_BURN), 'Uploads go to uploads-local, within 60 s.');
  assert.equal(
    await pageText(app, { APP_ENV: 'production', UPLOAD_BUCKET: 'served' }),
    'Uploads go to served, within 5 s.',
  );
  assert.match(await pageText(app, { APP_ENV: 'production', PORT: 'eighty' }), BAD_PORT);
  expectCore(
    reportIn(await pageText(withoutNode(await esbuild(cwd, 'src/probe-page.mjs', 'esbuild.js', { format: 'esm' })))),
  );
  expectCore(
    reportIn(await pageText(withoutNode(await webpack(cwd, 'src/probe-page.mjs', 'webpack.js', { target: 'web' })))),
  );
}

/** A CommonJS project, or TypeScript compiled to one, reaches the package through other export conditions. */
async function checkBrowserRequire(name) {
  const cwd = await createProject(name, { language: 'js', type: 'commonjs', fixtures: ['portable'] });
  for (const bundle of [esbuild, webpack]) {
    const code = await bundle(cwd, 'src/required-page.cjs', `${bundle.name}.js`);
    assert.equal(await pageText(code), 'The timeout is 60 s.');
    withoutNode(code);
  }
  withoutNode(await esbuild(cwd, 'src/required-page.cjs', 'worker.js', WRANGLER));
}

export const portable = [
  {
    name: 'workerd',
    needsLinuxX64: true,
    version: async () => (await succeed([workerd, '--version'])).split('\n')[0],
    check: checkWorker,
  },
  { name: 'browser-import', version: browserName, check: checkBrowser },
  { name: 'browser-require', version: browserName, check: checkBrowserRequire },
];
