import assert from 'node:assert/strict';
import { expectApp, expectDecorated, reportOf } from '../lib/expectations.mjs';
import { tool, versionOf } from '../lib/install.mjs';
import { run, succeed } from '../lib/processes.mjs';
import { createProject, ENV_FILES, writeFiles } from '../lib/project.mjs';

const APPS = {
  import: { language: 'js', main: 'src/main.js' },
  require: { language: 'js', type: 'commonjs', main: 'src/main.js' },
  // The script tells init that no compiler will turn .js endings into files.
  typescript: { main: 'src/main.ts', scripts: { start: 'node src/main.ts' } },
};

async function checkApps(name, command, kinds) {
  for (const kind of kinds) {
    const { main, ...style } = APPS[kind];
    const cwd = await createProject(`${name}-${kind}`, { ...style, fixtures: ['probes', kind], files: ENV_FILES });
    await expectApp((env) => run([...command, main], { cwd, env }));
  }
}

/** For the runtimes that compile decorators themselves, each in its own way. */
async function checkDecorators(name, command) {
  for (const experimentalDecorators of [false, true]) {
    const cwd = await createProject(`${name}-${experimentalDecorators ? 'legacy' : 'standard'}`, {
      compilerOptions: { target: 'es2022', experimentalDecorators },
      fixtures: ['decorated'],
    });
    expectDecorated(await run([...command, 'src/decorated.ts'], { cwd }));
  }
}

const printedVersion = (title, binary) => async () =>
  `${title} ${/\d+\.\d+\.\d+/.exec(await succeed([binary, '--version']))[0]}`;

function node(name, binary, kinds) {
  return {
    name,
    needsLinuxX64: binary !== process.execPath,
    version: printedVersion('Node', binary),
    check: () => checkApps(name, [binary], kinds),
  };
}

const bun = tool('@oven/bun-linux-x64/bin/bun');
const deno = tool('@deno/linux-x64-glibc/deno');

/** Bun copies .env files into the process by its own rules, which is why the docs turn that off. */
async function checkBunsOwnLoading(name) {
  const cwd = await createProject(`${name}-own-loading`, { fixtures: ['probes', 'typescript'], files: ENV_FILES });
  const staging = (...flags) =>
    run([bun, '--no-install', ...flags, 'src/main.ts'], { cwd, env: { APP_ENV: 'staging' } });
  const stagingPort = async (...flags) => reportOf(await staging(...flags)).settings.port;
  const refused = await staging();
  assert.equal(refused.status, 1, 'Bun no longer lets .env.development beat .env.staging. Update docs/deployment.md.');
  assert.match(refused.output, /PORT has the value of \.env\.development in the process, which hides \.env\.staging/);
  assert.equal(await stagingPort('--no-env-file'), 4002);
  writeFiles(cwd, { 'bunfig.toml': 'env = false\n' });
  assert.equal(await stagingPort(), 4002);
}

export const runtimes = [
  node('node-current', process.execPath, ['import', 'require']),
  node('node-20', tool('node-20/bin/node'), ['import', 'require']),
  node('node-22', tool('node-22/bin/node'), Object.keys(APPS)),
  node('node-24', tool('node-24/bin/node'), Object.keys(APPS)),
  {
    name: 'node-commonjs-typescript',
    needsLinuxX64: true,
    version: printedVersion('Node', tool('node-24/bin/node')),
    async check(name) {
      const cwd = await createProject(name, {
        type: 'commonjs',
        scripts: { start: 'node src/main.ts' },
        files: { 'src/main.ts': "console.log(require('./environments/index.mts').objenv.context.name);" },
      });
      assert.match(await succeed([tool('node-24/bin/node'), 'src/main.ts'], { cwd }), /^development/);
    },
  },
  {
    name: 'bun',
    needsLinuxX64: true,
    version: printedVersion('Bun', bun),
    async check(name) {
      await checkApps(name, [bun, '--no-install', '--no-env-file'], Object.keys(APPS));
      await checkDecorators(name, [bun, '--no-install']);
      await checkBunsOwnLoading(name);
    },
  },
  {
    name: 'deno',
    needsLinuxX64: true,
    version: printedVersion('Deno', deno),
    async check(name) {
      const command = [deno, 'run', '--cached-only', '--allow-env', '--allow-read', '--allow-sys', '--allow-run'];
      await checkApps(name, command, Object.keys(APPS));
      await checkDecorators(name, command);
    },
  },
  {
    name: 'tsx',
    version: () => `tsx ${versionOf('tsx')}`,
    async check(name) {
      const command = [process.execPath, tool('tsx/dist/cli.mjs')];
      for (const type of ['module', 'commonjs']) {
        const cwd = await createProject(`${name}-${type}`, {
          type,
          fixtures: ['probes', 'typescript'],
          files: ENV_FILES,
        });
        await expectApp((env) => run([...command, 'src/main.ts'], { cwd, env }));
      }
      await checkDecorators(name, command);
    },
  },
  {
    name: 'threads',
    version: () => `worker threads in Node ${process.versions.node}`,
    async check(name) {
      const cwd = await createProject(name, {
        language: 'js',
        fixtures: ['probes', 'import', 'threads'],
        files: ENV_FILES,
      });
      await expectApp((env) => run([process.execPath, 'src/threads.js'], { cwd, env }));
    },
  },
];
