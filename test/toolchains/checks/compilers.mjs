import { expectApp, expectDecorated } from '../lib/expectations.mjs';
import { tool } from '../lib/install.mjs';
import { run, succeed } from '../lib/processes.mjs';
import { copyFixture, createProject, ENV_FILES, STRICT } from '../lib/project.mjs';

// Between them, both module formats and both dialects of decorators.
const VARIANTS = {
  module: {},
  commonjs: { experimentalDecorators: true, emitDecoratorMetadata: true },
};

function compiler(name, packageName) {
  const tsc = [process.execPath, tool(packageName, 'bin/tsc')];
  async function checkVariant([type, dialect]) {
    const compilerOptions = { ...STRICT, ...dialect, noImplicitOverride: true, rootDir: 'src', outDir: 'out' };
    const cwd = await createProject(`${name}-${type}`, {
      type,
      compilerOptions,
      fixtures: ['typed', 'decorated'],
      files: ENV_FILES,
    });
    await succeed(tsc, { cwd });
    // They are JavaScript, so tsc does not put them there.
    copyFixture('probes', cwd, 'out');
    await expectApp((env) => run([process.execPath, 'out/main.js'], { cwd, env }));
    expectDecorated(await run([process.execPath, 'out/decorated.js'], { cwd }));
  }
  return {
    name,
    version: async () => (await succeed([...tsc, '--version'])).trim().replace('Version', 'tsc'),
    async check() {
      for (const variant of Object.entries(VARIANTS)) await checkVariant(variant);
    },
  };
}

export const compilers = [
  compiler('tsc-5', 'typescript-5'),
  compiler('tsc-6', 'typescript'),
  compiler('tsc-7', 'typescript-7'),
];
