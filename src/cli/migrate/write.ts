import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmdirSync, rmSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { ancestors } from '../../project/locate';
import { usageError } from '../../util/thrown';
import { writeAllOrNone } from '../generate/files';
import type { Plan } from './plan';
import { isAppModule } from './scan/loader-recipe';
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
function loadFailure(): string | undefined {
  const { status, stderr } = spawnSync(process.execPath, [process.argv[1]!, 'migrate', LOAD_ONLY], {
    encoding: 'utf8',
    timeout: LOAD_TIMEOUT_MS,
  });
  return status === 0 ? undefined : stderr.replace(/^error /, '').trim() || 'They never finished loading.';
}

/** Writes the files and loads the classes. If either fails, everything is put back. */
export function writePlan(plan: Plan): void {
  const paths = plan.files.map(({ path }) => path);
  const replaced = paths
    .filter((path) => existsSync(path))
    .map((path) => ({ path, content: readFileSync(path, 'utf8') }));
  const created = paths.filter((path) => !existsSync(path));
  const newFolders = new Set(created.flatMap((path) => ancestors(dirname(path))).filter((path) => !existsSync(path)));
  writeAllOrNone(plan.files);
  const failure = paths.length && !absentPackage(plan) && loadFailure();
  if (!failure) return;
  writeAllOrNone(replaced);
  for (const path of created) rmSync(path);
  for (const folder of [...newFolders].sort().reverse()) rmdirSync(folder);
  throw usageError(
    `The new classes did not load, so every file is back as it was.\n${failure}\nIf the loader needs a variable, set it. Otherwise make the loader simpler. Then run this again.`,
  );
}
