// Holds the recipe of docs/migrating.md to the real node-config.
import assert from 'node:assert/strict';
import { tool, versionOf } from '../lib/install.mjs';
import { page, recipe } from '../lib/page.mjs';
import { succeed } from '../lib/processes.mjs';
import { createProject } from '../lib/project.mjs';

async function check(name) {
  const cwd = await createProject(name, {
    files: {
      ...JSON.parse(/### node-config[^]*?```json\n([^]*?)```/.exec(page('migrating'))[1]),
      ...recipe(['migrating', 'node-config']),
      'theirs.js': "import config from 'config'; console.log(JSON.stringify(config.get('db')));",
      'ours.ts': "import { objenv } from './src/environments/index.js'; console.log(JSON.stringify(objenv.db()));",
    },
  });
  const pools = [];
  for (const NODE_ENV of ['development', 'production']) {
    for (const variables of [{}, { DB_POOL: '7', DB_HOST: 'other.internal' }, { DB_POOL: '' }]) {
      const options = { cwd, env: { NODE_ENV, ...variables } };
      const theirs = await succeed([process.execPath, 'theirs.js'], options);
      assert.equal(await succeed([process.execPath, tool('tsx/dist/cli.mjs'), 'ours.ts'], options), theirs);
      pools.push(JSON.parse(theirs).pool);
    }
  }
  assert.deepEqual(pools, [5, 7, 5, 50, 7, 50]);
}

export const nodeConfig = [{ name: 'node-config', version: () => `node-config ${versionOf('config')}`, check }];
