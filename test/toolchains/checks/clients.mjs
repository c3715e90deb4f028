// Runs the recipes of docs/clients.md against a real PostgreSQL and a real Redis.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { tool, versionOf } from '../lib/install.mjs';
import { codeBlocks, page } from '../lib/page.mjs';
import { POSTGRES, postgresName, withCluster } from '../lib/postgres.mjs';
import { eventually, freePort, launch, succeed } from '../lib/processes.mjs';
import { createProject, STRICT, writeFiles } from '../lib/project.mjs';

const SHOWN = Object.fromEntries(codeBlocks('clients').map(({ path, code }) => [path, code]));
const inText = (start) => new RegExp(`\`(${start}[^\`]*)\``).exec(page('clients'))[1];
const testWith = (runner) => SHOWN['src/clients.test.ts'].replace('node:test', runner);

const PRELUDE = `import { closeResources } from 'objectified-environments';
import { objenv } from './environments/index.js';
const answer = async () => ({ ...(await objenv.db().query('select current_user')).rows[0], visits: await (await objenv.cache()).incr('visits') });`;

const FILES = {
  ...SHOWN,
  'src/mailers.ts': codeBlocks('getting-started').find(({ path }) => path === 'src/mailers.ts').code,
  'src/rotate.ts': SHOWN['src/rotate.ts'].replace("'1m'", "'20ms'"),
  'src/fastify.ts': `import fastify from 'fastify';
${PRELUDE}
const app = fastify().get('/', answer);
${inText('app.addHook')};
await app.listen({ port: objenv.vars.PORT, host: '127.0.0.1' });
process.once('SIGTERM', () => app.close());`,
  'src/nest.ts': `import { Controller, Get, Injectable, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
${PRELUDE}
@Injectable() class Closer { ${inText('onApplicationShutdown')} }
@Controller() class Home { @Get() home() { return answer(); } }
@Module({ controllers: [Home], providers: [Closer] }) class Root {}
const app = await NestFactory.create(Root, { logger: false });
await app.listen(objenv.vars.PORT, '127.0.0.1');
process.once('SIGTERM', () => app.close());`,
  'load.js': `import { writeFileSync } from 'node:fs';
import { closeResources } from 'objectified-environments';
import './out/rotate.js';
const seen = {};
const { objenv } = globalThis;
async function work(_, worker) {
  for (let count = 0; count < 60; count++) {
    if (worker === 0 && count % 15 === 10) writeFileSync('.env.local', 'DATABASE_URL=' + process.argv[2 + (count % 2)]);
    const { rows } = await objenv.db().query('select current_user, pg_sleep(0.005)');
    await (await objenv.cache()).incr('load');
    seen[rows[0].current_user] = (seen[rows[0].current_user] ?? 0) + 1;
  }
}
// Three times as many workers as the pool has connections.
await Promise.all(Array.from({ length: 30 }, work));
await closeResources();
console.log(JSON.stringify(seen));`,
  'reloading.js': `import { createServer } from 'vite';
const vite = await createServer({ appType: 'custom', logLevel: 'silent', server: { middlewareMode: true, ws: false, watch: null } });
const instances = new Set();
let rows;
for (let edits = 0; edits < 10; edits++) {
  vite.moduleGraph.invalidateAll();
  const { objenv } = await vite.ssrLoadModule('/src/environments/index.ts');
  instances.add(objenv);
  await objenv.db().query('select pg_sleep(0.1)');
  ({ rows } = await objenv.db().query("select count(*) from pg_stat_activity where usename = 'shop'"));
}
console.log(instances.size, rows[0].count);
process.exit();`,
};

async function withRedis(cwd, use) {
  const port = await freePort();
  const server = launch(['redis-server', '--bind', '127.0.0.1', '--port', `${port}`, '--save', ''], { cwd });
  try {
    await eventually(() => server.output().includes('Ready to accept'), server.output);
    const ask = (...words) => succeed(['redis-cli', '-h', '127.0.0.1', '-p', `${port}`, ...words]);
    await use({ url: `redis://127.0.0.1:${port}`, ask });
  } finally {
    await server.stop();
  }
}

