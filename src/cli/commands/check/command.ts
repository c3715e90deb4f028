import { Option, type Command } from 'commander';
import { InvalidVariablesError } from '../../../core/base/errors';
import { codeOf, messageOf, usageError } from '../../../core/base/thrown';
import { entriesOf } from '../../../core/classes/registry';
import { hasUnaskedStores } from '../../../core/plan/plan';
import { errorsOf, failure, warningsOf, type Diagnostic, type Resolution } from '../../../core/plan/resolution';
import { startupError } from '../../../core/reporting/error-report';
import { validationMode } from '../../../core/start/report';
import { isFailed, type FailedResult } from '../../../core/variables/evaluate';
import { PUBLIC_SETTINGS_ERROR } from '../../../features/public/public-json';
import { inEachApp } from '../../app/each-app';
import { enterRunnableProject } from '../../app/loading/compiled';
import { loadApp, type App } from '../../app/loading/load-app';
import { catalogClasses, type ClassCatalog } from '../../app/members';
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
import { inspectDeployment, type Deployment } from '../../deployments/deployment';
import { readDeploymentValues, type DeploymentValues } from '../../deployments/values';
import { importReader } from '../../syntax/static-imports';
import { defineCommand, exitingWith, repeated, SELECTION } from '../../terminal/define-command';
import { paint, plural, print, printJson } from '../../terminal/print';
import { allClassProblems, brokenOverrides, unimplementedGuards, unregisteredClasses } from './class-problems';
import { connect } from './connect';
import { allFindings } from './warnings';

interface CheckFlags extends StoreFlags {
  readonly all?: boolean;
  readonly connect?: boolean;
  readonly from?: string[];
  readonly container?: string;
  readonly json?: boolean;
  readonly quiet?: boolean;
  readonly strict?: boolean;
}

interface Verdict {
  resolution?: ClassResolution;
  values?: DeploymentValues | undefined;
  deployment?: Deployment | undefined;
  /** With --connect, the resources whose checks have passed. */
  connected?: string[];
  invalid?: InvalidVariablesError;
  readonly problems: Diagnostic[];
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

async function checkOne(app: App, catalog: ClassCatalog, flags: CheckFlags, verdict: Verdict): Promise<void> {
  const values = (verdict.values = flags.from && (await readDeploymentValues(flags.from, flags.container)));
  if (values) verdict.problems.push(...errorsOf(values));
  try {
    const deployment = (verdict.deployment = values && inspectDeployment(app, flags, values));
    const resolution = (verdict.resolution = deployment?.resolution ?? (await resolveHere(app, flags)));
    const { plan } = resolution;
    // The check is always eager, but a mode that the app would refuse is refused here too.
    validationMode(resolution);
    const failed = resolution.results.filter(isFailed);
    // The class files say more about a guard than start-up can.
    const diagnostics = errorsOf(resolution).filter(({ code }) => code !== 'unimplemented');
    if (failed.length || diagnostics.length) verdict.invalid = startupError({ ...resolution, diagnostics }, failed);
    const guards = unimplementedGuards([plan.selectedClass], catalog);
    verdict.problems.push(
      ...(guards.length ? guards : errorsOf(resolution).filter(({ code }) => code === 'unimplemented')),
    );
    verdict.problems.push(...brokenOverrides([plan.selectedClass], app, catalog));
    deployment?.skipped.forEach((reason, name) => verdict.skipped.push({ name, reason }));
    verdict.skipped.push(...inactiveVariables(resolution), ...skippedRules(resolution, failed));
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

function successText({ resolution, deployment, connected }: Verdict, app: App, flags: CheckFlags): string {
  if (!resolution) return `All ${entriesOf(app.index).length} classes are sound.`;
  const active = resolution.results.filter(
    ({ name, status }) => status !== 'inactive' && !deployment?.skipped.has(name),
  );
  const answered = connected ? ` ${connected.join(', ') || 'No resource'} answered.` : '';
  return `${resolution.plan.selectedClass.key} would start ${flags.from ? 'with these values' : 'here'}: ${plural(active.length, 'variable')} checked.${answered}`;
}

/** The list that a diagnostic is in shows its severity. */
function asJson({ code, message, variable }: Diagnostic): object {
  return { code, message, variable };
}

async function check(flags: CheckFlags): Promise<number> {
  if (flags.container !== undefined && !flags.from) throw usageError('--container goes with --from.');
  const app = await loadApp(flags, enterRunnableProject(flags.dir));
  const catalog = catalogClasses(app);
  const verdict: Verdict = { problems: unregisteredClasses(app, catalog), skipped: [] };
  if (flags.all) verdict.problems.push(...allClassProblems(app, catalog));
  else await checkOne(app, catalog, flags, verdict);

  const { resolution, values, deployment, invalid, problems, skipped } = verdict;
  const diagnostics = allFindings({ app, catalog, importsOf: importReader(app.root), resolution, deployment });
  problems.push(...errorsOf({ diagnostics }));
  const warnings = [...(values ? warningsOf(values) : []), ...warningsOf({ diagnostics })];
  const ok = !invalid && !problems.length && !(flags.strict && warnings.length);
  if (flags.json) {
    printJson({
      ok,
      environment: resolution?.plan.identity.name.value ?? null,
      class: resolution?.plan.selectedClass.key ?? null,
      issues: invalid?.issues ?? [],
      problems: problems.map(asJson),
      warnings: warnings.map(asJson),
      skipped,
      ...(flags.connect && { connected: verdict.connected ?? [] }),
      ...(values && { notes: values.notes }),
    });
  } else {
    if (invalid) print(invalid.message);
    for (const { message } of problems) print(`${paint('red', 'error')} ${message}`);
    if (!flags.quiet || flags.strict)
      for (const { message } of warnings) print(`${paint('yellow', 'warning')} ${message}`);
    if (!flags.quiet) for (const { name, reason } of skipped) print(`${paint('dim', 'skipped')} ${name}: ${reason}.`);
    if (!flags.quiet) for (const note of values?.notes ?? []) print(`${paint('dim', 'note')} ${note}`);
    if (ok && !flags.quiet) print(`${paint('green', 'ok')} ${successText(verdict, app, flags)}`);
  }
  return ok ? 0 : 1;
}

export function addCheck(parent: Command): void {
  defineCommand(parent, {
    usage: 'check',
    description: 'say whether an environment would start',
    sharedFlags: [...SELECTION, 'dir', 'groups', 'stores', 'json'],
    examples: [
      'objenv check',
      'objenv check --all',
      'heroku config --json | objenv check -e production --from -',
      'docker compose config | objenv check --from - --container app',
      'helm template . | objenv check --from -',
    ],
  })
    .addOption(new Option('--all', 'check every class, with no variables').conflicts([...SELECTION, 'groups', 'from']))
    .option(
      '--from <file>',
      "a deployment's values as JSON, .env, Compose's config or Kubernetes YAML, or - for a pipe; may repeat",
      repeated,
    )
    .option('--container <name>', 'which service or container of the --from values to check')
    .addOption(new Option('--connect', 'also build the resources, and run their checks').conflicts(['all', 'from']))
    .option('--quiet', 'print only what fails the check')
    .option('--strict', 'fail on warnings too')
    .action(
      exitingWith((flags: CheckFlags) =>
        flags.dir === undefined
          ? inEachApp(() => check(flags), { json: flags.json, needsOne: !!flags.from })
          : check(flags),
      ),
    );
}
