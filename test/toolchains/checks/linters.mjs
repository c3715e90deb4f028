// Runs what strict projects run over the files that init, generate and migrate write.
import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import { checkout, tool, versionOf, workspace } from '../lib/install.mjs';
import { run, succeed } from '../lib/processes.mjs';
import { OBJENV, STRICT, writeFiles } from '../lib/project.mjs';

const compilerOptions = { ...STRICT, skipLibCheck: true, noEmit: true };
const TSC = [process.execPath, tool('typescript/bin/tsc')];
// Its rules and its order of imports. Layout is each project's own choice.
const BIOME = [process.execPath, tool('@biomejs/biome/bin/biome'), 'check', '--formatter-enabled=false'];
const MIGRATE = 'migrate --write --allow-dirty';
const SAMPLE =
  '# The main database.\nDATABASE_URL=postgres://localhost/shop\nAPI_KEY=\nDEBUG=false\nWORKERS=4\nHOSTS=a.example,b.example\n';
const GENERATE = ['generate user --user ada', 'generate host --host build-1.example', 'generate environment qa'];

// The apps to migrate pass both linters as they are, so any complaint is about what the command wrote.
const PLAIN_APP = `export const port = Number(process.env.PORT ?? 3000);
export const region = process.env.REGION ?? 'eu';
export const isVerbose = process.env.VERBOSE === 'true';
export const key = process.env.API_KEY;
export const isLive = process.env.NODE_ENV === 'production';
`;
const ZOD_APP = `import { z } from 'zod';

const schema = z.object({ PORT: z.coerce.number().default(3000), DATABASE_URL: z.url() });
export const env = schema.parse(process.env);
`;
const ENVALID_APP = `import { cleanEnv, port, str } from 'envalid';

export const env = cleanEnv(process.env, { PORT: port({ default: 3000 }), NAME: str({ devDefault: 'dev' }) });
`;

const PROJECTS = {
  init: { commands: ['init', ...GENERATE] },
  sample: { commands: ['init --from .env.example'], files: { '.env.example': SAMPLE } },
  framework: { commands: ['init'], dependencies: { astro: '*' } },
  javascript: { commands: ['init --js', ...GENERATE] },
  commonjs: { commands: ['init --js', ...GENERATE], type: 'commonjs' },
  plain: { commands: [MIGRATE], files: { 'src/app.ts': PLAIN_APP } },
  dotenv: {
    commands: [MIGRATE],
    files: { 'src/app.ts': `import 'dotenv/config';\n\n${PLAIN_APP}`, '.env': 'PORT=1\n' },
  },
  zod: { commands: [MIGRATE], files: { 'src/env.ts': ZOD_APP } },
  envalid: { commands: [MIGRATE], files: { 'src/env.ts': ENVALID_APP } },
};

async function writeProject(cwd, { commands, files, dependencies, type = 'module' }) {
  const tsconfig = { compilerOptions, include: ['src'] };
  writeFiles(cwd, { 'package.json': { type, dependencies }, 'tsconfig.json': tsconfig, ...files });
  for (const command of commands) await succeed([...OBJENV, ...command.split(' ')], { cwd });
}

async function eslintComplaints(cwd) {
  const parserOptions = { projectService: true, tsconfigRootDir: cwd };
  const overrideConfig = [...typescript.configs.strictTypeChecked, { languageOptions: { parserOptions } }];
  const eslint = new ESLint({ cwd, overrideConfigFile: true, overrideConfig });
  const results = await eslint.lintFiles('*/src/**/*.ts');
  return (await eslint.loadFormatter()).format(results);
}

async function checkLinters(name) {
  const cwd = join(workspace, name);
  writeFiles(cwd, { 'biome.json': {} });
  mkdirSync(join(cwd, 'node_modules'));
  for (const library of ['dotenv', 'envalid', 'zod'])
    symlinkSync(join(checkout, 'node_modules', library), join(cwd, 'node_modules', library));
  for (const [folder, project] of Object.entries(PROJECTS)) await writeProject(join(cwd, folder), project);
  const sources = Object.keys(PROJECTS).map((folder) => `${folder}/src`);
  const biome = await run([...BIOME, ...sources], { cwd });
  // Biome's mildest notes do not change its exit status.
  const biomeComplaints = biome.status || /\blint\//.test(biome.output) ? biome.output : '';
  const complaints = biomeComplaints + (await eslintComplaints(cwd));
  assert(!complaints, complaints);
}

/** Does what the comment in the index file says. */
async function checkTwoApps(name) {
  const cwd = join(workspace, name);
  const apps = { api: 'QUEUE', worker: 'TOPIC' };
  writeFiles(cwd, { 'package.json': { type: 'module' }, 'tsconfig.json': { compilerOptions, include: ['*/src'] } });
  for (const [app, variable] of Object.entries(apps)) {
    const main = `import { overrideSettings } from 'objectified-environments/testing';
import type { AppEnvironment } from './environments/AppEnvironment.js';
import { objenv } from './environments/index.js';
overrideSettings<AppEnvironment>({ remoteTimeoutSeconds: () => 1 });
console.log(objenv.vars.${variable});`;
    const files = { '.env.example': `${variable}=orders\n`, 'src/main.ts': main };
    await writeProject(join(cwd, app), { commands: ['init --from .env.example'], files });
  }
  assert.match((await run(TSC, { cwd })).output, /TS2403.*'objenv'/);
  for (const app of Object.keys(apps)) {
    const index = `${app}/src/environments/index.ts`;
    writeFiles(cwd, { [index]: readFileSync(join(cwd, index), 'utf8').replace(/^declare global \{[^}]*\}/m, '') });
  }
  await succeed(TSC, { cwd });
}

const presetVersion = () => createRequire(import.meta.url)('typescript-eslint/package.json').version;

export const linters = [
  {
    name: 'linters',
    version: () => `typescript-eslint ${presetVersion()}, Biome ${versionOf('@biomejs/biome')}`,
    check: checkLinters,
  },
  { name: 'two-apps', version: () => `tsc ${versionOf('typescript')}`, check: checkTwoApps },
];
