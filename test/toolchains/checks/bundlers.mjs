import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { esbuild, webpack } from '../lib/bundle.mjs';
import { expectApp, reportOf } from '../lib/expectations.mjs';
import { versionOf } from '../lib/install.mjs';
import { run } from '../lib/processes.mjs';
import { createProject, ENV_FILES } from '../lib/project.mjs';

// Node would first print the line that threw. Minified, that line can fill the pipe, and then the message is lost.
const PRINT_ERROR_ALONE =
  'data:text/javascript,process.on("uncaughtException", (error) => { console.error(error); process.exitCode = 1; })';

function bundler(name, bundle) {
  async function checkVariant(type, fixture) {
    const cwd = await createProject(`${name}-${type}`, {
      language: 'js',
      type,
      fixtures: ['probes', fixture],
      files: ENV_FILES,
    });
    const output = await bundle(cwd, type);
    rmSync(join(cwd, 'src'), { recursive: true });
    const start = (env) =>
      run([process.execPath, '--import', PRINT_ERROR_ALONE, output], { cwd, env: { ...env, IS_BUNDLED: '1' } });
    await expectApp(start, { discovers: false });
    // The build said "production".
    assert.equal(reportOf(await start({ NODE_ENV: 'development', OBJENV_USER: 'acid.burn' })).settings.timeout, 60);
  }
  return {
    name,
    version: () => `${name} ${versionOf(name)}`,
    async check() {
      await checkVariant('module', 'import');
      await checkVariant('commonjs', 'require');
    },
  };
}

function expectMinified(code) {
  assert(
    !/class (?:AcidBurnDevelopment|Guarded)\b/.test(code),
    'The class names were not minified, so the run would prove nothing.',
  );
  assert(!/(?:require\(|from ?)["']objectified-environments/.test(code), 'The package was left out of the bundle.');
}

export const bundlers = [
  bundler('esbuild', async (cwd, type) => {
    expectMinified(
      await esbuild(cwd, 'src/main.js', 'bundle.js', { platform: 'node', format: type === 'module' ? 'esm' : 'cjs' }),
    );
    return 'bundle.js';
  }),
  bundler('webpack', async (cwd) => {
    expectMinified(await webpack(cwd, 'src/main.js', 'bundle.cjs', { target: 'node' }));
    return 'bundle.cjs';
  }),
];
