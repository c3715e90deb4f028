import { Option, type Command } from 'commander';
import { didYouMean } from '../../../core/base/names';
import { usageError } from '../../../core/base/thrown';
import type { Entry } from '../../../core/classes/registry';
import { errorsOf, wouldStart } from '../../../core/plan/resolution';
import { redactor } from '../../../core/reporting/redact';
import { knownSecrets } from '../../../core/reporting/secret-values';
import { describeResolution } from '../../../features/node/describe-environment';
import { describeClass } from '../../app/describe/class';
import { createDescriber } from '../../app/describe/describer';
import type { Description, SettingItem, VariableItem } from '../../app/describe/description';
import { unreadLines } from '../../app/isolation';
import { enterRunnableProject } from '../../app/loading/compiled';
import { loadApp } from '../../app/loading/load-app';
import { catalogClasses, variableParts } from '../../app/members';
import { callSettings, UNCALLED_WHEN_COMPILED } from '../../app/setting-values';
import { defineCommand, exitingWith, SELECTION } from '../../terminal/define-command';
import { paint, print, printJson, printWarning } from '../../terminal/print';
import { table, type Row } from '../../terminal/table';
import { explainSetting, explainVariable, valueText, type Inspected } from './explain';
import { subjectOfFlags, type SubjectFlags } from './subject';

interface ShowFlags extends SubjectFlags {
  readonly json?: boolean;
  readonly values?: boolean;
  readonly timeout: number;
}

/** The names as the description has them. */
function checkNames(given: readonly string[], { settings, variables }: Description, className: string): string[] {
  const known = [...settings.keys(), ...variables.keys()];
  return given.map((typed) => {
    const name = typed.replace(/\(\)$/, '');
    if (known.includes(name)) return name;
    throw usageError(
      `${className} has no setting or variable called ${name}.${didYouMean(name, known) || ' "objenv show" lists them all. Name an environment with -e.'}`,
    );
  });
}

function settingJson({ name, owner, text, description, isResource }: SettingItem, { values }: Inspected): object {
  const result = values?.get(name);
  return {
    name,
    class: owner,
    source: text,
    description,
    resource: isResource || undefined,
    status: result?.status,
    value: result?.text,
  };
}

function variableJson({ name, owner, text, description }: VariableItem, { states }: Inspected): object {
  return { name, class: owner, declaration: text, description, shadows: [], ...states.get(name) };
}

/** The rules of `withRules()` with their verdicts. The description lists them in the same order. */
function verdictsOf({
  description,
  resolution,
}: Inspected): { name: string; class: string | undefined; status: string }[] {
  const stated = [...description.rules.values()].filter(({ reads }) => reads);
  return resolution.ruleResults.map(({ sentence, status }, index) => ({
    name: sentence,
    class: stated[index]?.owner,
    status,
  }));
}

function printTables(settings: readonly SettingItem[], inspected: Inspected, entry: Entry): void {
  const { states, values, resolution } = inspected;
  const printTable = (header: string[], rows: Row[]): unknown => rows.length && print(`\n${table(header, rows)}`);
  printTable(
    ['Setting', values ? 'Value' : 'Source', 'Defined in'],
    settings.map(({ name, label, text, owner = '', description, isResource }) => [
      { text: label, note: [isResource && '(resource)', description].filter(Boolean).join(' ') },
      { text: values?.get(name)?.text ?? text },
      { text: owner },
    ]),
  );
  const parts = variableParts(entry);
  printTable(
    ['Variable', 'Value', 'From'],
    Array.from(states, ([name, state]) => [
      { text: name, note: parts.has(name) ? `(${parts.get(name)})` : undefined },
      { text: valueText(state) },
      {
        text: state.source ?? '',
        note: state.shadows
          ? `shadows ${state.shadows.join(', ')}`
          : state.passedOver && `${state.passedOver} is not read`,
      },
    ]),
  );
  printTable(
    ['Rule', 'Status', 'Defined in'],
    verdictsOf(inspected).map((rule) => [{ text: rule.name }, { text: rule.status }, { text: rule.class ?? '' }]),
  );
  for (const line of unreadLines(resolution)) print(`\n${line}`);
}

async function show(given: readonly string[], flags: ShowFlags): Promise<number> {
  const { app, resolution, deployment, place } = await subjectOfFlags(
    await loadApp(flags, enterRunnableProject(flags.dir)),
    flags,
  );
  const { selectedClass: entry, profile } = resolution.plan;
  const catalog = catalogClasses(app, { locatesAll: true });
  const secrets = knownSecrets(resolution);
  const redact = redactor(secrets);
  const description = describeClass(resolution.plan, createDescriber(app, catalog, redact));
  const names = given.length ? checkNames(given, description, entry.key) : undefined;
  if (flags.values && deployment)
    throw usageError("--values does not go with a deployment's values: a constructor might connect with them.");
  if (flags.values && catalog.isCompiled && !names) printWarning(UNCALLED_WHEN_COMPILED);
  const values = flags.values ? await callSettings(resolution, catalog, flags.timeout, secrets, names) : undefined;
  const states = new Map(
    Object.entries(describeResolution(resolution, redact).variables).map(([name, state]) => {
      const reason = deployment?.skipped.get(name);
      return [name, reason ? { ...state, status: 'unknown', value: null, source: reason } : state];
    }),
  );
  const inspected = { description, resolution, states, values, redact };

  const settings = [...description.settings.values()].filter(({ name, isPublic }) => names?.includes(name) ?? isPublic);
  const variables = [...description.variables.values()].filter(({ name }) => names?.includes(name) ?? true);
  if (flags.json) {
    printJson({
      environment: profile.name,
      class: entry.key,
      settings: settings.map((item) => ({
        ...settingJson(item, inspected),
        ...(names && explainSetting(item, inspected).fields),
      })),
      variables: variables.map((item) => ({
        ...variableJson(item, inspected),
        ...(names && explainVariable(item, inspected).fields),
      })),
      rules: names ? [] : verdictsOf(inspected),
    });
    return 0;
  }
  print(`${paint('bold', entry.key)} (environment ${profile.name}), ${place}.`);
  if (names) {
    const explanations = [
      ...settings.map((item) => explainSetting(item, inspected)),
      ...variables.map((item) => explainVariable(item, inspected)),
    ];
    for (const { lines } of explanations) print(`\n${lines.join('\n')}`);
  } else {
    printTables(settings, inspected, entry);
  }
  const hasFault =
    !wouldStart(resolution) || (deployment && deployment.problems.length + errorsOf(deployment.values).length > 0);
  if (hasFault) print(`\nIt would not start. "objenv check${deployment?.listing ? ' --all' : ''}" says what to fix.`);
  return 0;
}

export function addShow(parent: Command): void {
  defineCommand(parent, {
    usage: 'show [names...]',
    description: 'list settings and variables with their sources, or explain the named ones',
    sharedFlags: [...SELECTION, 'dir', 'groups', 'stores', 'from', 'container', 'values', 'timeout', 'json'],
    examples: [
      'objenv show',
      'objenv show -e staging --values',
      'objenv show poolSize POOL_SIZE',
      'objenv show --deployment production/web',
    ],
  })
    .addOption(
      new Option('--deployment <name>', 'a deployment that a class lists').conflicts([
        'from',
        'user',
        'host',
        'groups',
      ]),
    )
    .action(exitingWith(show));
}
