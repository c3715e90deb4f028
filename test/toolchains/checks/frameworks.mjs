import assert from 'node:assert/strict';
import { ACID_BURN, BAD_PORT } from '../lib/expectations.mjs';
import { tool, versionOf } from '../lib/install.mjs';
import { recipe, RECIPES } from '../lib/page.mjs';
import { askServer, bodyOf, freePort, run, succeed } from '../lib/processes.mjs';
import { createProject, STRICT } from '../lib/project.mjs';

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

export const frameworks = [{ name: 'nestjs', version: () => `NestJS ${versionOf('@nestjs/core')}`, check: checkNest }];
