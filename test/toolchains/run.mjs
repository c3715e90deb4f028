// Runs the packed package in each toolchain.
// Usage: npm run toolchains -- [--quick] [--keep] [name...]
import { rmSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { bundlers } from './checks/bundlers.mjs';
import { checkFrom } from './checks/check-from.mjs';
import { clients } from './checks/clients.mjs';
import { compilers } from './checks/compilers.mjs';
import { deployment } from './checks/deployment.mjs';
import { editor } from './checks/editor.mjs';
import { frameworks } from './checks/frameworks.mjs';
import { fullStack } from './checks/full-stack.mjs';
import { hosting } from './checks/hosting.mjs';
import { hotReload } from './checks/hot-reload.mjs';
import { image } from './checks/image.mjs';
import { isolation } from './checks/isolation.mjs';
import { monorepo } from './checks/monorepo.mjs';
import { linters } from './checks/linters.mjs';
import { listed } from './checks/listed.mjs';
import { moto } from './checks/moto.mjs';
import { nextjs } from './checks/nextjs.mjs';
import { nodeConfig } from './checks/node-config.mjs';
import { olderFrameworks } from './checks/older-frameworks.mjs';
import { oneServer } from './checks/one-server.mjs';
import { otherPrograms } from './checks/other-programs.mjs';
import { packageManagers } from './checks/package-managers.mjs';
import { portable } from './checks/portable.mjs';
import { rotation } from './checks/rotation.mjs';
import { runtimes } from './checks/runtimes.mjs';
import { teamWeek } from './checks/team-week.mjs';
import { testRunners } from './checks/test-runners.mjs';
import { turbo } from './checks/turbo.mjs';
import { vault } from './checks/vault.mjs';
import { vite } from './checks/vite.mjs';
import { installPackage, installTools, workspaces } from './lib/install.mjs';
import { findProgram } from './lib/processes.mjs';

const ALL = [
  runtimes,
  compilers,
  editor,
  linters,
  testRunners,
  bundlers,
  portable,
  packageManagers,
  monorepo,
  turbo,
  isolation,
  teamWeek,
  image,
  rotation,
  clients,
  hotReload,
  oneServer,
  listed,
  otherPrograms,
  nodeConfig,
  deployment,
  checkFrom,
  vault,
  moto,
  frameworks,
  vite,
  nextjs,
  fullStack,
  olderFrameworks,
  hosting,
].flat();
const IS_LINUX_X64 = process.platform === 'linux' && process.arch === 'x64';

const { values: flags, positionals: names } = parseArgs({
  allowPositionals: true,
  options: { quick: { type: 'boolean' }, keep: { type: 'boolean' } },
});
// "tsc" picks tsc-5, tsc-6 and tsc-7.
const isCalled = (toolchain, name) => toolchain.name === name || toolchain.name.startsWith(`${name}-`);
const unknown = names.filter((name) => !ALL.some((toolchain) => isCalled(toolchain, name)));
if (unknown.length) {
  console.error(
    `There is no toolchain called ${unknown.join(', ')}. Choose from: ${ALL.map(({ name }) => name).join(', ')}.`,
  );
  process.exit(2);
}
const chosen = ALL.filter((toolchain) =>
  names.length ? names.some((name) => isCalled(toolchain, name)) : !(flags.quick && toolchain.isSlow),
);

const print = (verdict, name, text) => console.log(`${verdict.padEnd(8)}${name.padEnd(22)}${text}`);

async function attempt({ name, version, check }) {
  const start = performance.now();
  const seconds = () => `(${((performance.now() - start) / 1000).toFixed(1)} s)`;
  let label = 'unknown version';
  try {
    label = await version();
    await check(name);
    print('passed', name, `${label} ${seconds()}`);
    return true;
  } catch (error) {
    print('FAILED', name, `${label} ${seconds()}`);
    console.log(String(error.stack ?? error).replace(/^/gm, '        '));
    return false;
  }
}

const results = [];
try {
  await installTools();
  await installPackage();
  for (const toolchain of chosen) {
    // Each need lists the names that one program may have.
    const [missing] = toolchain.needs?.find((programs) => !findProgram(...programs)) ?? [];
    if (toolchain.needsLinuxX64 && !IS_LINUX_X64) {
      print('skipped', toolchain.name, 'its pinned binary is for Linux x64 only');
    } else if (missing) {
      print(process.env.CI ? 'FAILED' : 'skipped', toolchain.name, `${missing} is not on PATH`);
      if (process.env.CI) results.push(false);
    } else {
      results.push(await attempt(toolchain));
    }
  }
} catch (error) {
  print('FAILED', 'set-up', error.message);
  results.push(false);
} finally {
  if (flags.keep) console.log(`The projects are in ${workspaces.join(', ')}`);
  else for (const folder of workspaces) rmSync(folder, { recursive: true, force: true });
}

const failed = results.filter((passed) => !passed).length;
console.log(`${results.length - failed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
