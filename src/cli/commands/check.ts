import { Option, type Command } from 'commander';
import { validationMode } from '../../environment/enforce';
import { entriesOf } from '../../environment/classes/registry';
import { usesStores } from '../../environment/choosing/uses-stores';
import type { Finding } from '../../environment/doubts/warning';
import { codeOf, messageOf, usageError } from '../../errors/thrown';
import { PUBLIC_SETTINGS_ERROR } from '../../public/plain-data';
import { problemsOf } from '../../variables/evaluate';
import { InvalidVariablesError } from '../../variables/invalid-variables-error';
import { reportError } from '../../variables/report';
import { allClassProblems, unimplementedGuards, unregisteredClasses } from '../check/class-problems';
import { inspectDeployment, type Deployment } from '../check/deployment';
import { readDeploymentValues } from '../check/deployment-values';
import { allDoubts } from '../check/doubts';
import { withSample } from '../check/sample-file';
import { catalogClasses, type ClassCatalog } from '../classes/members';
import { defineCommand, exitingWith, repeated, SELECTION } from '../define-command';
import { paint, plural, print, printJson } from '../output/terminal';
import { enterRunnableProject } from '../project/compiled';
import { construct } from '../project/construct';
import { loadApp, type App } from '../project/load-app';
import { checkedPublicJson } from '../project/public-settings';
import { choiceFor, targetWithStores, type StoreFlags, type Target } from '../project/target';
import { contained } from '../project/user-code';
import { inEachApp } from '../workspace/each-app';

interface CheckFlags extends StoreFlags {
  readonly all?: boolean;
  readonly from?: string[];
  readonly container?: string;
  readonly json?: boolean;
  readonly quiet?: boolean;
  readonly strict?: boolean;
}

interface Verdict {
  target?: Target;
  deployment?: Deployment | undefined;
  invalid?: InvalidVariablesError;
  readonly problems: Finding[];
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
]);

/** Runs the constructor, and the leak test of `objenv public`. */
function tryOut(target: Target): void {
  const instance = construct(target);
  if ('publicSettings' in instance) checkedPublicJson(instance, target);
}

async function checkOne(app: App, catalog: ClassCatalog, flags: CheckFlags, verdict: Verdict): Promise<void> {
  const values = flags.from && (await readDeploymentValues(flags.from, flags.container));
  if (values) verdict.problems.push(...values.problems);
  try {
    const deployment = (verdict.deployment = values && inspectDeployment(app, flags, values));
    const target = (verdict.target =
      deployment?.target ?? (await targetWithStores(withSample(choiceFor(app, flags), app), flags)));
    const { entry, evaluation } = target;
    // The check is always eager, but a mode that the app would refuse is refused here too.
    validationMode(app.options.enforcement.validate, evaluation.sources);
    const bad = problemsOf(evaluation).filter(({ name }) => !deployment?.skipped.has(name));
    if (bad.length) verdict.invalid = reportError(bad, evaluation, entry.key);
    verdict.problems.push(...unimplementedGuards(entry, catalog));
    deployment?.skipped.forEach((reason, name) => verdict.skipped.push({ name, reason }));
    if (app.options.storeTimeout === undefined && usesStores(target)) {
      const reason = 'the index file does not call loadEnvironment(), so the app must be started with "objenv run"';
      verdict.skipped.push({ name: 'secretStores', reason });
    }
    // Never with a deployment's values: a constructor might connect to production with them.
    if (!deployment && !bad.length) await contained(() => tryOut(target));
  } catch (error) {
    const code = REFUSALS.get(codeOf(error));
    if (!code) throw error;
    verdict.problems.push({ code, message: messageOf(error) });
  }
}

function successText({ target }: Verdict, app: App, flags: CheckFlags): string {
  if (!target) return `All ${entriesOf(app.index).length} classes are sound.`;
  const active = target.evaluation.outcomes.filter(({ state }) => state !== 'inactive');
  return `${target.entry.key} would start ${flags.from ? 'with these values' : 'here'}: ${plural(active.length, 'variable')} checked.`;
}

async function check(flags: CheckFlags): Promise<number> {
  if (flags.container !== undefined && !flags.from) throw usageError('--container goes with --from.');
  const app = await loadApp(flags, enterRunnableProject(flags.dir));
  const catalog = catalogClasses(app);
  const verdict: Verdict = { problems: unregisteredClasses(app, catalog), skipped: [] };
  if (flags.all) verdict.problems.push(...allClassProblems(app, catalog));
  else await checkOne(app, catalog, flags, verdict);

  const { target, deployment, invalid, problems, skipped } = verdict;
  const warnings = allDoubts({ app, catalog, target, deployment });
  const ok = !invalid && !problems.length && !(flags.strict && warnings.length);
  if (flags.json) {
    printJson({
      ok,
      environment: target?.facts.name.value ?? null,
      class: target?.entry.key ?? null,
      issues: invalid?.issues ?? [],
      problems,
      warnings,
      skipped,
    });
  } else {
    if (invalid) print(invalid.message);
    for (const { message } of problems) print(`${paint('red', 'error')} ${message}`);
    if (!flags.quiet || flags.strict)
      for (const { message } of warnings) print(`${paint('yellow', 'warning')} ${message}`);
    if (!flags.quiet) for (const { name, reason } of skipped) print(`${paint('dim', 'skipped')} ${name}: ${reason}.`);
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
      'helm template . | objenv check --from -',
    ],
  })
    .addOption(new Option('--all', 'check every class, with no variables').conflicts([...SELECTION, 'groups', 'from']))
    .option(
      '--from <file>',
      "a deployment's values as JSON, .env or Kubernetes YAML, or - for a pipe; may repeat",
      repeated,
    )
    .option('--container <name>', 'which container of the --from workloads to check')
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
