import { resolve } from 'node:path';
import { codeOf } from '../../../core/base/thrown';
import { packageRoot, shown, startFolder } from '../../../project/locate';
import { appsHere, hasRunLoader, inOwnProcess } from '../../app/each-app';
import { enterRunnableProject } from '../../app/loading/compiled';
import { loadApp } from '../../app/loading/load-app';
import type { ClassResolution, StoreFlags } from '../../app/plan-app';
import { errorText } from '../../terminal/errors';
import { keyFilesOf, originsOf, resolutionsOf } from './environments';
import { filesUnder, withoutOrigins, type ScannedFile } from './files';
import { stagedFiles, trackedFiles } from './git-files';
import { leakSearch, type Leak } from './search';
import { privateKeyForms, wantedForms } from './wanted';

export interface ScanFlags extends StoreFlags {
  readonly staged?: boolean;
  readonly json?: boolean;
}

export interface Report {
  class: string;
  files: number;
  variables: string[];
  readonly leaks: (Leak & { file: string })[];
  readonly unsearched: { file: string; reason: string }[];
  /** What has kept the search from being whole. */
  readonly errors: string[];
}

async function searchAll(files: readonly ScannedFile[], forms: Map<string, string>, report: Report): Promise<void> {
  const search = leakSearch(forms);
  report.variables = [...new Set(forms.values())];
  for (const scanned of files) {
    const file = shown(scanned.path);
    if ('whyNot' in scanned) {
      report.unsearched.push({ file, reason: scanned.whyNot });
      continue;
    }
    try {
      const { leaks = [], isCompressed = false } = forms.size ? await search(scanned.read()) : {};
      for (const leak of leaks) report.leaks.push({ file, ...leak });
      if (isCompressed || file.endsWith('.br')) report.unsearched.push({ file, reason: 'it is compressed' });
      else report.files++;
    } catch (error) {
      report.errors.push(`${file} cannot be read (${codeOf(error)}).`);
    }
  }
}

/** For an app whose secrets cannot be loaded here, since another app's loader of .env files has filled the process. */
function addOwnSearch(app: string, parameters: readonly string[], env: NodeJS.ProcessEnv, report: Report): void {
  const { output, error } = inOwnProcess(app, env, true, parameters);
  if (!output) return void report.errors.push(`The secrets of ${shown(app)} were not searched for: ${error}`);
  const own = JSON.parse(output) as Report;
  report.variables = [...new Set([...report.variables, ...own.variables])];
  report.errors.push(...own.errors);
  for (const leak of own.leaks.map(({ file, ...rest }) => ({ file: shown(resolve(app, file)), ...rest })))
    if (!report.leaks.some((other) => JSON.stringify(other) === JSON.stringify(leak))) report.leaks.push(leak);
}

/** At a workspace's root, the files are read once for the secrets of all its apps. */
export async function reportOn(paths: readonly string[], flags: ScanFlags): Promise<Report> {
  const report: Report = { class: '', files: 0, variables: [], leaks: [], unsearched: [], errors: [] };
  const apps = flags.dir === undefined ? await appsHere() : [];
  const env = { ...process.env };
  const [resolutions, origins, apart]: [ClassResolution[], string[], string[]] = [[], [], []];
  const keyFiles = new Set<string>();
  async function loadHere(): Promise<void> {
    const app = await loadApp(flags, enterRunnableProject(flags.dir));
    const found = await resolutionsOf(app, flags);
    resolutions.push(...found);
    origins.push(...found.flatMap(originsOf));
    for (const path of found.flatMap(keyFilesOf)) keyFiles.add(path);
  }
  if (!apps.length) await loadHere();
  for (const app of apps) {
    process.chdir(app);
    if (hasRunLoader(env)) apart.push(app);
    else
      await loadHere().catch((error) =>
        report.errors.push(`The secrets of ${shown(app)} were not searched for: ${errorText(error)}`),
      );
  }

  const root = apps.length ? packageRoot() : process.cwd();
  const named = paths.map((path) => resolve(startFolder, path));
  const files = named.length
    ? withoutOrigins(named.flatMap(filesUnder), [...origins, ...keyFiles], root)
    : (flags.staged ? stagedFiles : trackedFiles)(root);
  report.class = [...new Set(resolutions.map(({ plan }) => plan.className))].join(' and ');
  const forms = new Map([...wantedForms(resolutions), ...privateKeyForms(keyFiles)]);
  await searchAll(files, forms, report);
  const parameters = process.argv.slice(2).map((word) => (paths.includes(word) ? resolve(startFolder, word) : word));
  for (const app of apart) addOwnSearch(app, [parameters[0]!, '--json', ...parameters.slice(1)], env, report);
  return report;
}
