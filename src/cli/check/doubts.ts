import { about, quotedValue, takenText, unresolvedValue } from '../../environment/doubts/about-values';
import { DOUBTS, type CheckCode } from '../../environment/doubts/list';
import type { Finding } from '../../environment/doubts/warning';
import { hasInvisible } from '../../names/invisible';
import { isText } from '../../objects/objects';
import { isHidden } from '../../secrets/secrecy';
import type { Assignment } from '../../sources/source';
import type { Outcome } from '../../variables/evaluate';
import type { ClassCatalog } from '../classes/members';
import { importCycle } from '../project/import-cycle';
import type { App } from '../project/load-app';
import type { Target } from '../project/target';
import { distinct, undeclaredReads } from './class-problems';
import type { Deployment } from './deployment';
import { anyAmbiguity, bareHash, duplicateKey, linesOf, swallowedLine, undeclaredKeys } from './env-traps';
import { missingFrameworkSteps } from './framework-steps';
import { copiedIntoDeployment, notIsolated, unreadFile } from './isolation';
import { trackedKeyFile } from './key-file';
import { misspeltStatics, misspeltVariables, unknownUser } from './near-misses';
import { unlistedInTurbo } from './turbo';

/** What `check` has in hand. With --all there is no target, and only --from gives a deployment. */
export interface Inspection {
  readonly app: App;
  readonly catalog: ClassCatalog;
  readonly target?: Target | undefined;
  readonly deployment?: Deployment | undefined;
}

type Found = string | Finding | undefined;
type Finder = (inspection: Inspection) => readonly Found[];

function inTarget(find: (target: Target, app: App) => readonly Found[]): Finder {
  return ({ target, app }) => (target ? find(target, app) : []);
}

function inLines(find: (line: Assignment, app: App) => Found): Finder {
  return inTarget(({ evaluation }, app) => linesOf(evaluation).map((line) => find(line, app)));
}

/** One doubt about a value is enough, so those that start-up has doubted are left out. */
function inValues(find: (outcome: Outcome, target: Target) => Found): Finder {
  return inTarget((target) => {
    const isDoubted = ({ name, refusal }: Outcome): boolean =>
      refusal?.kind === 'strict' ||
      target.warnings.some(({ variable, code }) => variable === name && code !== 'deprecated');
    return target.evaluation.outcomes.filter((outcome) => !isDoubted(outcome)).map((outcome) => find(outcome, target));
  });
}

function stringifiedSecret(outcome: Outcome): Found {
  if (!['undefined', 'null'].includes(takenText(outcome).trim()) || !isHidden(outcome)) return undefined;
  return about(outcome, 'is the word that a script writes for a missing value. Set the real one.');
}

function invisibleInSecret(outcome: Outcome): Found {
  const text = takenText(outcome);
  if (!(hasInvisible(text) || text.includes('\u00a0')) || !isHidden(outcome)) return undefined;
  return about(outcome, 'holds an invisible character, as text that is copied from a page may. Type it anew.');
}

/** One for each doubt of the list that only `check` looks for, which the type makes sure of. */
const FINDERS: Readonly<Record<CheckCode, Finder>> = {
  'other-environment': ({ deployment }) => [deployment?.otherEnvironment],
  'copied-value': ({ app, deployment }) => (deployment ? copiedIntoDeployment(deployment.target, app) : []),
  'not-isolated': inTarget(notIsolated),
  'unread-file': inValues(unreadFile),
  'misspelt-variable': inTarget(misspeltVariables),
  'unknown-user': inTarget(unknownUser),
  'misspelt-static': ({ app, catalog }) => misspeltStatics(app, catalog),
  'import-cycle': ({ app }) => [importCycle(app)],
  'undeclared-read': ({ target, catalog }) => (target ? undeclaredReads(target.entry, catalog) : []),
  undeclared: inTarget(({ evaluation }, app) => undeclaredKeys(linesOf(evaluation), app)),
  duplicate: inLines(duplicateKey),
  hash: inLines(bareHash),
  'ambiguous-line': inLines(anyAmbiguity),
  swallowed: inLines(swallowedLine),
  unresolved: inValues(unresolvedValue),
  quoted: inValues(quotedValue),
  stringified: inValues(stringifiedSecret),
  invisible: inValues(invisibleInSecret),
  'tracked-keys': ({ app, target, deployment }) =>
    target && !deployment ? trackedKeyFile(app, target.surroundings) : [],
  framework: ({ app, catalog }) => missingFrameworkSteps(app, catalog),
  turbo: ({ app, deployment }) => (deployment || app.isCompiled ? [] : unlistedInTurbo(app)),
};

/** The warnings of start-up, and then those of `check` alone. */
export function allDoubts(inspection: Inspection): Finding[] {
  const { target, deployment } = inspection;
  // A default that the deployment may well replace says nothing.
  const atStartUp = target?.warnings.filter(({ variable }) => !deployment?.skipped.has(variable)) ?? [];
  const own = DOUBTS.filter((doubt) => doubt.when === 'check').flatMap(({ code }) =>
    FINDERS[code](inspection).flatMap((found) => (isText(found) ? { code, message: found } : (found ?? []))),
  );
  return distinct([...own, ...atStartUp]);
}
