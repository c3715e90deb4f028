import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ancestors, ancestorsInRepository, readManifest } from '../../project/locate';

/** How each runs a command that the project has installed. None of the `script` forms may fetch a package. */
const MANAGERS = {
  pnpm: { lockFiles: ['pnpm-lock.yaml'], typed: 'pnpm objenv', script: 'pnpm exec' },
  yarn: { lockFiles: ['yarn.lock', '.pnp.cjs'], typed: 'yarn objenv', script: 'yarn run --silent' },
  bun: { lockFiles: ['bun.lock', 'bun.lockb'], typed: 'bun objenv', script: 'bun run --silent' },
  npm: { lockFiles: ['package-lock.json'], typed: 'npx objenv', script: 'npx --offline --no --' },
};

type Manager = (typeof MANAGERS)[keyof typeof MANAGERS];

/** In a workspace, the lock file is above the project. */
function managerOf(root: string): Manager {
  for (const folder of ancestorsInRepository(root) ?? ancestors(root)) {
    const declared = String(readManifest(folder).packageManager).split('@')[0]!;
    if (Object.hasOwn(MANAGERS, declared)) return MANAGERS[declared as keyof typeof MANAGERS];
    const locked = Object.values(MANAGERS).find(({ lockFiles }) =>
      lockFiles.some((file) => existsSync(join(folder, file))),
    );
    if (locked) return locked;
  }
  return MANAGERS.npm;
}

export function usesNpm(root: string): boolean {
  return managerOf(root) === MANAGERS.npm;
}

/** The command as a hint should show it, such as `yarn objenv`. */
export function typedCommand(root: string): string {
  return managerOf(root).typed;
}

/** By its long name: a hook also runs before an install, when `objenv` would be an unrelated package. */
export function scriptedCommand(root: string): string {
  return `${managerOf(root).script} objectified-environments`;
}
