import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHROMIUM, renderedPage } from '../lib/browser.mjs';
import { installSet, tool, versionInSet, versionOf, workspace } from '../lib/install.mjs';
import { OLDER_APPS } from '../lib/older-apps.mjs';
import { recipe, RECIPES } from '../lib/page.mjs';
import { followSteps } from '../lib/printed-steps.mjs';
import { freePort, run, succeed, withServer } from '../lib/processes.mjs';
import { OBJENV, writeFiles } from '../lib/project.mjs';
import { assertNothingPrivate, assertShown, AWKWARD, filesUnder, SECRET } from '../lib/served.mjs';

const NODE = tool('node-22/bin/node');

/** A script of package.json as a command, with each program's path in place of its name. */
function commandOf(script, { programs }, modules) {
  const paths = Object.entries(programs).map(([name, path]) => [name, [NODE, join(modules, path)]]);
  const known = { ...Object.fromEntries(paths), node: [NODE], objenv: OBJENV };
  return ['env', ...script.split(' ').flatMap((word) => known[word] ?? word)];
}

async function checkPrintedSteps(app) {
  const { modules, projects } = app.set ? await installSet(app.set) : { modules: tool(), projects: workspace };
  const cwd = join(projects, app.name);
  const command = (script) => commandOf(script, app, modules);
  // Only the installed package says which version this is.
  const dependencies = Object.fromEntries(app.packages.map((name) => [name, '*']));
  writeFiles(cwd, { ...app.files(), 'package.json': { private: true, type: 'module', dependencies } });

  const printed = await succeed([...OBJENV, 'init'], { cwd });
  assert.doesNotMatch(printed, /not covered/);
  await followSteps(cwd, printed, (script) => succeed(command(script), { cwd }));
  const { scripts, objenv } = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'));
  const [rootClass] = Object.values(recipe(RECIPES.publicSettings));
  writeFiles(join(cwd, objenv?.directory ?? 'src/environments'), { 'AppEnvironment.ts': rootClass });
  const checked = await succeed([...OBJENV, 'check', '--json'], { cwd, env: { SESSION_SECRET: SECRET } });
  assert.deepEqual(JSON.parse(checked).warnings, []);

  await succeed(command(scripts.build), { cwd, env: { NEXT_IGNORE_INCORRECT_LOCKFILE: '1' }, seconds: 600 });
  if (app.typeChecked) await succeed([NODE, join(modules, 'typescript/bin/tsc'), '-p', app.typeChecked], { cwd });

  // The build was production's, so staging's settings can only come from the running server.
  const server = command(scripts.start ?? app.start);
  const port = await freePort();
  const env = { HOST: '127.0.0.1', PORT: `${port}`, APP_ENV: 'staging', MAPS_KEY: AWKWARD };
  await withServer(server, { cwd, env: { ...env, SESSION_SECRET: SECRET } }, port, async (url) => {
    const page = await renderedPage(url + (app.path ?? '/'));
    assertShown(page, 'staging');
    assertNothingPrivate([page, ...Object.values(filesUnder(join(cwd, app.served)))]);
  });

  // It is sent no request, so it must end by itself.
  const refused = await run(server, { cwd, env, seconds: 30 });
  assert.equal(refused.status, 1, refused.output);
  assert.match(refused.output, /Staging has 1 variable to fix\.\s+Missing\s+SESSION_SECRET/);
}

export const olderFrameworks = OLDER_APPS.map((app) => {
  const [main] = app.packages;
  return {
    name: app.name,
    isSlow: true,
    needsLinuxX64: true,
    needs: [CHROMIUM],
    version: () => `${main} ${app.set ? versionInSet(app.set, main) : versionOf(main)}`,
    check: () => checkPrintedSteps(app),
  };
});
