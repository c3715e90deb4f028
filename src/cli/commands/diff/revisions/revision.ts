import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { groupBy } from '../../../../core/base/group-by';
import { fold } from '../../../../core/base/names';
import { isString } from '../../../../core/base/objects';
import { lineage } from '../../../../core/classes/class-info';
import { entriesOf, pinnedHost, type Entry } from '../../../../core/classes/registry';
import { discoverSources, type FoundSources } from '../../../../core/plan/discover-sources';
import { detectIdentity } from '../../../../core/plan/identity';
import { createPlan, subjectOf, type ClassPlan } from '../../../../core/plan/plan';
import { errorsOf, filesRead, type Resolution } from '../../../../core/plan/resolution';
import { redactor } from '../../../../core/reporting/redact';
import { secretsOf } from '../../../../core/reporting/secret-values';
import { keysOf } from '../../../../core/sources/keys';
import { THE_PROCESS } from '../../../../core/sources/process';
import { objectSource, textIn } from '../../../../core/sources/source';
import { isFailed, type FailedResult } from '../../../../core/variables/evaluate';
import type { Spec } from '../../../../core/variables/spec';
import { enclosingFolders, portablePath, type Project } from '../../../../project/locate';
import { describeClass } from '../../../app/describe/class';
import { createDescriber } from '../../../app/describe/describer';
import { byName, type Description, type Items } from '../../../app/describe/description';
import { fingerprintOf, leaveOutOfFingerprints } from '../../../app/describe/fingerprints';
import { plainItem } from '../../../app/describe/rules';
import { loadApp, type App } from '../../../app/loading/load-app';
import { allDeclarations, catalogClasses, environmentKeyOf } from '../../../app/members';
import { NO_MACHINE, resolveApp } from '../../../app/plan-app';
import { callSettings, type SettingValue } from '../../../app/setting-values';
import { inspectListing, type Deployment } from '../../../deployments/deployment';
import { describeDeployment, type DeploymentDescription } from '../../../deployments/description';
import { layerReader } from '../../../deployments/layers';
import { listingsOf, type Listing } from '../../../deployments/listing';
import { errorText } from '../../../terminal/errors';
import type { LoadedFile } from './code/code-file';
import { loadedFiles, type Snapshot } from './code/loaded-files';
import { namedFileFinder } from './code/named-files';
import { describeFileValues, type FileValue } from './file-values';
import { secretsOfRevision, type Secrets } from './secrets';

/** One registered class at one revision. */
export interface ClassDescription extends Description {
  /** An environment's name, or the name of a user's or a host's class. */
  readonly label: string;
  /** The folded name of its environment. */
  readonly environment: string;
  readonly isDeployed: boolean;
  readonly aliasSuffixes: readonly string[];
  /** The variables that stop a start with only the committed files: they are missing, or their default is refused. */
  readonly unmet: ReadonlySet<string>;
  /** The winning line of each name in the committed .env files that it reads. The owner is the file. */
  readonly fileValues: Items<FileValue>;
  /** What stops a start with only the committed files, each in a few words. */
  readonly refusals: readonly string[];
  /** The names of the classes that it is made of, the root first, and their files from the repository's root. */
  readonly lineage: readonly string[];
  readonly classFiles: readonly string[];
  /** The committed files that its values, or the option `secretsDirectory`, name. */
  readonly namedFiles: readonly string[];
  /** Its listed deployments, by label. A string says why one cannot be read. */
  readonly deployments: ReadonlyMap<string, DeploymentDescription | string>;
  /** With --values, what its settings give with only the committed files. */
  readonly results: Items;
}

export interface RevisionRequest {
  readonly project: Project;
  readonly snapshot: Snapshot;
  /** The caller's variables. Only the commands that print a deployment's values get them. */
  readonly variables: NodeJS.ProcessEnv;
  /** With --values, how long to wait for a setting. */
  readonly timeout: number | undefined;
}

export interface Revision {
  /** By level and folded key. */
  readonly classes: ReadonlyMap<string, ClassDescription>;
  /** The options of the index file. */
  readonly options: Items;
  readonly files: ReadonlyMap<string, LoadedFile>;
  readonly secretNames: ReadonlySet<string>;
}

const NO_PROCESS = { process: objectSource({}, THE_PROCESS), inherited: undefined, exported: undefined };

/** The plan of one class with no process, no secrets directory and no store, so that only committed files count. */
function planOf(entry: Entry, app: App, found: FoundSources): ClassPlan {
  const options = { ...app.options, name: environmentKeyOf(entry, app.index), user: null, host: null, groups: [] };
  const identity = detectIdentity(options, found, app.index.environments, NO_MACHINE);
  return createPlan(options, identity, subjectOf({ ...entry, registry: app.index }), found);
}

function outcomeOf({ results, inputs, diagnostics }: Resolution): Pick<ClassDescription, 'unmet' | 'refusals'> {
  const failed = results.filter(isFailed);
  const isUnmet = (result: FailedResult): boolean =>
    result.status === 'missing' ||
    (result.status === 'invalid' && !inputs.values.has(result.name) && result.refusal.kind !== 'rule');
  const refused = failed.filter((result) => !isUnmet(result)).map(({ name }) => `${name} is refused`);
  return {
    unmet: new Set(failed.filter(isUnmet).map(({ name }) => name)),
    refusals: [...new Set([...refused, ...errorsOf({ diagnostics }).map(({ code }) => code)])],
  };
}

