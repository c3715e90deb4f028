import { usageError } from '../../errors/thrown';
import { disk, platform } from '../../platform';
import type { Disk } from '../../platform/platform';
import { FileSearch, listedFiles, type EnvFiles } from '../../sources/dotenv/cascade';
import { withHandover } from '../../sources/handover';
import { objectSource } from '../../sources/object-source';
import { processSource } from '../../sources/process';
import { secretsDirectorySource } from '../../sources/secrets-directory';
import type { Source } from '../../sources/source';
import { detectName } from './detect-name';
import type { Fact } from './fact';
import { testRunIn, type TestRun } from './test-run';
import type { Sourcing } from '../options';

/** The environment's name, and where its values come from. */
export interface Surroundings {
  readonly name: Fact;
  /** Strongest first, so the process leads. */
  readonly sources: readonly Source[];
  readonly envFiles?: EnvFiles | undefined;
  /** Absent where files play no part. */
  readonly search?: FileSearch | undefined;
  /** The files in the app's own package, which a search from the working directory has missed. */
  readonly missed?: EnvFiles | undefined;
  /** The shared files that an isolated class does not read. */
  readonly passedOver?: readonly Source[];
  /** Set for a test run whose environment is not `test` all the same. */
  readonly testRun?: TestRun | undefined;
}

function requireDisk(): Disk {
  if (!disk) throw usageError('There is no file system here. Pass the variables as the source option.');
  return disk;
}

function findProcess({ source, name }: Sourcing): Source {
  if (source) return withHandover(objectSource(source, 'the source option'));
  if (!name && !platform.variables())
    throw usageError('There is no process.env here. Pass the variables as the source option.');
  return processSource();
}

function startSearch({ source, envFiles, directory }: Sourcing): FileSearch | undefined {
  if (Array.isArray(envFiles) || (directory !== undefined && envFiles !== false)) return new FileSearch(requireDisk());
  return disk && (!source || envFiles === 'app') ? new FileSearch(disk) : undefined;
}

function findEnvFiles(search: FileSearch, options: Sourcing, name: string): Pick<Surroundings, 'envFiles' | 'missed'> {
  const { envFiles, directory, inheritEnvFiles, caller } = options;
  if (envFiles === false) return {};
  const here = directory === undefined ? search.here : search.disk.resolve(directory);
  if (envFiles && envFiles !== 'app')
    return { envFiles: listedFiles(envFiles.map((path) => search.file(search.disk.resolve(here, path)))) };
  if (directory !== undefined) {
    if (!search.disk.has(here, 'directory'))
      throw usageError(`The directory option names ${directory}, which is not a folder.`);
    return { envFiles: inheritEnvFiles ? search.inherited(here) : search.in(here, name) };
  }

  const from = (start: string | undefined): EnvFiles | undefined => {
    if (start === undefined) return undefined;
    if (!inheritEnvFiles) return search.nearest(start, name);
    return search.nearest(start, name) || start === here ? search.inherited(start) : undefined;
  };
  if (envFiles === 'app') return { envFiles: from(caller && search.appOf(caller)) ?? from(here) };
  const found = from(here);
  const app = found ? undefined : caller && search.packageOf(caller);
  return { envFiles: found, missed: app ? search.cascadeIn(app) : undefined };
}

/**
 * The process's idea of the name finds the .env files, which may then give the name that the process did not.
 * `claimsTestRuns` is true where an isolated class is there for a test run that names no environment.
 */
export function findSources(options: Sourcing, claimsTestRuns = false): Surroundings {
  const process = findProcess(options);
  const search = startSearch(options);
  const presumed = detectName(options.name, process, []);
  let files = search && findEnvFiles(search, options, presumed.value);
  const common = files?.envFiles?.common(presumed.value) ?? [];

  let name = common.length ? detectName(options.name, process, common) : presumed;
  let testRun = options.name?.trim() || name.value === 'test' ? undefined : testRunIn(process, common);
  if (testRun && claimsTestRuns && !testRun.isNamed) {
    name = { value: 'test', from: `${testRun.sign} in ${process.origin}` };
    files = search && findEnvFiles(search, options, name.value);
    testRun = undefined;
  }
  // Only an isolated Test has promised to keep tests from development.
  if (testRun?.isNamed && !claimsTestRuns) testRun = undefined;

  const sources = [process];
  if (options.secretsDirectory) sources.push(secretsDirectorySource(requireDisk(), options.secretsDirectory));
  if (files?.envFiles) sources.push(...files.envFiles.forEnvironment(name.value));
  return { name, sources, search, testRun, ...files };
}
