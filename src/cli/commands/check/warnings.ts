import { fold } from '../../../core/base/names';
import { isString } from '../../../core/base/objects';
import { copyWithRisk } from '../../../core/checks/copies';
import { falseVariant, misdeclaredEnvironment } from '../../../core/checks/misdeclared';
import { about, acceptedText, quotedValue, unresolvedValue } from '../../../core/checks/values';
import { isProduction } from '../../../core/plan/profile';
import { errorsOf, failure, joinAlike, warning, warningsOf, type Diagnostic } from '../../../core/plan/resolution';
import { wholeProcess } from '../../../core/plan/source-stack';
import { isMasked } from '../../../core/secrets/secrecy';
import { hasBrowserPrefix, signOfName } from '../../../core/secrets/secret-names';
import type { Assignment } from '../../../core/sources/source';
import type { VariableResult } from '../../../core/variables/evaluate';
import { unreadFile } from '../../app/isolation';
import { importCycle } from '../../app/loading/import-cycle';
import type { App } from '../../app/loading/load-app';
import { allDeclarations, type ClassCatalog } from '../../app/members';
import type { ClassResolution } from '../../app/plan-app';
import type { Deployment } from '../../deployments/deployment';
import type { Imports } from '../../syntax/static-imports';
import { distinct, overridesOfOnce, undeclaredConditions, undeclaredReads } from './class-problems';
import { deploymentFindings } from './deployment-findings';
import { importedDevDependencies } from './dev-dependencies';
import { anyAmbiguity, bareHash, duplicateKey, linesOf, swallowedLine, undeclaredKeys } from './env-traps';
import { missingFrameworkSteps } from './framework-steps';
import { changedTypes, unknownEnvironments } from './hierarchy';
import { trackedKeyFile } from './key-file';
import { misspeltStatics, misspeltVariables } from './near-misses';
import { lostDefault, othersOverrides } from './overrides';
import { unlistedInTurbo } from './turbo';

/** What `check` has in hand. With --all there is no resolution, except for each listed deployment. */
export interface Inspection {
  readonly app: App;
  readonly catalog: ClassCatalog;
  readonly importsOf: (file: string) => Imports;
  readonly resolution?: ClassResolution | undefined;
  readonly deployment?: Deployment | undefined;
}

type Found = string | Diagnostic | undefined;
type Finder = (inspection: Inspection) => readonly Found[];

function inResolution(find: (resolution: ClassResolution, app: App) => readonly Found[]): Finder {
  return ({ resolution, app }) => (resolution ? find(resolution, app) : []);
}

function inLines(find: (line: Assignment, app: App) => Found): Finder {
  return inResolution((resolution, app) => linesOf(resolution).map((line) => find(line, app)));
}

/** One diagnostic about a value is enough, so the values that start-up has one for are left out. */
function inValues(find: (result: VariableResult, resolution: ClassResolution) => Found): Finder {
  return inResolution((resolution) => {
    const isDiagnosed = (result: VariableResult): boolean =>
      (result.status === 'invalid' && result.refusal.kind === 'finding') ||
      result.spec.isVerbatim ||
      resolution.diagnostics.some(({ variable, code }) => variable === result.name && code !== 'deprecated');
    return resolution.results.filter((result) => !isDiagnosed(result)).map((result) => find(result, resolution));
  });
}

function stringifiedSecret(result: VariableResult): Found {
  if (!['undefined', 'null'].includes(acceptedText(result).trim()) || !isMasked(result)) return undefined;
  return about(result, 'is the text "undefined" or "null". Check the script that sets it.');
}

/** Bundlers publish a variable with such a prefix, whether a class declares it or only a .env file has it. */
function publishedSecrets(app: App, lines: readonly Assignment[]): Diagnostic[] {
  const declared = allDeclarations(app);
  const names = new Set([...declared.map(([name]) => name), ...lines.map(({ name }) => name)]);
  return [...names].filter(hasBrowserPrefix).flatMap((name) => {
    const specs = declared.flatMap(([other, spec]) => (other === name ? [spec] : []));
    const problem =
      'but bundlers publish every variable with its prefix. Drop the prefix, and rotate the secret if a build has had it.';
    if (specs.some(({ isSecret }) => isSecret)) return failure('public-prefix', `${name} is a secret, ${problem}`);
    const isNamedSo =
      signOfName(name) === 'server' && !specs.some(({ isPublic, role }) => isPublic || role === 'forbidden');
    return isNamedSo ? warning('public-prefix', `${name} looks like a secret, ${problem}`) : [];
  });
}

