import { copyWithRisk } from '../../diagnostics/copies';
import { about, quotedValue, acceptedText, unresolvedValue } from '../../diagnostics/values';
import { joinAlike, warning, warningsOf, type Diagnostic } from '../../plan/resolution';
import { hasBrowserPrefix, isMasked, isServerSecret } from '../../secrets/secrecy';
import type { Assignment } from '../../sources/source';
import { isString } from '../../util/objects';
import type { VariableResult } from '../../variables/evaluate';
import { allDeclarations, type ClassCatalog } from '../classes/members';
import { importCycle } from '../project/import-cycle';
import type { App } from '../project/load-app';
import type { ClassResolution } from '../project/plan-app';
import type { Imports } from '../project/static-imports';
import { distinct, overridesOfOnce, undeclaredConditions, undeclaredReads } from './class-problems';
import type { Deployment } from './deployment';
import { importedDevDependencies } from './dev-dependencies';
import { anyAmbiguity, bareHash, duplicateKey, linesOf, swallowedLine, undeclaredKeys } from './env-traps';
import { missingFrameworkSteps } from './framework-steps';
import { changedTypes, falseVariants, unknownEnvironments } from './hierarchy';
import { notIsolated, unreadFile } from './isolation';
import { trackedKeyFile } from './key-file';
import { misspeltStatics, misspeltVariables, unknownUser } from './near-misses';
import { unlistedInTurbo } from './turbo';

/** What `check` has in hand. With --all there is no resolution, and only --from gives a deployment. */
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
      (result.status === 'invalid' && result.refusal.kind === 'strict') ||
      resolution.diagnostics.some(({ variable, code }) => variable === result.name && code !== 'deprecated');
    return resolution.results.filter((result) => !isDiagnosed(result)).map((result) => find(result, resolution));
  });
}

function stringifiedSecret(result: VariableResult): Found {
  if (!['undefined', 'null'].includes(acceptedText(result).trim()) || !isMasked(result)) return undefined;
  return about(result, 'is the text "undefined" or "null". Check the script that sets it.');
}

/** Bundlers publish a variable with such a prefix, whether a class declares it or only a .env file has it. */
function publishedSecrets(app: App, lines: readonly Assignment[]): string[] {
  const declared = allDeclarations(app);
  const names = new Set([...declared.map(([name]) => name), ...lines.map(({ name }) => name)]);
  return [...names].filter(hasBrowserPrefix).flatMap((name) => {
    const specs = declared.flatMap(([other, spec]) => (other === name ? [spec] : []));
    const isNamedSo = isServerSecret(name) && !specs.some(({ isPublic, role }) => isPublic || role === 'forbidden');
    if (!isNamedSo && !specs.some(({ isSecret }) => isSecret)) return [];
    return `${name} looks like a secret, but bundlers publish every variable with its prefix. Drop the prefix, and rotate the secret if a build has had it.`;
  });
}

/** The warnings that only `check` looks for, by code. docs/warnings.md lists them, and a test compares the two. */
export const CHECK_WARNINGS: Readonly<Record<string, Finder>> = {
  'other-environment': ({ deployment }) => [deployment?.otherEnvironment],
  'possible-copy': inValues((result, { plan, inputs }) => copyWithRisk('chance', result, plan, inputs)),
  'public-prefix': ({ app, resolution }) => publishedSecrets(app, resolution ? linesOf(resolution) : []),
  'not-isolated': inResolution(notIsolated),
  'unread-file': inValues(unreadFile),
  'misspelt-variable': inResolution(misspeltVariables),
  'unknown-user': inResolution(unknownUser),
  'misspelt-static': ({ catalog }) => misspeltStatics(catalog),
  'not-a-variant': ({ app }) => falseVariants(app),
  'unknown-environment': ({ app, catalog }) => unknownEnvironments(app, catalog),
  'changed-type': ({ catalog }) => changedTypes(catalog),
  'import-cycle': ({ app, importsOf }) => [importCycle(app, importsOf)],
  'dev-dependency': ({ app, catalog, importsOf }) => importedDevDependencies(app, catalog, importsOf),
  'undeclared-read': ({ app, resolution, catalog }) => [
    ...(resolution ? undeclaredReads(resolution.plan.selectedClass, catalog) : []),
    ...undeclaredConditions(app),
  ],
  'once-override': ({ app, catalog }) => overridesOfOnce(app, catalog),
  duplicate: inLines(duplicateKey),
  hash: inLines(bareHash),
  'ambiguous-line': inLines(anyAmbiguity),
  undeclared: inResolution((resolution, app) => undeclaredKeys(linesOf(resolution), app)),
  swallowed: inLines(swallowedLine),
  unresolved: inValues(unresolvedValue),
  quoted: inValues(quotedValue),
  stringified: inValues(stringifiedSecret),
  'tracked-keys': ({ app, resolution, deployment }) =>
    resolution && !deployment ? trackedKeyFile(app, resolution.plan.sources) : [],
  framework: ({ app, catalog }) => missingFrameworkSteps(app, catalog),
  turbo: ({ app, deployment }) => (deployment || app.isCompiled ? [] : unlistedInTurbo(app)),
};

/** The warnings of `check` alone, and then those of start-up. */
export function allWarnings(inspection: Inspection): Diagnostic[] {
  const { resolution, deployment } = inspection;
  const own = Object.entries(CHECK_WARNINGS).flatMap(([code, find]) =>
    find(inspection).flatMap((found) => (isString(found) ? warning(code, found) : (found ?? []))),
  );
  // An unimplemented guard is an error here, and a default that the deployment may well replace says nothing.
  const atStartUp = (resolution ? warningsOf(resolution) : []).filter(
    ({ code, variable = '' }) => code !== 'unimplemented' && !deployment?.skipped.has(variable),
  );
  return joinAlike(distinct([...own, ...atStartUp]));
}
