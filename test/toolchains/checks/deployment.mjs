import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { reportOf } from '../lib/expectations.mjs';
import { matrix, tool } from '../lib/install.mjs';
import { codeBlocks, page, recipe, RECIPES } from '../lib/page.mjs';
import { run, succeed } from '../lib/processes.mjs';
import { createProject, STRICT, writeFiles } from '../lib/project.mjs';

async function checkMountedSecrets(name) {
  const cwd = await createProject(name, {
    compilerOptions: { ...STRICT, rootDir: 'src', outDir: 'out' },
    fixtures: ['containers'],
    files: recipe(RECIPES.containers),
  });
  writeFiles(cwd, { 'mounted/database_url': 'postgres://mounted/shop\n', 'single/url': 'postgres://single/shop\n' });
  await succeed([process.execPath, tool('typescript/bin/tsc')], { cwd });
  const start = (env, ...args) =>
    run([process.execPath, 'out/main.js', ...args], {
      cwd,
      env: { NODE_ENV: 'production', APP_ENV: 'staging', ...env },
    });
  const mounted = { SECRETS_DIRECTORY: join(cwd, 'mounted') };

  assert.equal(reportOf(await start(mounted)).database, 'postgres://mounted/shop');
  assert.equal(
    reportOf(await start({ ...mounted, DATABASE_URL_FILE: join(cwd, 'single/url') })).database,
    'postgres://single/shop',
  );
  assert.match(
    (await start({ SECRETS_DIRECTORY: join(cwd, 'absent') })).output,
    /Staging has 1 variable to fix\.\s+Missing\s+DATABASE_URL/,
  );
  assert.match((await start({ ...mounted, OBJENV_GROUPS: 'worker' })).output, /Missing\s+QUEUE_URL/);
  assert.match((await start(mounted, '--queue')).output, /QUEUE_URL is in the group worker, which is not active/);
  assert.equal(
    reportOf(await start({ ...mounted, OBJENV_GROUPS: 'worker', QUEUE_URL: 'amqp://queue/jobs' }, '--queue')).queue,
    'amqp://queue/jobs',
  );
}

// Pinned only because a tool in the table needs them.
const UNLISTED =
  /^(?:@types\/|@nestjs\/(?!core)|@aws-sdk\/|@astrojs\/|@sveltejs\/(?!kit)|react|isbot|rxjs|reflect-metadata)/;

const PAGES = ['deployment', 'browser', 'frameworks'];

function checkPage() {
  for (const name of PAGES) {
    for (const { heading, path } of codeBlocks(name)) {
      const isRun = Object.values(RECIPES).some((place) => place[0] === name && place[1] === heading);
      assert(path, `A code block under "${heading}" does not start with its path.`);
      assert(isRun, `Nothing runs ${path} under "${heading}".`);
    }
  }
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(matrix, 'package.json'), 'utf8'));
  const tables = page('deployment') + page('frameworks');
  for (const [name, pin] of Object.entries({ ...dependencies, ...optionalDependencies })) {
    const version = pin.split('@').at(-1);
    assert(UNLISTED.test(name) || tables.includes(version), `The table of toolchains lacks ${name} ${version}.`);
  }
}

export const deployment = [
  {
    name: 'secrets',
    version: () => `mounted files and groups in Node ${process.versions.node}`,
    check: checkMountedSecrets,
  },
  { name: 'docs', version: () => `${PAGES.flatMap(codeBlocks).length} code blocks`, check: checkPage },
];
