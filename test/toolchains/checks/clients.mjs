// Runs the recipes of docs/clients.md against a real PostgreSQL and a real Redis.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Agent, get } from 'node:http';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { tool, versionOf } from '../lib/install.mjs';
import { page } from '../lib/page.mjs';
import { POSTGRES, postgresName } from '../lib/postgres.mjs';
import { eventually, freePort, launch, run, succeed } from '../lib/processes.mjs';
import { createProject, OBJENV, STRICT, writeFiles } from '../lib/project.mjs';
import { redisName } from '../lib/redis.mjs';
import { PASSWORD, SERVICE, withServers } from '../lib/service.mjs';

const inText = (start) => new RegExp(`\`(${start}[^\`]*)\``).exec(page('clients'))[1];
const testWith = (runner) => SERVICE['src/clients.test.ts'].replace('node:test', runner);

const PRELUDE = `import { objenv } from './environments/index.js';
import { stopOnSignal } from './shutdown.js';
const answer = async () => ({ ...(await objenv.db().query('select current_user')).rows[0], visits: await objenv.cache().incr('visits') });
objenv.worker();`;

const FILES = {
  ...SERVICE,
  'src/rotate.ts': SERVICE['src/rotate.ts'].replace("'1m'", "'20ms'"),
  // With its first check, the server would not start while Redis is down.
  'src/http.ts': SERVICE['src/server.ts'].replace(/^console.log[^]*await checkResources\(\);/m, ''),
  'src/fastify.ts': `import fastify from 'fastify';
${PRELUDE}
const app = fastify().get('/', answer);
await app.listen({ port: objenv.vars.PORT, host: '127.0.0.1' });
${inText('stopOnSignal')};`,
  'src/nest.ts': `import { Controller, Get, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
${PRELUDE}
@Controller() class Home { @Get() home() { return answer(); } }
@Module({ controllers: [Home] }) class Root {}
const app = await NestFactory.create(Root, { logger: false, ...${inText('{ return503')} });
await app.listen(objenv.vars.PORT, '127.0.0.1');
${inText('stopOnSignal')};`,
  'job.js': `import { Queue } from 'bullmq';
import { objenv } from './out/environments/index.js';
import { stopOnSignal } from './out/shutdown.js';
stopOnSignal(async () => {});
objenv.worker();
// The pool is used after the worker, and the job reaches it only once the signal has come.
const pool = objenv.db();
objenv.mailer().send = async () => {
  process.kill(process.pid, 'SIGTERM');
  await new Promise((resolve) => setTimeout(resolve, 300));
  console.log('same pool:', objenv.db() === pool);
};
await new Queue('users-development', { connection: { url: objenv.vars.REDIS_URL } }).add('welcome', { email: 'draining' });`,
  'load.js': `import { writeFileSync } from 'node:fs';
import { Queue } from 'bullmq';
import { closeResources } from 'objectified-environments';
import './out/rotate.js';
const seen = {};
const { objenv } = globalThis;
const [worker, cache] = [objenv.worker(), objenv.cache()];
async function work(_, caller) {
  for (let count = 0; count < 60; count++) {
    if (caller === 0 && count % 15 === 10) writeFileSync('.env.local', 'DATABASE_URL=' + process.argv[2 + (count % 2)]);
    const { rows } = await objenv.db().query('select current_user, pg_sleep(0.005)');
    await objenv.cache().incr('load');
    seen[rows[0].current_user] = (seen[rows[0].current_user] ?? 0) + 1;
  }
}
// Three times as many callers as the pool has connections.
await Promise.all(Array.from({ length: 30 }, work));
const queue = new Queue('users-development', { connection: { url: objenv.vars.REDIS_URL } });
await Promise.all([new Promise((resolve) => worker.once('completed', resolve)), queue.add('welcome', { email: 'later' })]);
const isKept = worker === objenv.worker() && cache === objenv.cache();
await queue.close();
await closeResources();
console.log(JSON.stringify({ ...seen, isKept }));`,
};

async function timed(promise) {
  const started = performance.now();
  return { ...(await promise), seconds: (performance.now() - started) / 1000 };
}

async function checkStart(cwd, { urlOf, redis }) {
  const env = {
    DATABASE_URL: urlOf('shop', 'Wr0ngQx7Lp4TnWk2'),
    REDIS_URL: `redis://:${PASSWORD}@127.0.0.1:${await freePort()}`,
  };
  for (const command of [
    [process.execPath, 'out/server.js'],
    [...OBJENV, 'check', '--connect'],
  ]) {
    const { status, output, seconds } = await timed(run(command, { cwd, env }));
    assert.match(output, /failed their checks:\n +db\(\): password authentication failed.*\n +cache\(\): .*5000 ms/);
    assert.doesNotMatch(output, new RegExp(`Wr0ngQ|${PASSWORD}|checks:\n[^]*checks:\n`));
    assert(status === 1 && seconds < 9, `${status} after ${seconds} s`);
  }
  assert.match(await succeed([...OBJENV, 'check', '--connect'], { cwd }), /db\(\), cache\(\) answered/);
  await eventually(
    async () => /connected_clients:1\b/.test(await redis.ask('info', 'clients')),
    () => 'a client is left',
  );
}

