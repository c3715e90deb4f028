import assert from 'node:assert/strict';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { networkSettings, tarball, tool } from '../lib/install.mjs';
import { page, recipe } from '../lib/page.mjs';
import { run, succeed } from '../lib/processes.mjs';
import { createProject } from '../lib/project.mjs';
import { VAULT, withVault } from '../lib/vault.mjs';

const SAMPLE =
  'JWT_SECRET=change-me-in-production-to-a-long-random-secret\nDATABASE_URL=postgres://app:[YOUR-PASSWORD]@db/shop\n';
const GOOD = { JWT_SECRET: 'Zq8vN2mR7tLp4WxKb3Yc9Hd6Fg1Js5Tn', DATABASE_URL: 'postgres://app:7Hq2mZp9Lr@db/shop' };
const MAIN =
  "import { objenv } from './environments/index.js';\nconsole.log(`Started with ${objenv.uploadBucket()}.`);";

async function checkImage(name) {
  const files = {
    ...recipe(['production', 'Declare what production needs']),
    ...recipe(['secrets', 'Vault and OpenBao']),
    'src/environments/Production.ts': `import { secretStores } from '../stores/vault.js';
import { ProductionEnvironment } from './ProductionEnvironment.js';
export class Production extends ProductionEnvironment { static secretStores = secretStores; }`,
  };
  const built = await createProject(name, {
    compilerOptions: JSON.parse(/^\/\/ tsconfig.json\n([^`]*)/m.exec(page('production'))[1]).compilerOptions,
    dependencies: { 'objectified-environments': `file:${tarball()}` },
    files: { ...files, 'src/server.ts': MAIN, '.env.example': SAMPLE },
  });
  await succeed([process.execPath, tool('typescript/bin/tsc')], { cwd: built });

  // Outside the workspace, so that nothing but the production dependencies can be found.
  const cwd = mkdtempSync(join(tmpdir(), 'objenv-image-'));
  try {
    for (const path of ['dist', 'package.json']) cpSync(join(built, path), join(cwd, path), { recursive: true });
    await succeed(['npm', 'install', '--omit=dev', '--prefer-offline', '--no-package-lock'], {
      cwd,
      env: await networkSettings(),
    });
    assert.deepEqual(readdirSync(cwd).sort(), ['dist', 'node_modules', 'package.json']);

    const direct = JSON.parse(/^CMD (.*)/m.exec(page('production'))[1]);
    const baked = parseEnv(/^ENV (.*)/m.exec(page('production'))[1].replaceAll(' ', '\n'));
    const lost = await run(direct, { cwd, env: { ...baked, ...GOOD, UPLOAD_BUCKET: 'a', OBJENV_STORES: 'off' } });
    assert.equal(lost.status, 1);
    assert.match(lost.output, /APP_ENV is blank/);
    const env = { ...baked, APP_ENV: 'production', UPLOAD_BUCKET: 'uploads-production' };
    const started = await run(direct, { cwd, env: { ...env, ...GOOD, OBJENV_STORES: 'off' } });
    assert.deepEqual(started, { status: 0, output: 'Started with uploads-production.\n' });

    const command = /`(\S+objenv run -- [^`]+)`/.exec(page('secrets'))[1].split(' ');
    await withVault(async (vault) => {
      const start = () =>
        run(command, {
          cwd,
          env: { ...env, ...vault.env },
        });
      await vault.put('secret/shop', GOOD);
      assert.deepEqual(await start(), { status: 0, output: 'Started with uploads-production.\n' });
      await vault.put('secret/shop', parseEnv(readFileSync(join(built, '.env.example'), 'utf8')));
      const { status, output } = await start();
      assert.equal(status, 1);
      assert.match(
        output,
        /^Production has 2 variables to fix\.[^]*JWT_SECRET is a placeholder[^]*DATABASE_URL has a placeholder/,
      );
      assert.doesNotMatch(output, /Started|change-me/);
    });
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

export const image = [
  { name: 'image', needs: [VAULT], version: () => `dist/ alone, in Node ${process.versions.node}`, check: checkImage },
];
