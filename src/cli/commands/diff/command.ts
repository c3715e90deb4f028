import { isDeepStrictEqual } from 'node:util';
import { Option, type Command } from 'commander';
import { isDefined } from '../../../core/base/objects';
import { usageError } from '../../../core/base/thrown';
import type { ClassPlan } from '../../../core/plan/plan';
import { redactor } from '../../../core/reporting/redact';
import { knownSecrets } from '../../../core/reporting/secret-values';
import { MASK, type Redact } from '../../../core/secrets/credentials';
import { storesOf } from '../../../features/stores/load-stores';
import { createDescriber } from '../../app/describe/describer';
import {
  byName,
  differences,
  type Description,
  type Difference,
  type Item,
  type Items,
  type SettingItem,
} from '../../app/describe/description';
import { describeEnvironment } from '../../app/describe/environment';
import { plainItem } from '../../app/describe/rules';
import { inEachApp } from '../../app/each-app';
import { loadApp, type App } from '../../app/loading/load-app';
import type { SelectionFlags } from '../../app/loading/selection';
import { contained } from '../../app/loading/user-code';
import { catalogClasses } from '../../app/members';
import { NO_MACHINE, planApp, resolveApp, type ClassResolution } from '../../app/plan-app';
import { callSettings, type SettingValue } from '../../app/setting-values';
import { defineCommand, exitingWith } from '../../terminal/define-command';
import { print, printJson } from '../../terminal/print';
import { markdownTable, table, type Row } from '../../terminal/table';
import { changesSince } from './revisions/compare';
import { printChanges, type Format } from './revisions/report';

interface DiffFlags extends SelectionFlags {
  readonly json?: boolean;
  readonly format: Format;
  readonly values?: boolean;
  readonly timeout: number;
  readonly base?: string;
}

/** A setting with the result of calling it, if it was called. */
type ShownItem = Item & { readonly result?: SettingValue | undefined };

/** Where settings were called, their results are compared in place of their sources. Two failures never count as equal. */
function withResults(
  sides: readonly Items<SettingItem>[],
  results: readonly ReadonlyMap<string, SettingValue>[],
): Items<SettingItem & ShownItem>[] {
  return sides.map((settings, side) =>
    byName(
      Array.from(settings.values(), (item) => {
        const all = results.map((values) => values.get(item.name));
        const result = all[side];
        if (all.every((other) => !other || other.status === 'skipped')) return item;
        const first = all.findIndex(
          (other) => other?.status === 'returned' && isDeepStrictEqual(other.raw, result?.raw),
        );
        return {
          ...item,
          result,
          fingerprint: result?.status === 'returned' ? `as side ${first}` : `failed on side ${side}`,
        };
      }),
    ),
  );
}

/** What only one side marks as secret is as secret on the others. A private helper that some side lacks is left out. */
function shownSettings(found: readonly Difference<SettingItem & ShownItem>[]): Difference<ShownItem>[] {
  return found
    .filter(({ sides }) => sides.some((item) => item?.isPublic) || sides.every(isDefined))
    .map(({ name, sides }) => {
      if (!sides.some((item) => item?.isSecret)) return { name, sides };
      const masked = (result?: SettingValue): SettingValue | undefined =>
        result?.status === 'returned' ? { ...result, text: MASK } : result;
      return { name, sides: sides.map((item) => item && { ...item, text: MASK, result: masked(item.result) }) };
    });
}

/** The rules, with the names of the stores in place of the source of `secretStores`. This runs the app's code. */
async function withStoreNames(rules: Items, plan: ClassPlan, redact: Redact): Promise<Items> {
  const stores = await contained(() => storesOf(plan)).catch(() => undefined);
  if (!stores) return rules;
  const text = redact(stores.map(({ name }) => name).join(', ')) || 'none';
  return new Map(rules).set('secretStores', plainItem('secretStores', text, rules.get('secretStores')?.owner));
}

function descriptionOf({ sides }: Difference<Item>): string | undefined {
  return sides.find((item) => item?.description)?.description;
}

function rowOf(difference: Difference<ShownItem>): Row {
  const { sides } = difference;
  return [
    { text: sides.find(isDefined)!.label, note: descriptionOf(difference) },
    ...sides.map((item) =>
      item ? { text: item.result?.text ?? item.text, note: item.owner && `(${item.owner})` } : { text: '-' },
    ),
  ];
}

