// Runs docs/one-server.md with the real pm2, git, PostgreSQL and Redis. A container has no systemd, so the unit is verified,
// and its command is run by hand.
import assert from 'node:assert/strict';
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { newFolder, tool, versionOf } from '../lib/install.mjs';
import { codeBlocks, page } from '../lib/page.mjs';
import { POSTGRES } from '../lib/postgres.mjs';
import { eventually, freePort, run, succeed, withServer } from '../lib/processes.mjs';
import { createProject, OBJENV, writeFiles } from '../lib/project.mjs';
import { PASSWORD, SERVICE, withServers } from '../lib/service.mjs';

const block = (name, start) => new RegExp(`^((?:#|//) \\S*${start}\\n[^]*?)^\`\`\``, 'm').exec(page(name))[1];
const shown = (name, path) => codeBlocks(name).find((found) => found.path === path).code;
const COMMIT = 'git add -A && git -c user.name=a -c user.email=a@example.com commit -qm Change';

/** The project's packages are found above it, so npx is told where its two programs are. */
function programsIn(folder) {
  const programs = {
    npx: `case $1 in objenv) program='${OBJENV[1]}';; tsc) program='${tool('typescript/bin/tsc')} --skipLibCheck';; esac\nshift\nexec node $program "$@"`,
    pm2: `exec node '${tool('pm2/bin/pm2')}' "$@"`,
  };
  for (const [name, script] of Object.entries(programs)) {
    writeFiles(folder, { [name]: `#!/bin/sh\n${script}\n` });
    chmodSync(join(folder, name), 0o755);
  }
  return `${folder}:${process.env.PATH}`;
}

async function check(name) {
  const files = {
    ...SERVICE,
    'src/main.ts': shown('getting-started', 'src/main.ts'),
    'src/environments/ProductionEnvironment.ts': shown('production', 'src/environments/ProductionEnvironment.ts'),
    'tsconfig.json': block('production', 'tsconfig.json'),
    'ecosystem.config.cjs': block('one-server', 'ecosystem.config.cjs'),
    'deploy.sh': block('one-server', 'deploy.sh'),
  };
  const origin = await createProject(name, { files });
  const server = newFolder('srv');
  // The file stops pm2 from asking for its newest version.
  writeFiles(server, { 'pm2/touch': '' });
  const env = {
    PATH: programsIn(join(server, 'bin')),
    PM2_HOME: join(server, 'pm2'),
    PM2_DISABLE_VERSION_CHECK: 'true',
  };
  const sh = (command, cwd, more) => succeed(['sh', '-c', command], { cwd, env: { ...env, ...more } });

  await withServers(origin, async ({ urlOf, redis }) => {
    await sh(
      `npm install --offline --package-lock-only && echo dist >> .gitignore && git init -qb main && ${COMMIT}`,
      origin,
    );
    const ports = { staging: await freePort(), production: await freePort() };
    const valuesOf = (environment, url = urlOf('rotated')) =>
      block('one-server', '.env.local').replaceAll('staging', environment).replace('8081', ports[environment]) +
      `DATABASE_URL=${url}\nREDIS_URL=${redis.url}/1\nJWT_SECRET=${PASSWORD}b3Yc9Hd6Fg1Js5Tn\n`;
    const staging = join(server, 'staging');
    const answers = (port) =>
      fetch(`http://127.0.0.1:${port}`).then(async (reply) => (await reply.json()).current_user === 'rotated');
    try {
      for (const [environment, port] of Object.entries(ports)) {
        await sh(`git clone -q '${origin}' ${environment}`, server);
        writeFiles(server, { [`${environment}/.env.local`]: valuesOf(environment) });
        const output = await sh('sh deploy.sh', join(server, environment), { POOL_SIZE: '99' });
        await eventually(
          () => answers(port),
          () => output,
        );
        const log = await sh(`pm2 logs ${environment} --lines 100 --nostream --raw`, server);
        assert.match(log, new RegExp(`"environment":"${environment}".*"POOL_SIZE":\\{"status":"default","value":5`));
        assert.doesNotMatch(log, new RegExp(`${PASSWORD}|Warning`));
      }

      writeFiles(origin, {
        'src/server.ts': SERVICE['src/server.ts'].replace('...rows[0],', '...rows[0], release: 2,'),
      });
      await sh(COMMIT, origin);
      writeFiles(staging, { '.env.local': valuesOf('staging', urlOf('rotated', 'Wr0ngQx7Lp4TnWk2')) });
      assert.equal((await run(['sh', 'deploy.sh'], { cwd: staging, env })).status, 1);
      assert(await answers(ports.staging), 'A refused deploy has stopped the server.');
      writeFiles(staging, { '.env.local': valuesOf('staging') });
      await sh('sh deploy.sh', staging);
      await eventually(
        async () => (await (await fetch(`http://127.0.0.1:${ports.staging}`)).json()).release === 2,
        () => 'the new release',
      );
    } finally {
      await sh('pm2 kill', server);
    }

    const [, job] = /\* (cd .*)/.exec(block('one-server', 'crontab'));
    assert.equal(await sh(job.replace('/srv/shop', server), server), `port ${ports.staging}, timeout 5\n`);
    const unit = block('one-server', 'shop@.service');
    writeFiles(server, { 'shop@.service': unit });
    assert.equal(await succeed(['systemd-analyze', 'verify', join(server, 'shop@staging.service')]), '');
    const [variable, command] = ['Environment', 'ExecStart'].map(
      (key) => new RegExp(`^${key}=(.*)`, 'm').exec(unit)[1],
    );
    await withServer(['env', variable, ...command.split(' ')], { cwd: staging }, ports.staging, async () =>
      assert(await answers(ports.staging)),
    );
  });
}

export const oneServer = [
  {
    name: 'one-server',
    needs: [POSTGRES, ['redis-server'], ['systemd-analyze']],
    version: () => `pm2 ${versionOf('pm2')}`,
    check,
  },
];
