// Starts one small app in each package with each deployment mistake, and prints what happened as a Markdown table.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { write } from './harness.mjs';
import { APPS, LAPTOP } from './mistakes/apps.mjs';
import { DEPLOYMENT, MISTAKES, SOUND } from './mistakes/list.mjs';

const node22 = (root) => join(root, 'node_modules/node-22/bin/node');

// To a file and name by name, since a package may mask what the app was given.
const MAIN = `import { writeFileSync } from 'node:fs';
import { env } from './env.mjs';
writeFileSync('values.json', JSON.stringify(Object.fromEntries(Object.keys(env).map((name) => [name, env[name]]))));
`;

function edited(files, [before, after]) {
  const path = Object.keys(files).find((each) => files[each].includes(before));
  assert(path, `No file has ${before}`);
  return { ...files, [path]: files[path].replace(before, () => after) };
}

function start(
  root,
  app,
  { env, code = '', shipsLaptopFile, isCheckout },
  { edit, files, laptopFile = app.laptopFile } = {},
) {
  const cwd = mkdtempSync(join(root, 'app-'));
  const laptop = Object.entries(LAPTOP).map(([name, value]) => `${name}=${value}\n`);
  write(cwd, {
    ...(edit ? edited(app.files, edit) : app.files),
    ...(shipsLaptopFile && { [laptopFile]: laptop.join('') }),
    ...(isCheckout && { '.git/HEAD': '' }),
    ...files,
    'package.json': { type: 'module' },
    'main.mjs': MAIN + code,
  });
  // varlock's auto-load runs its own command.
  const bin = join(cwd, 'node_modules/.bin');
  mkdirSync(bin, { recursive: true });
  symlinkSync(join(root, 'node_modules/varlock/bin/cli.js'), join(bin, 'varlock'));
  const PATH = [dirname(node22(root)), bin, process.env.PATH].join(delimiter);
  const { status, stdout, stderr } = spawnSync(node22(root), ['main.mjs'], {
    cwd,
    env: { ...DEPLOYMENT, ...env, PATH, HOME: cwd, VARLOCK_TELEMETRY_DISABLED: 'true' },
    encoding: 'utf8',
  });
  const values = status === 0 ? JSON.parse(readFileSync(join(cwd, 'values.json'), 'utf8')) : undefined;
  return { values, stderr, output: stdout + stderr };
}

function outcomeOf(result, { variable, didHarm }) {
  if (!result.values) {
    assert.match(result.output, new RegExp(`${variable}|APP_ENV`), 'The app failed for another reason.');
    return 'refused';
  }
  if (!didHarm(result)) return 'not affected';
  return result.stderr.includes(variable) ? 'warned' : 'silent';
}

/** A refusal proves nothing unless the same app starts quietly without the mistake. */
function assertStarts(root, app, remedy) {
  const { values, output } = start(root, app, {}, remedy);
  assert.equal(output, '', app.name);
  for (const name of ['DATABASE_URL', 'SESSION_SECRET', 'REDIS_URL']) assert.equal(values[name], DEPLOYMENT[name]);
}

function cellOf(root, app, mistake) {
  const outcome = outcomeOf(start(root, app, mistake), mistake);
  const remedy = mistake.remedies?.[app.name];
  if (!remedy || !['silent', 'warned'].includes(outcome)) return outcome;
  assertStarts(root, app, remedy);
  return `${outcome}; ${outcomeOf(start(root, app, mistake, remedy), mistake)} with ${remedy.option}`;
}

function soundCell(root, app, setUp) {
  const { values, stderr } = start(root, app, setUp);
  if (!values) return 'refused';
  return stderr ? 'warned' : 'starts';
}

export function measureMistakes(root) {
  if (!existsSync(node22(root))) {
    console.log('The mistakes are left out: varlock needs the pinned Node 22, which is for Linux x64 only.');
    return [];
  }
  for (const app of APPS) assertStarts(root, app);
  const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  printRow('Mistake', ...APPS.map(({ name }) => name));
  printRow('---', ...APPS.map(() => '---'));
  for (const mistake of MISTAKES) printRow(mistake.title, ...APPS.map((app) => cellOf(root, app, mistake)));
  for (const setUp of SOUND) printRow(`Sound: ${setUp.title}`, ...APPS.map((app) => soundCell(root, app, setUp)));
  return [];
}