function describeOptions({ options: { cwd: _, caller: __, source, ...options }, root }: App): Items {
  // The two snapshots lie side by side, so a path from the root is the same in both.
  const fromRoot = (value: unknown): unknown =>
    isString(value) && value.startsWith(enclosingFolders(root).at(-1)!) ? portablePath(root, value) : value;
  const inWords = (value: unknown): string =>
    typeof value === 'function' ? 'a function' : [value].flat().map(fromRoot).join(', ');
  const given = Object.entries({ ...options, source: source && 'an object' }).filter(
    ([, value]) => value !== undefined,
  );
  return byName(given.map(([name, value]) => plainItem(`option ${name}`, inWords(value))));
}

function resultItems(values: ReadonlyMap<string, SettingValue>): Items {
  const called = [...values].filter(([, { status }]) => status !== 'skipped');
  return byName(
    called.map(([name, { status, text, raw }]) => ({
      ...plainItem(name, text),
      fingerprint: fingerprintOf(status, raw),
    })),
  );
}

/** How the process that describes a revision reports to the command. */
export interface Progress {
  loaded(): Promise<unknown>;
  /** Gives the secrets of both revisions for this one's. */
  exchange(own: Secrets): Promise<Secrets>;
}

/** Describes every class of a project in a snapshot. */
export async function describeRevision(
  { project, snapshot, variables, timeout }: RevisionRequest,
  progress: Progress,
): Promise<Revision> {
  process.chdir(project.root);
  leaveOutOfFingerprints(snapshot.folder);
  const app = await loadApp({}, project);
  const { envFiles } = app.options;
  // A listed file that git ignores is not in the snapshot.
  const listed = typeof envFiles === 'object' ? envFiles.filter((path) => existsSync(path)) : envFiles;
  const found = {
    ...discoverSources({ ...app.options, envFiles: listed, secretsDirectory: undefined }),
    ...NO_PROCESS,
  };
  const resolutions = entriesOf(app.index).map((entry) => resolveApp(planOf(entry, app, found)));
  await progress.loaded();
  const read = layerReader(app.root, variables);
  const deployments = new Map<Listing, Deployment | string>();
  for (const listing of listingsOf(app))
    deployments.set(listing, await inspectListing(app, listing, read).catch(errorText));
  const deployed = [...deployments.values()].flatMap((deployment) =>
    isString(deployment) ? [] : deployment.resolution,
  );
  const own = secretsOfRevision(app, resolutions, deployed);
  const secrets = await progress.exchange(own);
  const [redact, secretNames] = [redactor(secrets.texts), new Set(secrets.names)];
  const declared = groupBy(
    allDeclarations(app).flatMap(([name, spec]) => keysOf(name, spec).map((key) => ({ key, spec }))),
    ({ key }) => key.name,
  );
  const publicSpecs = (key: string): Spec[] | undefined =>
    secretNames.has(key) ? undefined : declared.get(key)?.map(({ spec }) => spec);
  const catalog = catalogClasses(app, { locatesAll: true });
  const describer = createDescriber(app, catalog, redact);
  const owners = new Map(catalog.classes.map(({ Class, owner }) => [Class, owner]));

  const pathOf = (file: string): string => portablePath(snapshot.folder, resolve(file));
  // The .env files that a class reads are compared line by line.
  const envFilesRead = new Set(resolutions.flatMap(filesRead).map(pathOf));
  const findNamed = namedFileFinder(
    snapshot.files.filter((path) => !envFilesRead.has(path)),
    pathOf(app.root),
  );
  const { secretsDirectory } = app.options;
  const mounted = snapshot.files.filter((path) => secretsDirectory && path.startsWith(`${pathOf(secretsDirectory)}/`));
  function filesNamedBy({ sources }: ClassPlan): string[] {
    const texts = sources.files.flatMap((file) => Array.from(file.names(), (name) => textIn(file, name)!));
    return [...mounted, ...findNamed(pathOf('.env'), texts, false)];
  }

  const classes = new Map<string, ClassDescription>();
  for (const resolution of resolutions) {
    const { plan } = resolution;
    const { level, key, Class } = plan.selectedClass;
    const written = lineage(Class).filter(catalog.sourceOf);
    const allSecrets = [...secrets.texts, ...secretsOf(resolution)];
    classes.set(`${level} ${fold(key)} ${pinnedHost(Class) ?? ''}`, {
      ...describeClass(plan, describer),
      ...outcomeOf(resolution),
      label: level === 'environments' ? plan.profile.name : key,
      environment: fold(plan.profile.name),
      isDeployed: plan.profile.kind === 'deployed',
      aliasSuffixes: plan.aliasSuffixes,
      fileValues: describeFileValues(plan, app.root, publicSpecs, redact),
      lineage: written.map((ancestor) => owners.get(ancestor)!),
      classFiles: written.map((ancestor) => pathOf(catalog.sourceOf(ancestor)!.path)),
      namedFiles: filesNamedBy(plan),
      deployments: new Map(
        [...deployments]
          .filter(([{ entry }]) => entry.Class === Class)
          .map(([{ label }, one]) => [label, isString(one) ? one : describeDeployment(one, app, secrets.texts)]),
      ),
      results: resultItems(timeout ? await callSettings(resolution, catalog, timeout, allSecrets) : new Map()),
    });
  }
  return {
    classes,
    options: describeOptions(app),
    files: loadedFiles(
      app,
      catalog,
      snapshot,
      findNamed,
      [...classes.values()].flatMap(({ namedFiles }) => namedFiles),
    ),
    secretNames: new Set(own.names),
  };
}
