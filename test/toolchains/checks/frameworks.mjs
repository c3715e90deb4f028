import assert from 'node:assert/strict';
import { ACID_BURN, BAD_PORT } from '../lib/expectations.mjs';
import { tool, toolsFolder, versionOf } from '../lib/install.mjs';
import { recipe, RECIPES } from '../lib/page.mjs';
import { askServer, freePort, run, succeed } from '../lib/processes.mjs';
import { BUNDLED, createProject, STRICT, writeFiles } from '../lib/project.mjs';

function bodyOf({ code, body, output }) {
  assert.equal(code, 200, output);
  return body;
}

async function checkNest(name) {
  const compilerOptions = {
    ...STRICT,
    skipLibCheck: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    rootDir: 'src',
    outDir: 'out',
  };
  const cwd = await createProject(name, { compilerOptions, fixtures: ['nestjs'], files: recipe(RECIPES.nestjs) });
  await succeed([process.execPath, tool('typescript/bin/tsc')], { cwd });
  const command = [process.execPath, 'out/main.js'];
  const uploads = async (env) => {
    const port = await freePort();
    return JSON.parse(bodyOf(await askServer(command, { cwd, env: { ...env, PORT: `${port}` } }, port, '/uploads')));
  };
  assert.deepEqual(await uploads(ACID_BURN), { bucket: 'uploads-local', timeout: 60 });
  assert.deepEqual(await uploads({ APP_ENV: 'staging' }), { bucket: 'uploads-staging', timeout: 5 });
  const refused = await run(command, { cwd, env: { APP_ENV: 'production', PORT: 'eighty' } });
  assert.equal(refused.status, 1);
  assert.match(refused.output, BAD_PORT);
}

const MISSING_TOKEN = /Production has 1 variable to fix\.\s+Missing\s+UPLOAD_TOKEN/;

async function checkNext(name) {
  const compilerOptions = { ...BUNDLED, module: 'esnext', declaration: false, skipLibCheck: true, jsx: 'react-jsx' };
  const config = `export default ${JSON.stringify({ turbopack: { root: toolsFolder } })};`;
  const cwd = await createProject(name, {
    compilerOptions,
    fixtures: ['nextjs'],
    files: { ...recipe(RECIPES.nextjs), 'next.config.mjs': config },
  });
  const next = [process.execPath, tool('next/dist/bin/next')];
  // Otherwise Next.js may go to the registry to repair a lock file that is not the project's.
  const build = (env) =>
    run([...next, 'build'], { cwd, env: { ...env, NEXT_IGNORE_INCORRECT_LOCKFILE: '1' }, seconds: 600 });
  const home = async (env) => {
    const port = await freePort();
    return askServer([...next, 'start', '--hostname', '127.0.0.1', '--port', `${port}`], { cwd, env }, port, '/');
  };

  const eager = await build({});
  assert.notEqual(eager.status, 0, 'The build needed no secret, so the lazy one would prove nothing.');
  assert.match(eager.output, MISSING_TOKEN);
  const lazy = await build({ OBJENV_VALIDATE: 'lazy' });
  assert.equal(lazy.status, 0, lazy.output);
  assert.doesNotMatch(lazy.output, /objectified-environments|warning/i);

  const secret = { UPLOAD_TOKEN: 'hunter2-hunter2' };
  assert.match(bodyOf(await home(secret)), /Uploads go to uploads-production\./);
  assert.match(bodyOf(await home({ ...secret, APP_ENV: 'staging' })), /Uploads go to uploads-staging\./);
  const refused = await home({});
  assert.match(refused.output, MISSING_TOKEN);
  assert.equal(refused.status, 1, refused.output);

  // Next.js copies its own choice of files into the process, as the docs warn.
  writeFiles(cwd, { '.env.staging': 'UPLOAD_BUCKET=from-staging\n' });
  assert.match(bodyOf(await home({ ...secret, APP_ENV: 'staging' })), /Uploads go to from-staging\./);
  writeFiles(cwd, { '.env.production': 'UPLOAD_BUCKET=from-production\n' });
  assert.match(bodyOf(await home({ ...secret, APP_ENV: 'staging' })), /Uploads go to from-production\./);
}

export const frameworks = [
  { name: 'nestjs', version: () => `NestJS ${versionOf('@nestjs/core')}`, check: checkNest },
  { name: 'nextjs', isSlow: true, version: () => `Next.js ${versionOf('next')}`, check: checkNext },
];
