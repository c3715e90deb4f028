// Edits the service of docs/clients.md under Vite and `next dev`, and counts its connections to a real PostgreSQL.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { tool, toolsFolder, versionOf } from '../lib/install.mjs';
import { POSTGRES } from '../lib/postgres.mjs';
import { eventually, freePort, succeed, withServer } from '../lib/processes.mjs';
import { BUNDLED, createProject, writeFiles } from '../lib/project.mjs';
import { SERVICE, withServers } from '../lib/service.mjs';

const ROOT_CLASS = 'src/environments/AppEnvironment.ts';

/** An idle connection stays open, so a pool that nobody closes is counted. */
const rootClass = (seconds) =>
  SERVICE[ROOT_CLASS].replace("'../mailers.js'", "'../mailers'")
    .replace('new pg.Pool({', 'new pg.Pool({ idleTimeoutMillis: 0,')
    .replace('return 5;', `return ${seconds};`);

const answerFrom = (index) => `import { objenv } from '${index}';
async function answer() {
  await objenv.db().query('select 1');
  return 'timeout ' + objenv.remoteTimeoutSeconds() + ', worker ' + Reflect.get(globalThis, 'worker')?.isRunning();
}`;

function createService(name, dependencies, files) {
  const compilerOptions = { ...BUNDLED, module: 'esnext', declaration: false, skipLibCheck: true, jsx: 'react-jsx' };
  const service = { 'src/mailers.ts': SERVICE['src/mailers.ts'], [ROOT_CLASS]: rootClass(0) };
  return createProject(name, { compilerOptions, dependencies, files: { ...service, ...files } });
}

async function editFiveTimes(cwd, { connections }, urls, worker) {
  let first;
  for (let edit = 0; edit <= 5; edit++) {
    // A watcher drops a change that follows another at once.
    await sleep(300);
    writeFiles(cwd, { [ROOT_CLASS]: rootClass(edit) });
    for (const url of urls) {
      let text;
      const hasEdit = async () => (text = await (await fetch(url)).text()).includes(`timeout ${edit}, `);
      await eventually(hasEdit, () => `edit ${edit} at ${url}: ${text?.slice(0, 2000)}`);
      assert(text.includes(`worker ${worker}`), `The worker has stopped at edit ${edit}.`);
    }
    first ??= await connections();
  }
  assert(first >= 1 && first <= urls.length, `${first} connections at first`);
  await eventually(
    async () => (await connections()) <= first,
    () => 'Connections have piled up.',
  );
}

async function checkVite(name) {
  const cwd = await createService(name, undefined, {
    'src/answer.ts': `${answerFrom('./environments/index')}\nexport { answer };`,
    'dev.js': `import { createServer } from 'node:http';
import * as vite from 'vite';
const { ssrLoadModule } = await vite.createServer({ appType: 'custom', server: { middlewareMode: true, ws: false } });
createServer(async (_, response) => response.end(await (await ssrLoadModule('/src/answer.ts')).answer())).listen(process.argv[2], '127.0.0.1');
process.prependListener('SIGTERM', () => process.exit());`,
  });
  await withServers(cwd, async (servers) => {
    const port = await freePort();
    await withServer([process.execPath, 'dev.js', `${port}`], { cwd }, port, (url) =>
      editFiveTimes(cwd, servers, [url], undefined),
    );
  });
}

async function checkNext(name) {
  const cwd = await createService(
    name,
    { next: versionOf('next') },
    {
      'next.config.mjs': `export default ${JSON.stringify({ turbopack: { root: toolsFolder }, serverExternalPackages: ['bullmq', 'redis'] })};`,
      'src/instrumentation.ts': `export async function register() {
  if (process.env.NEXT_RUNTIME === 'nodejs') Reflect.set(globalThis, 'worker', (await import('./environments/index')).objenv.worker());
}`,
      'src/app/layout.tsx':
        'export default ({ children }: { children: React.ReactNode }) => <html><body>{children}</body></html>;',
      'src/app/page.tsx': `${answerFrom('../environments/index')}
export const dynamic = 'force-dynamic';
export default async () => <p>{await answer()}</p>;`,
      'src/app/api/route.ts': `${answerFrom('../../environments/index')}
export const dynamic = 'force-dynamic';
export const GET = async () => new Response(await answer());`,
      'src/app/close/route.ts': `import { closeResources } from 'objectified-environments';
export const POST = async () => new Response(String(await closeResources()));`,
    },
  );
  const next = [process.execPath, tool('next/dist/bin/next')];
  const env = { NEXT_IGNORE_INCORRECT_LOCKFILE: '1' };
  await withServers(cwd, async (servers) => {
    async function serve(words, variables, use) {
      const port = await freePort();
      const command = [...next, ...words, '--hostname', '127.0.0.1', '--port', `${port}`];
      await withServer(command, { cwd, env: { ...env, ...variables }, seconds: 300 }, port, use);
    }
    for (const bundler of ['--turbopack', '--webpack'])
      await serve(['dev', bundler], {}, (url) => editFiveTimes(cwd, servers, [url, `${url}/api`], true));

    const deployed = { APP_ENV: 'staging', DATABASE_URL: servers.urlOf('shop'), REDIS_URL: servers.redis.url };
    writeFiles(cwd, { '.env': '' });
    await succeed([...next, 'build'], { cwd, env: { ...env, ...deployed }, seconds: 600 });
    await serve(['start'], deployed, async (url) => {
      for (const path of ['/', '/api', '/']) assert.match(await (await fetch(url + path)).text(), /worker true/);
      assert.equal(await servers.connections(), 2);
      await fetch(`${url}/close`, { method: 'POST' });
      await eventually(
        async () => !(await servers.connections()),
        () => 'A bundle was not closed.',
      );
      assert.match(await (await fetch(url)).text(), /worker false/);
    });
  });
}

const needs = [POSTGRES, ['redis-server']];

export const hotReload = [
  { name: 'hot-reload-vite', needs, version: () => `Vite ${versionOf('vite')}`, check: checkVite },
  { name: 'hot-reload-next', needs, isSlow: true, version: () => `Next.js ${versionOf('next')}`, check: checkNext },
];
