import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tool, versionOf } from '../lib/install.mjs';
import { recipe } from '../lib/page.mjs';
import { POSTGRES, postgresName, withCluster } from '../lib/postgres.mjs';
import { eventually, freePort, succeed, withServer } from '../lib/processes.mjs';
import { createProject, STRICT, writeFiles } from '../lib/project.mjs';
import { VAULT, vaultName, withVault } from '../lib/vault.mjs';

const CLASS = `import { v } from 'objectified-environments';
import { renamed, vault } from 'objectified-environments/stores';
import { AppEnvironment } from './AppEnvironment.js';
export abstract class ProductionEnvironment extends AppEnvironment {
  static strict = true;
  static secretStores = () => [renamed(vault({ path: 'rds' }), { DB_USER: 'username', DB_PASSWORD: 'password' })];
}`;
const ROOT = `import { Environment, v } from 'objectified-environments';
export abstract class AppEnvironment extends Environment.withVariables({ DB_USER: v.string(), DB_PASSWORD: v.string().secret() }) {
  remoteTimeoutSeconds() { return 5; }
  uploadBucket() { return 'uploads'; }
}`;
// Each query gets a new connection, and the log is handed the password as a careless app would.
const MAIN = `import { createServer } from 'node:http';
import { connect } from './out/database.js';
import { log } from './out/log.js';
const counts = { passed: 0, failed: 0, pid: process.pid };
createServer((_, response) => response.end(JSON.stringify(counts))).listen(process.env.COUNTS_PORT, '127.0.0.1');
async function keepQuerying() {
  for (;;) {
    try {
      const client = await connect();
      await client.query('select 1').finally(() => client.release(true));
      log.info({ login: \`\${objenv.vars.DB_USER}:\${objenv.vars.DB_PASSWORD}\` }, 'queried');
      counts.passed++;
    } catch (error) {
      log.error(error);
      counts.failed++;
    }
  }
}
await Promise.all([keepQuerying(), keepQuerying(), keepQuerying()]);`;

async function buildApp(name) {
  const files = {
    ...recipe(['secrets', 'Secret stores']),
    ...recipe(['rotation', 'Rotate without a restart']),
    ...recipe(['rotation', 'pino']),
  };
  const cwd = await createProject(name, {
    compilerOptions: { ...STRICT, skipLibCheck: true, rootDir: 'src', outDir: 'out' },
    files: {
      ...files,
      'src/environments/ProductionEnvironment.ts': CLASS,
      'src/environments/AppEnvironment.ts': ROOT,
      'main.js': MAIN,
    },
  });
  await succeed([process.execPath, tool('typescript/bin/tsc')], { cwd });
  // The one change to the recipe, so that its timer fires within the check.
  const compiled = readFileSync(join(cwd, 'out/database.js'), 'utf8');
  assert.match(compiled, /every: '5m'/);
  writeFiles(cwd, { 'out/database.js': compiled.replace("every: '5m'", "every: '1s'") });
  return cwd;
}

async function checkRotation(name) {
  const cwd = await buildApp(name);
  const passwords = Array.from({ length: 4 }, () => `${randomBytes(12).toString('base64')}"\\`);
  const appLog = () => readFileSync(join(cwd, 'log'), 'utf8');
  const outages = () => appLog().match(/^.*it is sealed/gm)?.length ?? 0;

  await withCluster(({ port, sql, log }) =>
    withVault(async (vault) => {
      await sql(`create role shop login password '${passwords[0]}'`);
      await vault.put('secret/rds', { username: 'shop', password: passwords[0] });
      const COUNTS_PORT = await freePort();
      const env = {
        APP_ENV: 'production',
        ...vault.env,
        PGHOST: '127.0.0.1',
        PGPORT: port,
        PGDATABASE: 'postgres',
        COUNTS_PORT,
      };
      await withServer(
        ['sh', '-c', `exec "${process.execPath}" main.js > log`],
        { cwd, env },
        COUNTS_PORT,
        async (url) => {
          const counts = async () => (await fetch(url)).json();
          const first = await counts();
          async function afterMoreQueries() {
            const { passed } = await counts();
            await eventually(async () => (await counts()).passed > passed + 15, appLog);
          }
          for (const [index, password] of passwords.slice(1).entries()) {
            await afterMoreQueries();
            // As RDS does it: the database first, and then the secret.
            await sql(`alter role shop password '${password}'`);
            await eventually(() => log().split('password authentication failed').length > index + 1, log);
            await vault.put('secret/rds', { username: 'shop', password });
            await afterMoreQueries();
            if (index === 2) break;
            await vault.cli('operator', 'seal');
            await eventually(() => outages() > index, appLog);
            await afterMoreQueries();
            await vault.unseal();
          }
          const last = await counts();
          assert.deepEqual([last.failed, last.pid], [0, first.pid], appLog());
        },
      );
    }),
  );

  const lines = appLog()
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  assert.deepEqual([...new Set(lines.flatMap(({ login }) => login ?? []))], ['shop:[secret]']);
  assert.equal(outages(), 2, 'Each outage is reported once.');
  for (const password of passwords) assert(!appLog().includes(password.slice(0, 12)), 'The log holds a password.');
}

export const rotation = [
  {
    name: 'rotation',
    needs: [POSTGRES, VAULT],
    version: async () =>
      `${await vaultName()}, ${await postgresName()}, pg ${versionOf('pg')}, pino ${versionOf('pino')}`,
    check: checkRotation,
  },
];
