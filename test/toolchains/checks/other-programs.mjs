// Types the commands of docs/other-programs.md, with its files, against a real database.
import assert from 'node:assert/strict';
import { tool, versionOf } from '../lib/install.mjs';
import { codeBlocks, page } from '../lib/page.mjs';
import { POSTGRES, postgresName, withCluster } from '../lib/postgres.mjs';
import { run, succeed } from '../lib/processes.mjs';
import { createProject, OBJENV, STRICT, writeFiles } from '../lib/project.mjs';
import { SECRET } from '../lib/served.mjs';
import { VAULT, withVault } from '../lib/vault.mjs';

const PROGRAMS = {
  objenv: OBJENV,
  'drizzle-kit': [process.execPath, tool('drizzle-kit/bin.cjs')],
  knex: [process.execPath, tool('knex/bin/cli.js')],
};
const commandOf = (line) => line.split(' ').flatMap((word) => (word === 'npx' ? [] : (PROGRAMS[word] ?? word)));

const FILES = {
  'src/environments/Production.ts': `import { vault } from 'objectified-environments/stores';
import { ProductionEnvironment } from './ProductionEnvironment.js';
export class Production extends ProductionEnvironment {
  static secretStores = () => [vault({ path: 'shop' })];
}`,
  'src/schema.ts': `import { integer, pgTable } from 'drizzle-orm/pg-core';
export const orders = pgTable('by_drizzle', { id: integer() });`,
  'migrations/1_orders.js': `export const up = (knex) => knex.schema.createTable('by_knex', (table) => table.integer('id'));
export const down = (knex) => knex.schema.dropTable('by_knex');`,
  'seed.js': `import { readVariables, v } from 'objectified-environments';
import pg from 'pg';
const { DATABASE_URL } = readVariables({ DATABASE_URL: v.url().secret() }, { envFiles: false });
const pool = new pg.Pool({ connectionString: DATABASE_URL });
await pool.query('create table by_seed (id integer)');
await pool.end();
console.log('SESSION_SECRET is', process.env.SESSION_SECRET);`,
};

async function checkPrograms(cwd, { port, sql }, vault) {
  const urlOf = (database) => `postgres://shop:Zr8vK2mQx7Lp4TnW@127.0.0.1:${port}/${database}`;
  const tablesIn = async (database) => (await sql('\\dt', database)).match(/by_\w+/g) ?? [];
  await sql("create role shop login password 'Zr8vK2mQx7Lp4TnW'");
  for (const database of ['laptop', 'test', 'production']) await sql(`create database ${database} owner shop`);
  writeFiles(cwd, { '.env': `DATABASE_URL=${urlOf('laptop')}\n`, '.env.test': `DATABASE_URL=${urlOf('test')}\n` });
  const stored = { DATABASE_URL: urlOf('production') };
  await vault.put('secret/shop', stored);
  const options = { cwd, env: vault.env };

  const shown = [...page('other-programs').matchAll(/^(npx objenv run -e (\w+) .*) -- (.*)/gm)];
  assert.equal(shown.length, 2);
  await succeed(commandOf('drizzle-kit generate'), options);
  const server = await run([process.execPath, 'out/environments/index.js'], {
    cwd,
    env: { ...options.env, APP_ENV: 'production' },
  });
  assert.match(server.output, /Production has 1 variable to fix\.\s+Missing\s+SESSION_SECRET/);

  for (const [, start, environment] of shown) {
    for (const [, , , program] of shown) await succeed(commandOf(`${start} -- ${program}`), options);
    await vault.put('secret/shop', { ...stored, SESSION_SECRET: SECRET });
    const seeded = await succeed([...commandOf(start), '--', process.execPath, 'seed.js'], options);
    await vault.put('secret/shop', stored);
    assert.equal(seeded, 'SESSION_SECRET is undefined\n');
    assert.deepEqual(await tablesIn(environment), ['by_drizzle', 'by_knex', 'by_seed']);
  }
  assert.deepEqual(await tablesIn('laptop'), []);

  assert.match((await run(commandOf('knex migrate:latest'), options)).output, /Missing\s+DATABASE_URL/);
  await succeed(commandOf('drizzle-kit migrate'), options);
  assert.deepEqual(await tablesIn('laptop'), ['by_drizzle']);
}

async function check(name) {
  const shown = Object.fromEntries(codeBlocks('other-programs').map(({ path, code }) => [path, code]));
  const compilerOptions = { ...STRICT, skipLibCheck: true, declaration: false, rootDir: 'src', outDir: 'out' };
  const cwd = await createProject(name, { compilerOptions, files: { ...FILES, ...shown } });
  await succeed([process.execPath, tool('typescript/bin/tsc')], { cwd });
  await withCluster((cluster) => withVault((vault) => checkPrograms(cwd, cluster, vault)));
}

export const otherPrograms = [
  {
    name: 'other-programs',
    needs: [POSTGRES, VAULT],
    version: async () => `drizzle-kit ${versionOf('drizzle-kit')}, Knex ${versionOf('knex')}, ${await postgresName()}`,
    check,
  },
];
