import assert from 'node:assert/strict';
import { join } from 'node:path';
import { browserName, CHROMIUM, renderedPage } from '../lib/browser.mjs';
import { tool, toolsFolder, versionOf } from '../lib/install.mjs';
import { recipe, RECIPES } from '../lib/page.mjs';
import { askServer, bodyOf, freePort, run, withServer } from '../lib/processes.mjs';
import { BUNDLED, createProject, writeFiles } from '../lib/project.mjs';
import { assertNothingPrivate, assertShown, AWKWARD, filesUnder, SECRET } from '../lib/served.mjs';

const NEXT = [process.execPath, tool('next/dist/bin/next')];
const LAZY = { OBJENV_VALIDATE: 'lazy' };
const MISSING_TOKEN = /Production has 1 variable to fix\.\s+Missing\s+UPLOAD_TOKEN/;

function createNextProject(name, fixture, files) {
  const compilerOptions = { ...BUNDLED, module: 'esnext', declaration: false, skipLibCheck: true, jsx: 'react-jsx' };
  const config = `export default ${JSON.stringify({ turbopack: { root: toolsFolder } })};`;
  const dependencies = { next: versionOf('next') };
  return createProject(name, {
    compilerOptions,
    dependencies,
    fixtures: [fixture],
    files: { ...files, 'next.config.mjs': config },
  });
}

// Otherwise Next.js may go to the registry to repair a lock file that is not the project's.
const build = (cwd, env, ...flags) =>
  run([...NEXT, 'build', ...flags], { cwd, env: { ...env, NEXT_IGNORE_INCORRECT_LOCKFILE: '1' }, seconds: 600 });
const startOn = (port) => [...NEXT, 'start', '--hostname', '127.0.0.1', '--port', `${port}`];

async function checkServer(name) {
  const { 'src/instrumentation.ts': instrumentation } = recipe(RECIPES.nextjs);
  const cwd = await createNextProject(name, 'nextjs', { 'src/instrumentation.ts': instrumentation });
  const home = async (env) => {
    const port = await freePort();
    return askServer(startOn(port), { cwd, env }, port, '/');
  };

  const eager = await build(cwd, {});
  assert.notEqual(eager.status, 0, 'The build needed no secret, so the lazy one would prove nothing.');
  assert.match(eager.output, MISSING_TOKEN);
  const lazy = await build(cwd, LAZY);
  assert.equal(lazy.status, 0, lazy.output);
  assert.doesNotMatch(lazy.output, /objectified-environments|warning/i);

  const secret = { UPLOAD_TOKEN: SECRET };
  assert.match(bodyOf(await home(secret)), /Uploads go to uploads-production\./);
  assert.match(bodyOf(await home({ ...secret, APP_ENV: 'staging' })), /Uploads go to uploads-staging\./);
  const refused = await home({});
  assert.match(refused.output, MISSING_TOKEN);
  assert.equal(refused.status, 1, refused.output);

  // Next.js copies its own choice of files into the process, which a strict class refuses.
  writeFiles(cwd, { '.env.staging': 'UPLOAD_BUCKET=from-staging\n' });
  assert.match(bodyOf(await home({ ...secret, APP_ENV: 'staging' })), /Uploads go to from-staging\./);
  writeFiles(cwd, { '.env.production': 'UPLOAD_BUCKET=from-production\n' });
  const hidden = await home({ ...secret, APP_ENV: 'staging' });
  assert.equal(hidden.status, 1, hidden.output);
  assert.match(
    hidden.output,
    /UPLOAD_BUCKET has the value of \.env\.production in the process, which hides \.env\.staging:1/,
  );

  // The guard here is the one that init wrote.
  const leak =
    "'use client';\nimport { objenv } from '../../environments';\nexport default () => <p>{objenv.uploadBucket()}</p>;";
  writeFiles(cwd, { 'src/app/leak/page.tsx': leak });
  for (const bundler of ['--turbopack', '--webpack']) {
    const { status, output } = await build(cwd, LAZY, bundler);
    assert.notEqual(status, 0);
    assert.match(output, /CLIENT CODE IMPORTS THE ENVIRONMENT CLASSES[^]*leak\/page\.tsx/);
  }
}

async function checkClient(name) {
  const files = { ...recipe(RECIPES.publicSettings), ...recipe(RECIPES.nextjs) };
  const cwd = await createNextProject(name, 'nextjs-client', files);
  const built = await build(cwd, { ...LAZY, SESSION_SECRET: SECRET });
  assert.equal(built.status, 0, built.output);

  for (const environment of ['staging', 'production']) {
    const port = await freePort();
    const env = { APP_ENV: environment, SESSION_SECRET: SECRET, MAPS_KEY: AWKWARD };
    await withServer(startOn(port), { cwd, env }, port, async (url) => {
      assertShown(await renderedPage(url), environment);
      const requests = [fetch(url), fetch(url, { headers: { rsc: '1' } }), fetch(`${url}/bucket`)];
      const replies = await Promise.all(requests.map(async (request) => (await request).text()));
      assert.match(
        replies[0],
        new RegExp(`The API is at https://api\\.${environment}`),
        'The server did not render it.',
      );
      assert.match(replies[2], new RegExp(environment));
      assertNothingPrivate([...replies, ...Object.values(filesUnder(join(cwd, '.next/static')))]);
    });
  }
}

const version = () => `Next.js ${versionOf('next')}`;

export const nextjs = [
  { name: 'nextjs-server', isSlow: true, version, check: checkServer },
  {
    name: 'nextjs-client',
    needs: [CHROMIUM],
    version: async () => `${version()}, ${await browserName()}`,
    check: checkClient,
  },
];
