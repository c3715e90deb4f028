import assert from 'node:assert/strict';
import { createHash, randomUUID } from 'node:crypto';
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { succeed } from './processes.mjs';

export const matrix = resolve(import.meta.dirname, '..');
export const checkout = resolve(matrix, '../..');

/** Outside the checkout, so that its node_modules cannot hide a missing dependency. Kept until the lock file changes. */
function folderFor(source) {
  const hash = createHash('sha256')
    .update(readFileSync(join(source, 'package-lock.json')))
    .digest('hex')
    .slice(0, 12);
  return join(realpathSync(tmpdir()), `objenv-${basename(source)}-${process.getuid?.() ?? 'user'}-${hash}`);
}

export const toolsFolder = folderFor(matrix);

/** Holds this run's package and projects. It is inside the tools' folder, so projects find the tools as their own. */
export const workspace = join(toolsFolder, `run-${randomUUID().slice(0, 8)}`);

export const newFolder = (name) => mkdtempSync(join(workspace, `${name}-`));
export const tool = (...path) => join(toolsFolder, 'node_modules', ...path);
export const versionOf = (name) => JSON.parse(readFileSync(tool(name, 'package.json'), 'utf8')).version;

function npm(cwd, ...args) {
  const command = process.env.npm_execpath ? [process.execPath, process.env.npm_execpath] : ['npm'];
  return succeed([...command, ...args, '--ignore-scripts', '--no-audit', '--no-fund'], {
    cwd,
    env: process.env,
    seconds: 900,
  });
}

async function installLocked(source, what, ...flags) {
  const folder = folderFor(source);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  // The name is predictable, and what is in the folder gets run.
  if (process.getuid)
    assert.equal(
      statSync(folder).uid,
      process.getuid(),
      `${folder} belongs to another user. Set TMPDIR to a folder of your own.`,
    );
  const marker = join(folder, 'node_modules/.installed');
  if (existsSync(marker)) return;
  console.log(`Installing ${what} in ${folder}`);
  for (const file of ['package.json', 'package-lock.json']) copyFileSync(join(source, file), join(folder, file));
  // Three packages claim the name "node" and three "tsc", so each tool is run by its path.
  await npm(folder, 'ci', '--no-bin-links', '--include=optional', ...flags);
  writeFileSync(marker, '');
}

export const installTools = () => installLocked(matrix, 'the tools (1.9 GB)');

export async function installPackage() {
  const built = join(checkout, 'dist/index.js');
  assert(existsSync(built), 'There is no dist/. Run "npm run build" first.');
  const { mtimeMs } = statSync(built);
  mkdirSync(workspace);
  await npm(checkout, 'pack', '--pack-destination', workspace);
  assert.equal(
    statSync(built).mtimeMs,
    mtimeMs,
    'dist/ was rebuilt during "npm pack --ignore-scripts", as npm 10 does. Use npm 11 or later.',
  );
  const [tarball] = readdirSync(workspace);
  writeFileSync(join(workspace, 'package.json'), '{ "private": true }\n');
  await npm(workspace, 'install', '--prefer-offline', `./${tarball}`);
}

/** The path of this run's packed package. */
export const tarball = () =>
  join(
    workspace,
    readdirSync(workspace).find((file) => file.endsWith('.tgz')),
  );

const setSource = (set) => join(matrix, 'sets', set);
export const versionInSet = (set, name) =>
  JSON.parse(readFileSync(join(setSource(set), 'package.json'), 'utf8')).dependencies[name];

/** Every folder that this run has put projects in. */
export const workspaces = [workspace];

/**
 * Installs one of sets/, which pin what only a slow check needs, away from the newer versions among the tools.
 * Gives its node_modules, and a folder for projects that find both the set and the packed package.
 */
export async function installSet(set, ...flags) {
  await installLocked(setSource(set), set, ...flags);
  const folder = folderFor(setSource(set));
  const projects = join(folder, basename(workspace));
  if (!workspaces.includes(projects)) {
    workspaces.push(projects);
    cpSync(join(workspace, 'node_modules'), join(projects, 'node_modules'), {
      recursive: true,
      verbatimSymlinks: true,
    });
  }
  return { modules: join(folder, 'node_modules'), projects };
}

/** The user's own registry and proxy, which pnpm and Yarn do not take from npm's settings in every case. */
export async function networkSettings() {
  const registry = (await succeed(['npm', 'config', 'get', 'registry'], { env: process.env })).trim();
  return {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => /proxy|cert/i.test(name))),
    npm_config_registry: registry,
    YARN_NPM_REGISTRY_SERVER: registry,
    YARN_UNSAFE_HTTP_WHITELIST: new URL(registry).hostname,
    YARN_ENABLE_TELEMETRY: '0',
  };
}
