import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { usageError } from '../../../core/base/thrown';
import { ancestors } from '../../../project/locate';
import { writeAllOrNone } from '../../files/write';
import type { Plan } from './plan';
import { isAppModule } from './reading/loader-recipe';
import { isInside } from './survey/roles';

/** The hidden flag that makes the command load the classes and do no more. */
export const LOAD_ONLY = '--load-only';

const IMPORTED = /(?:\bfrom |^import |\brequire\(|import\.meta\.url\)\()['"]((?:@[^/'"]+\/)?[^/'"]+)/gm;
const LOAD_TIMEOUT_MS = 60_000;

/** A package that the classes import and that is not installed, so that loading them would prove nothing. */
export function absentPackage({ files, survey: { project } }: Plan): string | undefined {
  const folders = ancestors(project.directory).map((folder) => join(folder, 'node_modules'));
  return files
    .filter(({ path }) => isInside(project.directory, path))
    .flatMap(({ content }) => Array.from(content.matchAll(IMPORTED), ([, name]) => name!))
    .find(
      (name) => !isBuiltin(name) && !isAppModule(name) && !folders.some((folder) => existsSync(join(folder, name))),
    );
}

/** In a new process, since this one may have the old classes in its cache. */
function assertClassesLoad(): void {
  const { status, signal, error, stderr } = spawnSync(process.execPath, [process.argv[1]!, 'migrate', LOAD_ONLY], {
    encoding: 'utf8',
    timeout: LOAD_TIMEOUT_MS,
  });
  if (status === 0) return;
  if (signal && !error) throw usageError('The command was interrupted, so every file is back as it was.');
  const failure = stderr.replace(/^error /, '').trim() || 'They never finished loading.';
  throw usageError(
    `The new classes did not load, so every file is back as it was.\n${failure}\nIf the loader needs a variable, set it. Otherwise make the loader simpler. Then run this again.`,
  );
}

/** Writes the files and loads the classes. If either fails, everything is put back. */
export function writePlan(plan: Plan): void {
  writeAllOrNone(plan.files, plan.files.length && !absentPackage(plan) ? assertClassesLoad : undefined);
}