/** Redis holds the second request's write back, so that request is under way when the signal comes. */
async function checkShutdown(cwd, file, redis) {
  const port = await freePort();
  const server = launch([process.execPath, file], { cwd, env: { PORT: `${port}` }, seconds: 30 });
  const visit = () =>
    fetch(`http://127.0.0.1:${port}`, { headers: { connection: 'close' } }).then((reply) => reply.json());
  await eventually(visit, server.output);
  await redis.ask('client', 'pause', '20000', 'write');
  const underWay = visit();
  await eventually(async () => /blocked_clients:1/.test(await redis.ask('info', 'clients')), server.output);
  const ended = server.stop('SIGTERM');
  await sleep(200);
  await redis.ask('client', 'unpause');
  assert.equal((await underWay).current_user, 'shop');
  assert.deepEqual({ file, ...(await ended) }, { file, status: 0, output: '' });
}

async function checkRunners(cwd) {
  const compiled = await succeed([process.execPath, '-p', "fs.readFileSync('out/clients.test.js', 'utf8')"], { cwd });
  writeFiles(cwd, {
    'out/jest.spec.js': compiled.replace('node:test', '@jest/globals'),
    'src/vitest.spec.ts': testWith('vitest'),
  });
  const runs = [
    [['--test', 'out/clients.test.js'], /pass 2/],
    [
      [
        '--experimental-vm-modules',
        tool('jest/bin/jest.js'),
        '--no-watchman',
        '--detectOpenHandles',
        '--transform={}',
        'jest.spec',
      ],
      /2 passed/,
    ],
    [[tool('vitest/vitest.mjs'), 'run', 'vitest.spec', '--reporter=default', '--reporter=hanging-process'], /2 passed/],
  ];
  for (const [parameters, passed] of runs) {
    const output = await succeed([process.execPath, ...parameters], { cwd });
    assert.match(output, passed);
    // Importing the redis package makes one AsyncResource, which Jest lists though it holds nothing open.
    assert.doesNotMatch(output, /● +(?! |bound-anonymous-fn)|keeping the process|did not exit/i);
  }
}

async function checkRecipes(cwd, { port, sql }, redis) {
  const urlOf = (user) => `postgres://${user}:Zr8vK2mQx7Lp4TnW@127.0.0.1:${port}/postgres`;
  for (const user of ['shop', 'rotated']) await sql(`create role ${user} login password 'Zr8vK2mQx7Lp4TnW'`);
  const values = `DATABASE_URL=${urlOf('shop')}\nREDIS_URL=${redis.url}\n`;
  writeFiles(cwd, { '.env': values, '.env.test': values });

  for (const file of ['server', 'fastify', 'nest']) await checkShutdown(cwd, `out/${file}.js`, redis);
  await checkRunners(cwd);
  assert.equal(await succeed([process.execPath, 'reloading.js'], { cwd }), '10 1\n');
  const { shop, rotated } = JSON.parse(
    await succeed([process.execPath, 'load.js', urlOf('rotated'), urlOf('shop')], { cwd }),
  );
  assert(shop && rotated);
  assert.equal(shop + rotated, 1800);
}

async function check(name) {
  const compilerOptions = {
    ...STRICT,
    skipLibCheck: true,
    declaration: false,
    experimentalDecorators: true,
    rootDir: 'src',
    outDir: 'out',
  };
  const cwd = await createProject(name, { compilerOptions, files: FILES });
  await succeed([process.execPath, tool('typescript/bin/tsc')], { cwd });
  await withCluster((cluster) => withRedis(cwd, (redis) => checkRecipes(cwd, cluster, redis)));
}

export const clients = [
  {
    name: 'clients',
    needs: [POSTGRES, ['redis-server']],
    version: async () =>
      `pg ${versionOf('pg')}, redis ${versionOf('redis')}, Fastify ${versionOf('fastify')}, ${await postgresName()}, ${/v=\S+/.exec(await succeed(['redis-server', '--version']))[0].replace('v=', 'Redis ')}`,
    check,
  },
];