async function startServer(cwd, file) {
  const port = await freePort();
  const server = launch([process.execPath, `out/${file}.js`], { cwd, env: { PORT: `${port}` }, seconds: 60 });
  const url = `http://127.0.0.1:${port}`;
  await eventually(
    () =>
      once(
        connect(port, '127.0.0.1').on('connect', function () {
          this.end();
        }),
        'connect',
      ),
    server.output,
  );
  return { ...server, url };
}

async function checkReadiness(cwd, { redis }) {
  const server = await startServer(cwd, 'server');
  const probe = () => timed(fetch(`${server.url}/ready`).then(({ status }) => ({ status })));
  assert.equal((await probe()).status, 200);
  await redis.stop();
  const { status, seconds } = await probe();
  assert(status === 503 && seconds < 2, `${status} after ${seconds} s`);
  await redis.start();
  await eventually(async () => (await probe()).status === 200, server.output);
  // BullMQ's worker may still be waiting to reconnect, and its closer then misses the deadline.
  assert([0, 1].includes((await server.stop('SIGINT')).status));
}

/** Redis holds writes back, so the request is under way until it is told to go on. */
async function heldRequest({ url, output }, redis, signal) {
  await (await fetch(url)).text();
  await redis.ask('client', 'pause', '20000', 'write');
  const reply = fetch(url, { signal }).then(
    (response) => response.json(),
    () => undefined,
  );
  await eventually(async () => /flags=b .*cmd=incr/.test(await redis.ask('client', 'list')), output);
  return { reply };
}

/** Each brings a server into one state, calls `stop`, and gives its result. */
const SHUTDOWNS = {
  async 'a request is under way'(start, redis, stop) {
    const server = await start();
    const { reply } = await heldRequest(server, redis);
    const ended = stop(server);
    await sleep(200);
    await redis.ask('client', 'unpause');
    assert.equal((await reply).current_user, 'shop');
    assert.deepEqual([(await ended).status, (await ended).output], [0, '']);
  },
  async 'Redis was never up'(start, redis, stop) {
    await redis.stop();
    const server = await start();
    fetch(server.url).catch(() => undefined);
    await sleep(300);
    await stop(server).finally(redis.start);
  },
  async 'Redis was lost with a command queued'(start, redis, stop) {
    const server = await start();
    await (await fetch(server.url)).text();
    await redis.stop();
    await sleep(100);
    fetch(server.url).catch(() => undefined);
    await sleep(300);
    await stop(server).finally(redis.start);
  },
  async 'a client holds a keep-alive connection'(start, _, stop) {
    const server = await start();
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    const ask = () => once(get(server.url, { agent }), 'response').then(([response]) => once(response.resume(), 'end'));
    await ask();
    const asking = (async () => {
      while (await ask().catch(() => false));
    })();
    assert.equal((await stop(server)).status, 0);
    await asking;
  },
  async 'the caller hung up during a request'(start, redis, stop) {
    const [server, caller] = [await start(), new AbortController()];
    await heldRequest(server, redis, caller.signal);
    caller.abort();
    const ended = stop(server);
    await sleep(200);
    await redis.ask('client', 'unpause');
    assert.equal((await ended).status, 0);
  },
};

async function checkShutdowns(cwd, { redis }) {
  for (const file of ['http', 'fastify', 'nest']) {
    for (const [name, bringAbout] of Object.entries(SHUTDOWNS)) {
      await bringAbout(
        () => startServer(cwd, file),
        redis,
        async (server) => {
          const ended = await timed(server.stop('SIGTERM'));
          assert(ended.seconds < 10 && [0, 1].includes(ended.status), `${file}, ${name}: ${JSON.stringify(ended)}`);
          return ended;
        },
      );
    }
  }
}

async function checkWorker(cwd, { sql, number }) {
  await sql("insert into users values ('draining', false)");
  assert.equal(await succeed([process.execPath, 'job.js'], { cwd }), 'same pool: true\n');
  assert.equal(await number('select count(*) from users where welcomed'), 1);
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

async function checkRotation(cwd, { urlOf }) {
  const output = await succeed([process.execPath, 'load.js', urlOf('rotated'), urlOf('shop')], { cwd });
  const { shop, rotated, isKept } = JSON.parse(output);
  assert(shop && rotated && isKept, output);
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
  await withServers(cwd, async (servers) => {
    for (const step of [checkStart, checkReadiness, checkShutdowns, checkWorker, checkRunners, checkRotation])
      await step(cwd, servers);
  });
}

export const clients = [
  {
    name: 'clients',
    needs: [POSTGRES, ['redis-server']],
    version: async () =>
      `pg ${versionOf('pg')}, redis ${versionOf('redis')}, BullMQ ${versionOf('bullmq')}, Fastify ${versionOf('fastify')}, ${await postgresName()}, ${await redisName()}`,
    check,
  },
];