function asJson(difference: Difference<ShownItem>): object {
  const sides = difference.sides.map((item) =>
    item ? { class: item.owner, source: item.text, status: item.result?.status, value: item.result?.text } : null,
  );
  return { name: difference.name, description: descriptionOf(difference), sides };
}

async function diffEnvironments(names: readonly string[], flags: DiffFlags, format: Format): Promise<number> {
  if (names.length < 2)
    throw usageError(
      'Name at least two environments, as in "objenv diff staging production", or a revision, as in "objenv diff --base main".',
    );
  const loaded: { app: App; resolution: ClassResolution }[] = [];
  for (const environment of names) {
    const app = await loadApp({ ...flags, environment });
    loaded.push({ app, resolution: resolveApp(planApp(app, { ...flags, environment }, NO_MACHINE)) });
  }
  const secrets = knownSecrets(...loaded.map(({ resolution }) => resolution));
  const redact = redactor(secrets);
  const sides: Description[] = [];
  const results: Map<string, SettingValue>[] = [];
  for (const { app, resolution } of loaded) {
    const catalog = catalogClasses(app, { locatesAll: true });
    const description = describeEnvironment(resolution.plan, createDescriber(app, catalog, redact));
    // Only a schema's description is shown, since its type has no words of its own.
    const variables = byName(
      Array.from(description.variables.values(), (item) =>
        resolution.plan.specs.get(item.name)?.type.schema ? item : { ...item, description: undefined },
      ),
    );
    sides.push({
      ...description,
      variables,
      ...(flags.values && { rules: await withStoreNames(description.rules, resolution.plan, redact) }),
    });
    if (flags.values) results.push(await callSettings(resolution, catalog, flags.timeout, secrets));
  }
  const settings = shownSettings(
    differences(
      withResults(
        sides.map((side) => side.settings),
        results,
      ),
    ),
  );
  const variables = differences(sides.map((side) => side.variables));
  const rules = differences(sides.map((side) => side.rules));
  const plans = loaded.map(({ resolution }) => resolution.plan);

  if (format === 'json') {
    printJson({
      environments: plans.map(({ profile, className }) => ({ name: profile.name, class: className })),
      rules: rules.map(asJson),
      settings: settings.map(asJson),
      variables: variables.map(asJson),
    });
    return 0;
  }
  const classes = plans.map(({ selectedClass }) => selectedClass.key);
  const draw = format === 'markdown' ? markdownTable : table;
  const tables = Object.entries({ Rule: rules, Setting: settings, Variable: variables }).flatMap(([title, found]) =>
    found.length ? [draw([title, ...classes], found.map(rowOf))] : [],
  );
  print(tables.join('\n\n') || `No differences between ${classes.join(' and ')}.`);
  const unsure = [...sides[0]!.settings.values()].filter(
    ({ name, calls }) => calls.includes('context') && !settings.some((row) => row.name === name),
  );
  if (!flags.values && unsure.length)
    print(
      `\nThese read the context, so add --values to compare them:\n${unsure.map(({ label }) => label).join(', ')}\n` +
        'That flag constructs the classes, and calls every other setting too,\nif it takes no arguments and returns a value.',
    );
  return 0;
}

function diff(names: readonly string[], flags: DiffFlags): Promise<number> {
  const { base } = flags;
  const format = flags.json ? 'json' : flags.format;
  if (base === undefined) return diffEnvironments(names, flags, format);
  return inEachApp(async () => printChanges(await changesSince(base, names), format), { json: format === 'json' });
}

export function addDiff(parent: Command): void {
  defineCommand(parent, {
    usage: 'diff [environments...]',
    description: 'show what differs between environments, or what a change does to each',
    sharedFlags: ['user', 'host', 'groups', 'values', 'timeout', 'json'],
    examples: [
      'objenv diff staging production',
      'objenv diff test staging production --format markdown',
      'objenv diff --base main',
    ],
  })
    .addOption(
      new Option('--base <revision>', 'compare the working tree with its merge base with this revision').conflicts([
        'user',
        'host',
        'groups',
        'values',
      ]),
    )
    .addOption(new Option('--format <format>', 'how to print').choices(['table', 'markdown', 'json']).default('table'))
    .action(exitingWith(diff));
}
