import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { groupBy } from '../../../../core/base/group-by';
import { fold } from '../../../../core/base/names';
import { isString } from '../../../../core/base/objects';
import { attempt } from '../../../../core/base/thrown';
import { entriesOf, pinnedHost, type Entry } from '../../../../core/classes/registry';
import { discoverSources, type FoundSources } from '../../../../core/plan/discover-sources';
import { detectIdentity } from '../../../../core/plan/identity';
import { createPlan, subjectOf, type ClassPlan } from '../../../../core/plan/plan';
import { parentEnvironments } from '../../../../core/plan/profile';
import { redactor } from '../../../../core/reporting/redact';
import { searchableSecrets } from '../../../../core/reporting/secret-values';
import { hasPrivateKey, MASK } from '../../../../core/secrets/credentials';
import { isMasked } from '../../../../core/secrets/secrecy';
import { keysOf } from '../../../../core/sources/keys';
import { Lookup } from '../../../../core/sources/lookup';
import { THE_PROCESS } from '../../../../core/sources/process';
import { objectSource, type Assignment } from '../../../../core/sources/source';
import { readInputs } from '../../../../core/start/read-inputs';
import { resolve as resolveVariables } from '../../../../core/start/resolve';
import { writtenDefault } from '../../../../core/variables/convert';
import { isFailed } from '../../../../core/variables/evaluate';
import { enclosingFolders, findModule, portablePath, type Project } from '../../../../project/locate';
import { readTextFile } from '../../../../project/text-file';
import { createDescriber } from '../../../app/describe/describer';
import { byName, type Description, type Item, type Items } from '../../../app/describe/description';
import { describeEnvironment } from '../../../app/describe/environment';
import { fingerprintOf, fingerprintOfCode } from '../../../app/describe/fingerprints';
import { plainItem } from '../../../app/describe/rules';
import { isSafeToPrint } from '../../../app/display';
import { loadApp, type App } from '../../../app/loading/load-app';
import { allDeclarations, catalogClasses, type ClassCatalog } from '../../../app/members';
import { NO_MACHINE } from '../../../app/plan-app';
import { sourceFile } from '../../../syntax/class-source';
import { importChains, importReader } from '../../../syntax/static-imports';

export interface FileValue extends Item {
  readonly isBlank: boolean;
  /** The names that it refers to with `${…}`. */
  readonly references: readonly string[];
  /** Those of them that have no fallback, and that no committed file gives. */
  readonly needs: readonly string[];
}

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
}

export interface Revision {
  /** By level and folded key. */
  readonly classes: ReadonlyMap<string, ClassDescription>;
  /** The options of the index file. */
  readonly options: Items;
  /** Each other file of the project that the classes load, with a fingerprint and the files that it imports. */
  readonly modules: ReadonlyMap<string, { readonly fingerprint: string; readonly imports: readonly string[] }>;
  readonly secretNames: ReadonlySet<string>;
  readonly secrets: readonly string[];
}

const NO_PROCESS = { process: objectSource({}, THE_PROCESS), inherited: undefined, exported: undefined };

/** The plan of one class with no process, no secrets directory and no store, so that only committed files count. */
function planOf(entry: Entry, app: App, found: FoundSources): ClassPlan {
  const { environments } = app.index;
  const byEnding = (): Pick<Entry, 'key'> | undefined =>
    [...environments.values()].findLast(({ key }) => fold(entry.key).endsWith(fold(key)));
  const { key } =
    entry.level === 'environments' ? entry : (parentEnvironments(entry.Class, environments)[0] ?? byEnding() ?? entry);
  const options = { ...app.options, name: key, user: null, host: null, groups: [] };
  const identity = detectIdentity(options, found, app.index.environments, NO_MACHINE);
  return createPlan(options, identity, subjectOf({ ...entry, registry: app.index }), found);
}

/** The lines that decide in a plan's files. Nothing is decrypted. */
function winningLines({
  sources: { files },
}: ClassPlan): { name: string; line: Assignment; expanded: string | undefined }[] {
  const lookup = new Lookup(files);
  return [...new Set(files.flatMap((file) => [...file.names()]))]
    .map((name) => ({
      name,
      line: lookup.candidatesOf(name)[0]!.raw as Assignment,
      expanded: attempt(() => lookup.read(name)?.text),
    }))
    .filter(({ line }) => !line.isContinuation);
}

