// Judges one start: this machine's, or a deployment's.
import { InvalidVariablesError } from '../../../core/base/errors';
import { codeOf, messageOf } from '../../../core/base/thrown';
import { entriesOf } from '../../../core/classes/registry';
import { hasUnaskedStores } from '../../../core/plan/plan';
import { errorsOf, failure, type Diagnostic, type Resolution } from '../../../core/plan/resolution';
import { startupError } from '../../../core/reporting/error-report';
import { validationMode } from '../../../core/start/report';
import { isFailed, type FailedResult } from '../../../core/variables/evaluate';
import { PUBLIC_SETTINGS_ERROR } from '../../../features/public/public-json';
import type { App } from '../../app/loading/load-app';
import type { ClassCatalog } from '../../app/members';
import {
  planApp,
  readWithStores,
  resolveApp,
  withInstance,
  type ClassResolution,
  type StoreFlags,
} from '../../app/plan-app';
import { checkedPublicJson } from '../../app/public-settings';
import { sampleOf } from '../../codegen/samples/sample-file';
import type { Deployment } from '../../deployments/deployment';
import { brokenOverrides, unimplementedGuards } from './class-problems';
import { connect } from './connect';
import type { Inspection } from './warnings';

export interface CheckFlags extends StoreFlags {
  readonly all?: boolean;
  readonly connect?: boolean;
  readonly from?: string[];
  readonly container?: string;
  readonly json?: boolean;
  readonly quiet?: boolean;
  readonly strict?: boolean;
}

export interface Verdict {
  resolution?: ClassResolution;
  deployment?: Deployment | undefined;
  /** With --connect, the resources whose checks have passed. */
  connected?: string[];
  invalid?: InvalidVariablesError;
  readonly problems: Diagnostic[];
  readonly warnings: Diagnostic[];
  readonly skipped: { name: string; reason: string }[];
}

/** Errors with which the app would refuse to start. Any other means that the check itself could not run. */
const REFUSALS: ReadonlyMap<unknown, string> = new Map([
  ['OBJENV_ENVIRONMENT_MISSING', 'no-class'],
  ['OBJENV_ENV_FILE', 'env-file'],
  ['OBJENV_TEST_IN_PRODUCTION', 'test-in-production'],
  ['OBJENV_SECRET_STORE', 'store'],
  [PUBLIC_SETTINGS_ERROR, 'public-settings'],
  ['OBJENV_UNABLE_TO_INSTANTIATE', 'constructor'],
  ['OBJENV_CHECK_FAILED', 'resource'],
  ['OBJENV_CLOSE_FAILED', 'resource'],
]);

/** Runs the constructor, the leak test of `objenv public` and, with --connect, the checks of the resources. */
function tryOut(resolution: ClassResolution, flags: CheckFlags, verdict: Verdict): Promise<void> {
  return withInstance(resolution, async (instance) => {
    if ('publicSettings' in instance) checkedPublicJson(instance, resolution);
    // An environment that would be refused may hold another one's address.
    if (!flags.connect || verdict.problems.length) return;
    const { passed, skipped } = await connect(instance);
    verdict.connected = passed;
    verdict.skipped.push(...skipped);
  });
}

function inactiveVariables({ results }: Resolution): Verdict['skipped'] {
  return results
    .filter(({ status }) => status === 'inactive')
    .map(({ name, spec }) => ({
      name,
      reason: `none of its groups is active. Pass --groups ${spec.groups?.[0]} to check it`,
    }));
}

/** The rules that were not judged, except those whose variable the report has already. */
function skippedRules({ ruleResults }: Resolution, failed: readonly FailedResult[]): Verdict['skipped'] {
  return ruleResults
    .filter((result) => result.status === 'skipped')
    .filter(({ variable }) => !failed.some(({ name }) => name === variable))
    .map(({ sentence, variable }) => ({
      name: sentence,
      reason: `the rule reads ${variable}, which has no value to judge here`,
    }));
}

async function resolveHere(app: App, flags: CheckFlags): Promise<ClassResolution> {
  const plan = planApp(app, flags);
  return resolveApp(plan, { ...(await readWithStores(plan, flags)), sample: sampleOf(app) });
}

export function emptyVerdict(): Verdict {
  return { problems: [], warnings: [], skipped: [] };
}

export function addDiagnostics(verdict: Verdict, diagnostics: readonly Diagnostic[]): void {
  for (const found of diagnostics) (found.severity === 'error' ? verdict.problems : verdict.warnings).push(found);
}

export function isOk({ invalid, problems, warnings }: Verdict, { strict }: CheckFlags): boolean {
  return !invalid && !problems.length && !(strict && warnings.length);
}

/** The faults of the chosen class that need no variable to be seen. */
function classFaults(resolution: ClassResolution, app: App, catalog: ClassCatalog): Diagnostic[] {
  const { level, key, Class } = resolution.plan.selectedClass;
  // A deployment may have loaded the classes again.
  const all = entriesOf(app.index);
  const entry =
    all.find((other) => other.Class === Class) ?? all.find((other) => other.level === level && other.key === key);
  const entries = entry ? [entry] : [];
  const guards = unimplementedGuards(entries, catalog);
  return [
    ...(guards.length ? guards : errorsOf(resolution).filter(({ code }) => code === 'unimplemented')),
    ...brokenOverrides(entries, app, catalog),
  ];
}

/** Adds what a start comes to: the one that `inspect` gives, or else this machine's. */
export async function judgeStart(
  { app, catalog }: Inspection,
  flags: CheckFlags,
  verdict: Verdict,
  inspect?: () => Promise<Deployment>,
): Promise<void> {
  try {
    const deployment = (verdict.deployment = await inspect?.());
    const resolution = (verdict.resolution = deployment?.resolution ?? (await resolveHere(app, flags)));
    const { plan } = resolution;
    // The check is always eager, but a mode that the app would refuse is refused here too.
    validationMode(resolution);
    const failed = resolution.results.filter(isFailed);
    // The class files say more about a guard than start-up can.
    const diagnostics = errorsOf(resolution).filter(({ code }) => code !== 'unimplemented');
    if (failed.length || diagnostics.length) verdict.invalid = startupError({ ...resolution, diagnostics }, failed);
    // check --all has those of a listed deployment's class already.
    if (!deployment?.listing) verdict.problems.push(...classFaults(resolution, app, catalog));
    deployment?.skipped.forEach((reason, name) => verdict.skipped.push({ name, reason }));
    if (!deployment?.listing) verdict.skipped.push(...inactiveVariables(resolution));
    verdict.skipped.push(...skippedRules(resolution, failed));
    if (app.options.storeTimeout === undefined && hasUnaskedStores(plan)) {
      const reason = 'the index file does not call loadEnvironment(), so the app must be started with "objenv run"';
      verdict.skipped.push({ name: 'secretStores', reason });
    }
    // Never with a deployment's values: a constructor might connect to production with them.
    if (!deployment && !verdict.invalid) await tryOut(resolution, flags, verdict);
  } catch (error) {
    const code = REFUSALS.get(codeOf(error));
    if (!code) throw error;
    verdict.problems.push(failure(code, messageOf(error)));
  }
}