/** Start-up sets NODE_ENV only for production. Under -e alone, this shell says nothing about a deployment. */
function unsetNodeEnv({ resolution, deployment }: Inspection): Found {
  if (!resolution || (resolution.plan.identity.isFlagged && !deployment)) return undefined;
  const { profile, sources, specs } = resolution.plan;
  const isSet =
    wholeProcess(sources).some((source) => source.get('NODE_ENV')) ||
    specs.get('NODE_ENV')?.isExported ||
    deployment?.values.unseen.names.has('NODE_ENV');
  if (isSet || profile.kind !== 'deployed' || isProduction(profile)) return undefined;
  return `${profile.name} is deployed, but NODE_ENV is not set, so Express and others run as in development and send stack traces to visitors. Set NODE_ENV=production in the process, since libraries do not read .env files.`;
}

/** Start-up refuses what is sure among these, unless -e or the name option has named the environment. */
function misdeclaredEnvironments({ app: { index, options }, resolution }: Inspection): Found[] {
  return [...index.environments.values()].map(({ key }) => {
    const found = misdeclaredEnvironment(key, index.environments) ?? falseVariant(key, index.environments);
    const isChosen = resolution && fold(resolution.plan.profile.name) === fold(key);
    if (isChosen && errorsOf(resolution).some(({ code }) => code === found?.code)) return undefined;
    const isRefused = found?.isSure && options.strictName !== false && (isChosen || !resolution);
    return isRefused ? failure(found.code, found.message) : found;
  });
}

/** A deployment's unread names have a finder of their own. */
function onThisMachine(find: Finder): Finder {
  return (inspection) => (inspection.deployment ? [] : find(inspection));
}

/** What only `check` looks for in one start, by code. A bare message is a warning. */
const START_FINDERS: Readonly<Record<string, Finder>> = {
  unread: ({ deployment, app }) => (deployment ? deploymentFindings(deployment, app) : []),
  'possible-copy': inValues((result, { plan, inputs }) => copyWithRisk('chance', result, plan, inputs)),
  'node-env': (inspection) => [unsetNodeEnv(inspection)],
  'unread-file': inValues(unreadFile),
  'lost-default': inValues(lostDefault),
  'overrides-nothing': ({ resolution, deployment, app, catalog }) =>
    resolution && !deployment ? othersOverrides(resolution, app, catalog) : [],
  'misspelt-variable': onThisMachine(inResolution(misspeltVariables)),
  duplicate: inLines(duplicateKey),
  hash: inLines(bareHash),
  'ambiguous-line': inLines(anyAmbiguity),
  undeclared: onThisMachine(inResolution((resolution, app) => undeclaredKeys(linesOf(resolution), app))),
  swallowed: inResolution((resolution) => linesOf(resolution).map((line) => swallowedLine(line, resolution.plan))),
  unresolved: inValues(unresolvedValue),
  quoted: inValues(quotedValue),
  stringified: inValues(stringifiedSecret),
};

/** What it looks for in the classes and the project. */
const PROJECT_FINDERS: Readonly<Record<string, Finder>> = {
  'public-prefix': ({ app, resolution }) => publishedSecrets(app, resolution ? linesOf(resolution) : []),
  'misspelt-static': ({ catalog }) => misspeltStatics(catalog),
  'not-a-variant': misdeclaredEnvironments,
  'unknown-environment': ({ app, catalog }) => unknownEnvironments(app, catalog),
  'changed-type': ({ catalog }) => changedTypes(catalog),
  'import-cycle': ({ app, importsOf }) => [importCycle(app, importsOf)],
  'dev-dependency': ({ app, catalog, importsOf }) => importedDevDependencies(app, catalog, importsOf),
  'undeclared-read': ({ app, resolution, catalog }) => [
    ...(resolution ? undeclaredReads(resolution.plan.selectedClass, catalog) : []),
    ...undeclaredConditions(app),
  ],
  'once-override': ({ app, catalog }) => overridesOfOnce(app, catalog),
  'tracked-keys': ({ app, resolution }) => trackedKeyFile(app, resolution?.plan.sources),
  framework: ({ app, catalog }) => missingFrameworkSteps(app, catalog),
  turbo: ({ app, deployment }) => (deployment || app.isCompiled ? [] : unlistedInTurbo(app)),
};

/** What `check` alone finds, and then the warnings of start-up. The project is not searched again for a listed deployment. */
export function allFindings(inspection: Inspection): Diagnostic[] {
  const { resolution, deployment } = inspection;
  const finders = { ...START_FINDERS, ...(!deployment?.listing && PROJECT_FINDERS) };
  const own = Object.entries(finders).flatMap(([code, find]) =>
    find(inspection).flatMap((found) => (isString(found) ? warning(code, found) : (found ?? []))),
  );
  // An unimplemented guard is an error here, and a default that the deployment may well replace says nothing.
  const atStartUp = (resolution ? warningsOf(resolution) : []).filter(
    ({ code, variable = '' }) => code !== 'unimplemented' && !deployment?.skipped.has(variable),
  );
  return joinAlike(distinct([...own, ...atStartUp]));
}
