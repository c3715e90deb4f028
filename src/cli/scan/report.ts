import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isLocalName } from '../../environment/choosing/detect-name';
import { follows } from '../../environment/classes/class-info';
import { codeOf, messageOf } from '../../errors/thrown';
import { fold } from '../../names/fold';
import { packageRoot, shown, startFolder } from '../../project/locate';
import { filesIn } from '../../variables/evaluate';
import { printWarning } from '../output/terminal';
import { enterRunnableProject } from '../project/compiled';
import { loadApp, type App } from '../project/load-app';
import {
  choiceFor,
  localSurroundings,
  NO_MACHINE,
  targetOf,
  targetWithStores,
  type StoreFlags,
  type Target,
} from '../project/target';
import { appsHere, hasRunLoader, inOwnProcess } from '../workspace/each-app';
import { filesUnder, withoutOrigins, type ScannedFile } from './files';
import { stagedFiles, trackedFiles } from './git-files';
import { leakSearch, type Leak } from './search';
import { KEY_FILE, privateKeyForms, wantedForms } from './wanted';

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

function originsOf({ evaluation }: Target): string[] {
  const envFiles = filesIn(evaluation).map((path) => resolve(path));
  const keyFiles = envFiles.map((path) => join(dirname(path), KEY_FILE)).filter((path) => existsSync(path));
  return [...envFiles, ...keyFiles, ...evaluation.lookup.secretFiles().map((path) => resolve(path))];
}

/** As on a machine that lacks the key of an encrypted file. */
function warnOfUnreadable({ entry, evaluation }: Target): void {
  const names = evaluation.outcomes.filter(({ refusal }) => refusal?.kind === 'unreadable').map(({ name }) => name);
  if (names.length)
    printWarning(`${entry.key}'s ${names.join(', ')} cannot be read here, and so cannot be searched for.`);
}

/** An isolated deployment shares no value with development, so the secrets in its own files would go unnoticed. */
function isolatedDeployments(app: App, chosen: Target): Target[] {
  return [...app.index.environments.values()].flatMap(({ key, Class }) => {
    if (isLocalName(key) || !follows(Class, 'isolated') || fold(key) === fold(chosen.facts.name.value)) return [];
    const flags = { environment: key };
    const surroundings = localSurroundings(app, flags);
    const hasFiles = surroundings.envFiles?.folder && surroundings.envFiles.own(key).length;
    return hasFiles ? [targetOf(choiceFor(app, flags, NO_MACHINE, surroundings))] : [];
  });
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
  const [targets, origins, apart]: [Target[], string[], string[]] = [[], [], []];
  async function loadHere(): Promise<void> {
    const app = await loadApp(flags, enterRunnableProject(flags.dir));
    const chosen = await targetWithStores(choiceFor(app, flags), flags);
    const found = [chosen, ...(flags.environment ? [] : isolatedDeployments(app, chosen))];
    found.forEach(warnOfUnreadable);
    targets.push(...found);
    origins.push(...found.flatMap(originsOf));
  }
  if (!apps.length) await loadHere();
  for (const app of apps) {
    process.chdir(app);
    if (hasRunLoader(env)) apart.push(app);
    else
      await loadHere().catch((error) =>
        report.errors.push(`The secrets of ${shown(app)} were not searched for: ${messageOf(error)}`),
      );
  }

  const root = apps.length ? packageRoot() : process.cwd();
  const named = paths.map((path) => resolve(startFolder, path));
  const files = named.length
    ? withoutOrigins(named.flatMap(filesUnder), origins, root)
    : (flags.staged ? stagedFiles : trackedFiles)(root);
  report.class = [...new Set(targets.map(({ entry }) => entry.key))].join(' and ');
  const forms = new Map([...wantedForms(targets.map(({ evaluation }) => evaluation)), ...privateKeyForms(origins)]);
  await searchAll(files, forms, report);
  const parameters = process.argv.slice(2).map((word) => (paths.includes(word) ? resolve(startFolder, word) : word));
  for (const app of apart) addOwnSearch(app, [parameters[0]!, '--json', ...parameters.slice(1)], env, report);
  return report;
}