function unmetVariables(plan: ClassPlan): string[] {
  const inputs = readInputs(plan);
  const { results } = resolveVariables({ ...plan, rules: [] }, inputs);
  const unmet = results.filter(
    (result) => result.status === 'missing' || (isFailed(result) && !inputs.values.has(result.name)),
  );
  return unmet.map(({ name }) => name);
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

function describeModules({ root, directory }: App, catalog: ClassCatalog): Revision['modules'] {
  const importsOf = importReader(root, 'all');
  const classFiles = new Set(catalog.classes.flatMap(({ Class }) => catalog.sourceOf(Class)?.path ?? []));
  const generated = ['index', 'registry'].map((stem) => findModule(directory, stem));
  const paths = [...importChains([...classFiles], importsOf).keys()].filter(
    (path) => !classFiles.has(path) && !generated.includes(path),
  );
  return new Map(
    paths.map((path) => {
      const fingerprint =
        attempt(() => fingerprintOfCode(sourceFile(path).program)) ?? fingerprintOf(readTextFile(path));
      return [
        portablePath(root, path),
        { fingerprint, imports: importsOf(path).files.map((file) => portablePath(root, file)) },
      ];
    }),
  );
}

/** Describes every class of a project in a snapshot. */
export async function describeRevision(project: Project): Promise<Revision> {
  process.chdir(project.root);
  const app = await loadApp({}, project);
  const { envFiles } = app.options;
  // A listed file that git ignores is not in the snapshot.
  const listed = typeof envFiles === 'object' ? envFiles.filter((path) => existsSync(path)) : envFiles;
  const found = {
    ...discoverSources({ ...app.options, envFiles: listed, secretsDirectory: undefined }),
    ...NO_PROCESS,
  };
  const plans = entriesOf(app.index).map((entry) => planOf(entry, app, found));
  const lines = plans.map(winningLines);

  const declarations = allDeclarations(app);
  const secretSpecs = declarations.filter(([name, spec]) => isMasked({ name, spec }));
  const secretNames = new Set(secretSpecs.flatMap(([name, spec]) => keysOf(name, spec).map((key) => key.name)));
  const declared = groupBy(
    declarations.flatMap(([name, spec]) => keysOf(name, spec).map((key) => ({ key, spec }))),
    ({ key }) => key.name,
  );
  const secrets = [
    ...secretSpecs.flatMap(([name, spec]) =>
      searchableSecrets({ name, spec, text: writtenDefault(spec) ?? '', value: undefined, isScalar: false }),
    ),
    ...lines
      .flat()
      .flatMap(({ name, line: { text } }) =>
        searchableSecrets({ name, spec: { isSecret: secretNames.has(name) }, text, value: undefined, isScalar: false }),
      ),
  ];
  const redact = redactor(secrets);
  const catalog = catalogClasses(app, { locatesAll: true });
  const describer = createDescriber(app, catalog, redact);

  const classes = plans.map((plan, index): [string, ClassDescription] => {
    const { level, key } = plan.selectedClass;
    const fileValues = lines[index]!.map(({ name, line, expanded }) => {
      // Nothing says that an undeclared key is no secret.
      const isShown =
        declared.has(name) &&
        !secretNames.has(name) &&
        declared.get(name)!.every(({ spec }) => isSafeToPrint(spec, line.text)) &&
        !hasPrivateKey(line.text) &&
        !line.text.startsWith('encrypted:');
      return {
        ...plainItem(name, isShown ? redact(line.text) || '""' : MASK, portablePath(app.root, resolve(line.origin))),
        fingerprint: fingerprintOf(expanded ?? line.text),
        isBlank: !line.text.trim(),
        needs:
          expanded === undefined
            ? (line.text.match(/(?<=\$\{)\w+(?=\}|:?\?)/g) ?? []).filter(
                (other) => !lines[index]!.some((given) => given.name === other),
              )
            : [],
        references: line.text.match(/(?<=\$\{)\w+/g) ?? [],
      };
    });
    const description = {
      ...describeEnvironment(plan, describer),
      label: level === 'environments' ? plan.profile.name : key,
      environment: fold(plan.profile.name),
      isDeployed: plan.profile.kind === 'deployed',
      aliasSuffixes: plan.aliasSuffixes,
      unmet: new Set(level === 'environments' ? unmetVariables(plan) : []),
      fileValues: byName(fileValues),
    };
    return [`${level} ${fold(key)} ${pinnedHost(plan.selectedClass.Class) ?? ''}`, description];
  });
  return {
    classes: new Map(classes),
    options: describeOptions(app),
    modules: describeModules(app, catalog),
    secretNames,
    secrets,
  };
}
